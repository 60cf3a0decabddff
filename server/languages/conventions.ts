import type { SymbolFact } from "../syntax/facts.ts";

/** How a language's code is written by custom, and what its tools make of it. No parse shows these things. */
export interface Conventions {
  /** Files whose definitions a tool finds by their place, or that only describe other code. */
  toolFiles?: RegExp;
  /** The names of functions that are run from outside the code, and so keep their types in use. */
  entryPoints?: RegExp;
  /** The function that runs when its file is loaded. */
  loadFunction?: string;
  /** The decorators that only describe a definition. Any other may register it with a framework. */
  inertDecorators?: RegExp;
  /** Whether the language, a framework or a tool may use it although no line names it. */
  isUsedUnnamed?(declaration: Declaration): boolean;
  /** Whether a member is called on values of another type, so that its callers need not name its owner. */
  isExtension?(declaration: Declaration): boolean;
  /** Whether a definition is among the members of its file's module. By default all are. */
  isExported?(declaration: Declaration): boolean;
  /** Whether the project may offer it to code that the project does not hold. By default it may. */
  isOffered?(declaration: Declaration, around: Surroundings): boolean;
  /** Whether it is private in a way that is the language's own. */
  isPrivate?(symbol: SymbolFact): boolean;
  /** Whether it belongs to another definition of its name, as a prototype or a setter does. `lead` holds its decorators. */
  isCompanion?(symbol: SymbolFact, lead: string): boolean;
  /** A module inside a file mostly holds variants of what the file defines outside it. */
  innerModulesHoldVariants?: boolean;
  /** The name of a module that holds tests beside the code. */
  testModule?: RegExp;
  /** The name, without its extension, of the file that stands for its folder. */
  folderModule?: string;
  /** The name by which a program asks for what a special method does, such as `repr` for `__repr__`. */
  invokedAs?(name: string): string;
  /** What marks a function that is written in place, in the text of an expression. */
  functionLiteral?: RegExp;
  /** The heads of loops over a named list or map, each with the groups `variables` and `table`, and the flag `g`. */
  loopHeads?: RegExp[];
  /** What marks a signature whose first parameter is written before the dot. */
  receiverParameter?: RegExp;
  /** A call needs no parentheses. */
  bareArguments?: boolean;
  /** What joins two strings. By default `+`. */
  concatenation?: string;
  /** The calls that fill their other arguments into a string, at `%s` or `{}`. The string may be their receiver. */
  formatters?: RegExp;
  /** What a string fills in, where the language's query does not mark that as `@code`. */
  interpolation?: RegExp;
}

export interface Declaration {
  path: string;
  symbol: SymbolFact;
  /** The definition that holds it. */
  owner: Declaration | undefined;
  /** From its decorators to the end of its name's line, with comments and strings blanked out. */
  head: string;
  /** The whole definition, blanked out likewise. */
  code: string;
}

/** The texts that tell what kind of project a definition is part of. */
export interface Surroundings {
  /** Of the definition's own file. */
  text: string;
  /** Of the nearest file, in its folder or above, whose name fits. */
  nearest(name: RegExp): string | undefined;
}

/** After `@`, `#[`, or a `[` that starts a line. */
const DECORATOR = /(?:^|[\s(])(?:@|#\[|(?<=^\s*)\[)([A-Za-z_]\w*)/gm;

/** Whether a decorator on it or on a parameter may hand it to a framework. */
export function isRegistered({ symbol, head }: Declaration, { inertDecorators }: Conventions): boolean {
  const written = symbol.parameters ? `${head} ${symbol.signature}` : head;
  return [...written.matchAll(DECORATOR)].some(([, name = ""]) => !inertDecorators?.test(name));
}

/** Whether the compiler keeps it to its type. */
export function hasPrivateModifier({ name, signature }: SymbolFact): boolean {
  return name.startsWith("#") || /^(?:\S+ )?private /.test(signature);
}

export function hasStaticModifier({ signature }: SymbolFact): boolean {
  return /\bstatic /.test(signature);
}

/** By a modifier, by the underscore that says so in any language, or in its language's own way. */
export function isPrivate(symbol: SymbolFact, conventions: Conventions): boolean {
  return hasPrivateModifier(symbol) || /^_(?!_\w+__$)/.test(symbol.name) || Boolean(conventions.isPrivate?.(symbol));
}
