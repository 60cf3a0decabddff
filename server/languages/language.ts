import type { SymbolKind } from "../protocol/symbols.ts";
import type { CodeFacts, SymbolFact } from "../syntax/facts.ts";
import type { LanguageSyntax, ScopingRules } from "../syntax/language-syntax.ts";
import type { PatternSyntax } from "../syntax/pattern-syntax.ts";
import type { Conventions } from "./conventions.ts";
import type { Framework } from "./framework.ts";
import type { Library } from "./library.ts";

/** All that is known of one language. It loads nothing by itself. */
export interface Language extends LanguageSyntax {
  rules: NameRules;
  conventions?: Conventions;
  placement?: Placement;
  /** Where two of them read one call as a route, the earlier is right. */
  frameworks?: Framework[];
}

/** A language of declarations, which is read by patterns. */
export interface PatternLanguage extends PatternSyntax {
  rules: NameRules;
}

/** For a language whose files are in a namespace by their place. */
export interface Placement {
  /** The names of the files that decide it for their folder and those below. */
  decidedBy: RegExp;
  /** The namespace of a folder, if these files in it state one, given their texts by name. The folders below add their names. */
  namespaceIn(files: Map<string, string>): string | undefined;
}

/** A template language whose expressions no grammar here can parse, and which are simple enough to need none. */
export interface ScannedLanguage extends Omit<Language, "grammar" | "queries" | "forms"> {
  scan(text: string): CodeFacts;
}

/** How names find their definitions. The resolver in `server/graph/` names no language, and knows only these. */
export interface NameRules extends ScopingRules {
  /** Languages of one family can call each other, as Java and Kotlin do. */
  family: string;
  library?: Library;
  modules?: ModuleRules;
  /** What fits the signature of a symbol that has the modifier. */
  modifiers?: Partial<Record<Modifier, RegExp>>;
  /** Where a symbol's reach is not what `visibility` says. Its home is its folder if names are shared by folder, or else its file. */
  reachOf?(symbol: SymbolFact, path: string): "home" | "everywhere" | undefined;

  /** Only a type's own declaration gives it bases. */
  hasClosedBases?: boolean;
  /**
   * Sticky patterns that fit a name wherever it has a role of the index, and in few other places. While files wait to be
   * indexed, a question then waits only for those in which the name has such a place, and not for all that hold it.
   */
  places?: Partial<Record<"defines" | "declares" | "renames" | "inherits", RegExp>>;

  /** A reference means every symbol in sight that has its name, and whose owner has its receiver's. Nothing need declare that owner. */
  findsByName?: boolean;

  /** The program that renders the file lends it functions, so a name that it does not define may be any of the family's. */
  borrowsFunctions?: boolean;

  /** The words for the current object or type, and for its base. */
  self?: readonly string[];
  super?: readonly string[];
  /** A bare `run()` inside a type may mean `this.run()`. */
  implicitSelf?: boolean;
  /** The statements of a class's body, though not its methods, see its members by their bare names. */
  classScope?: boolean;
  /** The kinds of types whose members are named as if they stood outside, like the constants of a C enum. */
  openKinds?: readonly SymbolKind[];
  /** A method and a variable may share a name. */
  separateMethods?: boolean;
  /** How a type comes to implement an interface, if not by naming it: by having its `methods`, or in a `block` for that one. */
  implementsBy?: "methods" | "block";

  /** A call may give more or fewer arguments than there are parameters. */
  takesAnyCount?: boolean;

  /** The members that answer when an object is called, and when it is indexed. */
  callOperator?: string;
  indexOperator?: string;
  /** A value of any type may be a pointer or an array, whose elements have that type. */
  indexesPointers?: boolean;
  /** Whether the language or its library may run a function without naming it. */
  runsUnnamed?(symbol: SymbolFact): boolean;
}

export type Modifier =
  /** A type that is declared in several places. */
  | "partial"
  /** An object that shares the name of a type, and holds its static members. */
  | "companion"
  /** A method that is read like a field. */
  | "getter"
  /** A method of a model that its queries have too. */
  | "scope"
  /** A function whose first parameter is written before the dot. */
  | "extension";

export function hasModifier({ modifiers }: NameRules, { signature }: SymbolFact, modifier: Modifier): boolean {
  return modifiers?.[modifier]?.test(signature) ?? false;
}

export interface ModuleRules {
  /**
   * The project's files that make up a module; none if it is someone else's.
   * Where this is absent or finds nothing, the module is looked up as a namespace or a qualified name.
   */
  files?(module: string, importer: string, project: ProjectFiles): string[];
  /** Names by which a file may be imported that its path does not show, such as its package's. */
  aliases?(path: string, project: ProjectFiles): string[];
  /** What keeps a file's imports from being followed, such as a broken configuration. */
  warnings?(importer: string, project: ProjectFiles): string[];
  /** What a file imports can be imported from it in turn, as in Python, or through a C header. */
  isTransitive?: boolean;
  /** What joins a package to a module in it, where importing the one gives access to the other. */
  separator?: string;
  /** Where such paths need no import, and start from the file's own module: the words that may start one. */
  pathStarts?: readonly string[];
  /** The files that share the imports which a file passes on without being imported, as a folder of the project. */
  unitOf?(path: string, project: ProjectFiles): string;
  /** What the text of such a file holds. */
  sharingSign?: RegExp;
  /** Whether such a file's imports hold in another of its unit. By default they do. */
  sharesWith?(path: string, other: string): boolean;
  /** Files that import nothing share their top-level names, as scripts in a page do. */
  sharesGlobals?: boolean;
  /** The files whose functions may fill a parameter of the same name, the nearest first. */
  injectors?(path: string): string[];
  /** Whether a macro may have put a file's definitions in a namespace, given its text. It must be one lasting function. */
  hidesNamespace?(text: string): boolean;
}

/** The indexed files, by POSIX path from the project root. The root folder is `.`. */
export interface ProjectFiles {
  has(path: string): boolean;
  /** The files directly in a folder. */
  inFolder(folder: string): string[];
  /** The files whose path ends in these whole segments, such as `go.mod` or `sys/types.h`. */
  endingWith(suffix: string): string[];
  /** What `parse` makes of a file's text, kept until the file changes. `parse` must be one lasting function. */
  read<Parsed>(path: string, parse: (text: string) => Parsed): Parsed | undefined;
  /** The same for a configuration that need not be indexed. One that is not is read again only after the index changes. */
  readUnindexed<Parsed>(path: string, parse: (text: string) => Parsed): Parsed | undefined;
}
