import type { SourceType } from "../protocol/search.ts";
import type { SymbolKind } from "../protocol/symbols.ts";
import type { CodeFacts, ImportFact, SymbolFact, TextRanges } from "../syntax/facts.ts";

/** An indexed file. Its id changes with its content. */
export interface CodeFile {
  id: number;
  path: string;
  language: string | null;
}

export interface LocatedSymbol {
  path: string;
  language: string | null;
  symbol: SymbolFact;
  /** Set by a search that gives both sorts: it is one of its file's `minorSymbols`. */
  isMinor?: boolean;
  /** The index does not have it: it stands for a key, or for a handler that is written in place. */
  isStandIn?: boolean;
}

/** What a file's functions do. Most questions need only the outline. */
export type FileUsage = Pick<CodeFacts, "locals" | "references">;

/** What a file declares. */
export type FileOutline = Omit<CodeFacts, keyof FileUsage | keyof TextRanges>;

/** The little of a file that is needed to weigh its dependencies, so that it can be read for a whole project. */
export interface FileDigest {
  imports: Pick<ImportFact, "module" | "reexport">[];
  namespaces: string[];
  /** The names of its types, and of what it declares outside any, by `hashText`. */
  defines: Int32Array;
  /** For each name that it refers to, its `hashText`, then how often. */
  refers: Int32Array;
  /** The names that it uses as members of something, by `hashText`. */
  members: Int32Array;
}

/**
 * Ways to find files by a name:
 * - `defines`: a symbol of that name; `member`: a symbol, as `Parent.name`;
 * - `declares`: a symbol outside any type, as `namespace.name`;
 * - `refers`: a reference, which either `calls` (or constructs) or else `reads` (or writes);
 * - `mentions`, or else `prose`: one of its `MentionedWords`; or else `binds`: a local;
 * - `holds`: any of `defines`, `refers`, `mentions`, `prose` and `binds`;
 * - `inherits`: a base, by its bare name; `extends`: an extension that gives the type a base;
 * - `renames`: an import, export or constant that gives the name another;
 * - `loads`: an import, by the `moduleStem` of its module or by the name taken from it (`*` only if it is passed on);
 * - `tests`: any test, by the empty name;
 * - `namespace`: that namespace, or one inside it.
 */
export type NameRole =
  | "defines"
  | "member"
  | "declares"
  | "refers"
  | "holds"
  | "calls"
  | "reads"
  | "binds"
  | "mentions"
  | "prose"
  | "inherits"
  | "extends"
  | "renames"
  | "loads"
  | "tests"
  | "namespace";

export interface SymbolFilter {
  kind?: SymbolKind | undefined;
  /** Part of the path. */
  pathContains?: string | undefined;
  limit: number;
}

/** A file that waits to be indexed, as far as its name tells. */
export interface UnreadFile {
  path: string;
  absolutePath: string;
  language: string | null;
  sourceType: SourceType;
}

export type FileTest = (file: UnreadFile, text: () => string) => boolean;

/** The files that matter to a lookup: those directly in a folder, those listed, or those that pass a test. */
export type Among = { folder: string } | readonly string[] | FileTest;

/** For a lookup that only serves to tell whether some file in hand is in its answer. */
export const IN_HAND: Among = [];

/** Notes what a question would have read, had the index been whole. The question is asked again once that is indexed. */
export interface Needs {
  /** The question is sure to be asked again, so costly work can be left until then. */
  readonly isLacking: boolean;
  /** Returns whether it is unread. */
  file(path: string): boolean;
  /** The files that may have a name in a role. */
  name(role: NameRole, name: string, among?: Among): void;
  /** The files that hold a text as a word. */
  word(word: string): void;
  /** The files in which ripgrep finds a pattern. */
  pattern(pattern: { pattern: string; ignoreCase: boolean; fixed?: boolean }, among?: FileTest): void;
  /** This needs none of them. */
  unreadPaths(): Iterable<string>;
}

/** The symbols and references of one working copy. Its answers are shared with caches: do not change them. */
export interface CodeIndex {
  /** Makes the many small reads of `work` cheaper. */
  reading<Result>(work: () => Result): Result;
  /** Changes with every write, so that derived data knows when it is out of date. */
  readonly version: number;
  /** The files that were edited since a version, as they were and as they are. Undefined if one came or went, or if that is not known. */
  editsSince(version: number): CodeFile[] | undefined;
  /** Only while files wait to be indexed. Each lookup below adds its own. */
  readonly needs?: Needs;

  /** In source order; none for an unknown file. */
  symbolsOf(path: string): SymbolFact[];
  minorSymbolsOf(path: string): SymbolFact[];
  /** By exact name, ordered by path and position. Minor symbols come after all others. */
  definitionsOf(name: string, limit?: number): LocatedSymbol[];
  /** Names that contain the text, in any case: equal ones first, then those that start with it, shorter before longer. */
  searchSymbols(text: string, filter: SymbolFilter): LocatedSymbol[];
  /** Ordered by path and position. Minor symbols are listed only for a kind. */
  listSymbols(filter: SymbolFilter): LocatedSymbol[];
  /** Every distinct symbol name. */
  symbolNames(): string[];
  /** Null for an unknown file, and for one that is not code. */
  factsOf(path: string): CodeFacts | null;
  /** Cheaper than `factsOf`, and null where that is. */
  rangesOf(path: string): TextRanges | null;
  textOf(path: string): string | null;

  file(path: string): CodeFile | undefined;
  /**
   * Ordered by path. Names are hashed, so once in a long while a file is listed that does not have the name.
   * `among` filters nothing: it only spares a question the wait for other files.
   */
  filesWith(role: NameRole, name: string, among?: Among): CodeFile[];
  /** The files directly in a folder; the root is `.`. */
  filesIn(folder: string): CodeFile[];
  /** The files whose path ends in these whole segments. */
  filesEndingWith(suffix: string): CodeFile[];
  outline(file: CodeFile): FileOutline;
  usage(file: CodeFile): FileUsage;
  digestOf(path: string): FileDigest | null;
  /** Of every file that has facts. */
  digests(): Iterable<[CodeFile, FileDigest]>;
}

/** A file's symbols, in source order. */
export function locatedSymbols(code: CodeIndex, path: string): LocatedSymbol[] {
  const file = code.file(path);
  return file ? code.outline(file).symbols.map((symbol) => ({ path, language: file.language, symbol })) : [];
}
