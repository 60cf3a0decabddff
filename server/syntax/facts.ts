import type { Parameter, SymbolKind } from "../protocol/symbols.ts";
import type { Expression, Type } from "./trees.ts";

/** A range of a file's text in UTF-16 code units, end exclusive. */
export interface Span {
  start: number;
  end: number;
}

/** An expression with the offset at which its names are looked up. */
export interface Value {
  expression: Expression;
  at: number;
}

export interface ParameterFact extends Parameter {
  /** `type` as a tree. */
  declared?: Type;
  /** What a call names it by, if not its name. */
  label?: string;
  /** A call may leave it out. */
  isOptional?: boolean;
}

export interface SymbolFact extends Span {
  name: string;
  /** Another name by which a framework has it called or read. */
  alias?: string;
  kind: SymbolKind;
  /** The type or module that owns the symbol. It need not enclose it: a Go method is owned by its receiver. */
  parent: string | null;
  /** The owner as it is written, where that takes several names: `List<T>::Iterator`. */
  qualifiedParent?: Expression;
  /** The position in `symbols` of the definition that encloses this one. */
  enclosing: number | null;
  namespace: string | null;
  signature: string;
  parameters: ParameterFact[] | null;
  /** It takes more arguments than it has parameters. */
  isVariadic?: boolean;
  /** For a variable, constant or property, its declared type; for a type alias, what it stands for. */
  returnType: string | null;
  /** `returnType` as a tree. */
  declared?: Type | undefined;
  /** Plain text, without comment markers. */
  doc: string | null;
  /** Where the doc comment and decorators above the definition begin; `start` if there are none. */
  leadStart: number;
  /** 1-based and inclusive. */
  startLine: number;
  endLine: number;
  /** The line that holds the name. */
  nameLine: number;
  isTest?: boolean;
  /** A prototype, an overload's signature or an abstract method. */
  isBodiless?: boolean;
  /** A method that a framework also lets be read like a field. */
  isGetter?: boolean;
  /** The function or block outside which the name means nothing. Absent for members and at the top level. */
  scope?: Span;
  /** Nothing declares this field but an assignment, such as `self.total = 0`. */
  isImplied?: boolean;
  /**
   * Where no type is declared: all that a variable is set to, or that a function returns.
   * For an object literal, a value of the type that is expected of it.
   */
  values?: Value[];
  /** The types that it extends, implements, embeds or mixes in. */
  bases?: Type[];
  /** The names of its type parameters. */
  generics?: string[];
  /** For a model whose fields are its table's columns, that table. */
  table?: string;
}

/** The names that it goes by. */
export function namesOfSymbol({ name, alias }: SymbolFact): string[] {
  return alias ? [name, alias] : [name];
}

/** A test function, or a block such as `it("adds", ...)`. */
export interface TestFact extends Span {
  name: string;
  signature: string;
  startLine: number;
  endLine: number;
}

export interface ImportFact {
  /** As written, without quotes: `./cart`, `os.path`, `java.util`. */
  module: string;
  /** The member that is taken from the module: null for the module itself, `*` for all its members. */
  name: string | null;
  /** The name that it goes by here. Null if it binds none, or (as in Go) the one that the module declares. */
  alias: string | null;
  /** It is passed on to this file's importers under `alias`, as by `export { a } from "b"`. */
  reexport: boolean;
  /** It stands in a block, so a definition of its name may be the alternative to it. */
  isConditional?: boolean;
  line: number;
}

/** The name of the export that stands for a whole module. */
export const WHOLE_MODULE = "default";

/** A name that importers use for something that this file calls otherwise. */
export interface ExportFact {
  name: string;
  expression: Expression;
}

/** The name of a class, an object or a type that has none. */
export const ANONYMOUS = "(anonymous)";

/** The names of the fields that stand for a type's call signatures, and for its index signature. */
export const CALL_SIGNATURE = "()";
export const INDEX_SIGNATURE = "[]";

export const LOCAL_KINDS = ["variable", "parameter", "generic"] as const;

/** One declaration of a local, or one assignment to it. */
export interface LocalFact {
  name: string;
  kind: (typeof LOCAL_KINDS)[number];
  /** As declared. For a type parameter, its bound. */
  type: Type | null;
  typeText: string | null;
  /** Its names are looked up just before `at`. */
  value: Expression;
  /** Where the name takes on this meaning: after the value. */
  at: number;
  /** The first place at which it may have this value. A loop or a closure puts that before `at`. */
  reachesFrom: number;
  /** Up to here it surely has no earlier value. For an assignment in a branch, that is the end of the branch. */
  replacesUntil: number;
  scope: Span;
}

/**
 * - `type`: in a declaration; `function`: a method named as a value, where a field may have its name (`Cart::total`);
 * - `key`: in a literal, whose type is the receiver; `index`: the same, where it may also be an expression, as in a map;
 * - `label`: of an argument, whose callee is the receiver; `attribute`: a key of that callee's first argument;
 * - `case`: of a switch on the receiver, whose members it may name;
 * - `injected`: a parameter that is filled by the function of its name, as pytest's fixtures are.
 */
export const REFERENCE_KINDS = [
  "call",
  "new",
  "type",
  "read",
  "write",
  "function",
  "key",
  "index",
  "label",
  "attribute",
  "case",
  "injected",
] as const;

export interface Arguments {
  count: number;
  /** Of those that have one. */
  labels?: string[];
  /** Kept only in languages with overloads. */
  values?: Expression[];
}

export interface ReferenceFact {
  name: string;
  kind: (typeof REFERENCE_KINDS)[number];
  /** What stands before the dot. */
  receiver: Expression | null;
  /** Null if it is no call, or if they cannot be counted, as when a list is spread. */
  arguments: Arguments | null;
  /** Where the name starts. */
  at: number;
  line: number;
}

export interface NamespaceFact extends Span {
  /** In full, with dots between its parts in every language. */
  name: string;
}

/** All that one parse learns about a file. */
export interface CodeFacts {
  /** In source order, so a definition comes before those that it encloses. */
  symbols: SymbolFact[];
  /** Fields, keys of objects and the like, in source order: symbols too small for an outline, a chunk or the map. */
  minorSymbols: SymbolFact[];
  /** Bodies that are no symbols, in source order: `impl` blocks, named after the type that they extend, and anonymous types. */
  extensions: SymbolFact[];
  tests: TestFact[];
  namespaces: NamespaceFact[];
  imports: ImportFact[];
  exports: ExportFact[];
  /** Ordered by `at`. */
  locals: LocalFact[];
  /** Ordered by `at`. */
  references: ReferenceFact[];
  /** Comments and strings, less the code inside interpolations: ascending offsets, a start and then an end for each. */
  nonCode: number[];
  /** In the same form: the names in imports, and in the declarations of namespaces. */
  importRanges: number[];
  /** In the same form: code whose names were not read, such as a skipped `#if`. Any other word is accounted for above. */
  unreadRanges: number[];
  /** The first line that the grammar could not parse. */
  firstErrorLine: number | null;
}

/** Where a file has words that are neither definitions nor references. */
export type TextRanges = Pick<CodeFacts, "nonCode" | "importRanges" | "unreadRanges">;

export function emptyFacts(): CodeFacts {
  return {
    symbols: [],
    tests: [],
    namespaces: [],
    imports: [],
    exports: [],
    minorSymbols: [],
    extensions: [],
    locals: [],
    references: [],
    nonCode: [],
    importRanges: [],
    unreadRanges: [],
    firstErrorLine: null,
  };
}

const TYPE_KINDS = new Set<SymbolKind>(["class", "struct", "record", "enum", "trait", "interface", "type", "table"]);
const CALLABLE_KINDS = new Set<SymbolKind>(["function", "method", "constructor", "macro"]);
const DATA_KINDS = new Set<SymbolKind>(["variable", "constant", "property", "field"]);

export function isTypeKind(kind: SymbolKind): boolean {
  return TYPE_KINDS.has(kind);
}

export function isCallableKind(kind: SymbolKind): boolean {
  return CALLABLE_KINDS.has(kind);
}

export function isDataKind(kind: SymbolKind): boolean {
  return DATA_KINDS.has(kind);
}

export function isCall({ kind }: ReferenceFact): boolean {
  return kind === "call" || kind === "new";
}

/** Whether the reference gives a value to the member that it names. */
export function isKey({ kind }: ReferenceFact): boolean {
  return kind === "key" || kind === "index" || kind === "label" || kind === "attribute";
}

/** As replies give them. */
export function writtenParameters({ parameters }: Pick<SymbolFact, "parameters">): Parameter[] | null {
  return parameters?.map(({ name, type }) => ({ name, type })) ?? null;
}

/** Whether a function can be given so many arguments. */
export function takesCount({ parameters, isVariadic }: SymbolFact, count: number): boolean {
  if (!parameters) return true;
  const required = parameters.filter(({ isOptional }) => !isOptional).length;
  return count >= required && (Boolean(isVariadic) || count <= parameters.length);
}

/** `function Cart() { this.items = []; }` */
export function isConstructorFunction(symbol: SymbolFact | undefined): boolean {
  return symbol?.kind === "function" && /^\p{Lu}/u.test(symbol.name);
}
