import type { CodeHistory, Companions } from "./history.ts";
import type { KeyLink } from "./links.ts";
import type { ImplementationReply, Listing, MaybePartial, NotedFile, SymbolRow } from "./navigation.ts";
import type { RouteRow } from "./routes.ts";

/** `possible`: the name fits, but what it refers to could not be worked out. */
export type Confidence = "resolved" | "possible";

/** To name a type, or to pass a function on, is to read it. */
export type Access = "call" | "read" | "write";

/**
 * The most telling first. `code` could not be read or resolved; `text` is in a file that is not parsed, such as
 * configuration or a template; `comment` is also for documents.
 */
export const MENTION_KINDS = ["code", "string", "text", "import", "comment"] as const;

export type MentionKind = (typeof MENTION_KINDS)[number];

/**
 * Why a line that holds a symbol's name does not mean that symbol. It is another `definition` of the name, or a `local`;
 * an import or a scope is a `binding` of the name to something else; the `type` of what stands before the dot has its
 * own member; or the language rules out that `form` of use, as a call of a field or a private name used from outside.
 */
export type Proof = "definition" | "local" | "binding" | "type" | "form";

export interface ExcludedLine {
  file: string;
  line: number;
  proof: Proof;
}

export interface FileCount {
  file: string;
  count: number;
}

/** A line that holds a name as a word, and is neither a use nor known to mean something else. */
export interface Mention {
  file: string;
  line: number;
  text: string;
  kind: MentionKind;
}

export interface Mentions {
  /** In the order of `MENTION_KINDS`. */
  mentions: Mention[];
  /** Of all that were found, listed or not. */
  mention_counts: Partial<Record<MentionKind, number>>;
  /** The same by file, in the order of each file's most telling mention. */
  mention_files: { file: string; count: number }[];
  /** There are more than are listed, or may be: not every file that holds the name was read. */
  mentions_truncated: boolean;
}

/** A line that uses a symbol. */
export interface Use {
  file: string;
  line: number;
  text: string;
  confidence: Confidence;
  access: Access;
  /** Null at the top level of a file. */
  enclosing: SymbolRow | null;
  /** The name of the test that it is in. */
  test: string | null;
  /** It is in a test, or in code that only serves tests. Such uses come after all others. */
  in_test_code: boolean;
  link?: KeyLink;
}

export interface CallersReply extends Listing, Mentions {
  symbol: SymbolRow;
  callers: Use[];
  /** Uses that are not calls: reads and writes, and uses as a type or a base. */
  references: Use[];
  /** Only uses of this kind were asked for. */
  access?: Access;
  /** If they were asked for: the other lines that hold its name. */
  excluded?: ExcludedLine[];
}

export interface CalleeRow extends SymbolRow {
  /** The line of the first call, in the caller's file. */
  call_line: number;
  confidence: Confidence;
  link?: KeyLink;
}

export interface CalleesReply extends Listing {
  symbol: SymbolRow;
  callees: CalleeRow[];
}

export interface TestRow {
  name: string;
  file: string;
  line: number;
  signature: string;
  confidence: Confidence;
  /** What the test uses, if that is not the symbol itself. */
  via: string | null;
}

export interface TestsReply extends Listing {
  symbol: SymbolRow;
  tests: TestRow[];
}

/**
 * What `symbol` can be asked for. `callers` stands for every use and mention, and for a file's importers.
 * With `mentions`, the text lists every mention, where it would otherwise show a few. `history` is given only when asked for.
 */
export const OVERVIEW_PARTS = [
  "source",
  "members",
  "bases",
  "derived",
  "callers",
  "callees",
  "tests",
  "mentions",
  "history",
] as const;

/** The highest `limit` that `symbol` takes. */
export const MAX_OVERVIEW_LIMIT = 1000;

export type OverviewPart = (typeof OVERVIEW_PARTS)[number];

/** The reply of `GET /symbols/overview` for a symbol. */
/** The lines of one file that have a name in other spellings. */
export interface SpelledIn {
  file: string;
  spellings: string[];
  lines: number[];
  /** How many files of other locales have it too, and are not listed. */
  other_locales?: number;
}

/** Where a name of several words is written otherwise, as `reset_at` is for `resetAt`. */
export interface Spellings {
  spellings?: SpelledIn[];
  /** More files or lines have one, or may. */
  spellings_truncated?: boolean;
}

export interface InstalledPackage {
  name: string;
  /** Null if the install does not state one. */
  version: string | null;
}

export interface OverviewReply extends ImplementationReply, Mentions, Spellings {
  /** It is not the project's, but this package's. Its file is not indexed, and its uses in tests are among the others. */
  package?: InstalledPackage;
  members: SymbolRow[];
  /** What it extends, implements or overrides, and what does so to it. */
  bases: SymbolRow[];
  derived: SymbolRow[];
  /** For a table or another key: the other places that define it, as each language's file does a message. */
  other_definitions?: Omit<Mention, "kind">[];
  /** Those in tests are left to `tests`. */
  callers: Use[];
  references: Use[];
  callees: CalleeRow[];
  tests: TestRow[];
  /** The names of the lists above that have more than is given. */
  cut: string[];
  /** Only these were asked for; the other lists are empty. */
  parts?: OverviewPart[];
  access?: Access;
  history?: CodeHistory;
  /** Those that it handles. */
  routes: RouteRow[];
  /** Only in an answer that is read as text, and has all its parts. */
  reach?: Reach;
}

/** What a short search finds of a symbol's impact. */
export interface Reach {
  indirect_dependents: number;
  routes: RouteRow[];
  /** The likeliest first. */
  test_files: string[];
  truncated: boolean;
}

export interface SpanRow extends SymbolRow {
  line_range: [first: number, last: number];
}

/** The same for a file. */
export interface FileOutlineReply extends NotedFile, MaybePartial {
  total_lines: number;
  outline: SpanRow[];
  /** Null if they were not asked for. */
  importers: string[] | null;
  history?: CodeHistory;
}

/** The same for several names, in their order. */
export interface OverviewsReply extends MaybePartial {
  answers: (OverviewReply | FileOutlineReply | { name: string; error: string })[];
}

export interface UnusedReply extends MaybePartial {
  unused: SpanRow[];
  only_tests: SpanRow[];
  /** Unused here, but other projects may use them. */
  public_api: SpanRow[];
  /** A list has more than `limit`. */
  truncated: boolean;
  files_checked: number;
  /** Not checked, since the budget of work ran out. */
  files_left: number;
  files_not_parsed: number;
}

/** A definition that a diff changed, and the places that still use it the old way. */
export interface Breakage {
  symbol: string;
  file: string;
  line: number;
  change: "removed" | "renamed" | "parameters";
  /** Its new name, or its new signature. */
  now: string | null;
  /** Broken for certain, or possibly. With a `kind` it is no reference, but a string, a template or the like. */
  uses: (Pick<Use, "file" | "line" | "text" | "confidence"> & { kind?: MentionKind })[];
  /** With `uses`, these account for every line that still holds a name that is gone. */
  excluded: ExcludedLine[];
  /** In comments and documents. */
  documents: FileCount[];
  /** In files whose lines the index lacks: lockfiles, minified and huge files, and pages. */
  unindexed: FileCount[];
  /** How many files were not searched, since they exist for their secrets. */
  secret_files: number;
  /** Not every file that holds the name was read. */
  truncated: boolean;
}

/** Something that changed, or that depends on what changed. */
export interface ImpactNode {
  file: string;
  line: number;
  /** Null for the top level of a file, and for a definition that was removed. */
  symbol: SymbolRow | null;
  label: string;
  in_test_file: boolean;
  /** Steps from the change, which is at 0. */
  depth: number;
  /** That of the weakest step. */
  confidence: Confidence;
  /** Positions in `nodes` of what it depends on, the one that it was reached from first. */
  depends_on: number[];
}

export interface ImpactedTestFile {
  file: string;
  depth: number;
  confidence: Confidence;
  /** The position in `nodes` of what it uses; null if the file itself changed. */
  reached_from: number | null;
  /** Empty if only its set-up or its helpers are affected. */
  tests: TestRow[];
}

/** It has mentions if it is about one symbol. */
export interface ImpactReply extends MaybePartial, Companions, Partial<Mentions> {
  /** A symbol's name, or the diff that was read. */
  subject: string;
  /** Of a diff. */
  broken: Breakage[];
  /** The definitions that it removed or renamed whose name no line may still mean. Their `uses` are empty. */
  cleared: Breakage[];
  nodes: ImpactNode[];
  /** Those whose handlers changed, or depend on what did. */
  routes: RouteRow[];
  /** The likeliest to run the change first. */
  test_files: ImpactedTestFile[];
  /** How many files of their languages have tests. */
  total_test_files: number;
  /** Changed files that the call graph cannot speak for, such as configuration. */
  untraced_files: string[];
  /** The search stopped at a limit, so more may be affected. */
  truncated: boolean;
}

export interface MapFile extends NotedFile {
  /** In source order. */
  symbols: SymbolRow[];
}

export interface MapReply extends MaybePartial {
  topic: string | null;
  /** The most central first. */
  files: MapFile[];
  /** How many files it chose from. */
  total_files: number;
}
