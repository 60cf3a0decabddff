import type { Parameter, SymbolKind } from "./symbols.ts";

/** What a reply says when it does not speak for the whole project. */
export interface MaybePartial {
  /** A long indexing run is under way. */
  partial?: true;
  progress_percent?: number;
  /** What else keeps the answer from being complete. */
  warnings?: string[];
}

export interface Noted {
  /** The note that was written about it. */
  definition: string | null;
  /** Its code has changed since the note was written. */
  definition_outdated?: true;
}

export interface NotedFile extends Noted {
  file: string;
  marks: readonly string[];
}

/** A symbol as lists show it. */
export interface SymbolRow extends Noted {
  name: string;
  kind: SymbolKind;
  parent: string | null;
  signature: string;
  file: string;
  /** The line of its name. Lines are 1-based throughout. */
  line: number;
}

export interface SymbolDetails extends SymbolRow {
  line_range: [first: number, last: number];
  /** UTF-8 bytes, end exclusive. */
  byte_range: [start: number, end: number];
  language: string | null;
  namespace: string | null;
  parameters: Parameter[] | null;
  return_type: string | null;
  docstring: string | null;
}

export interface FileSymbols {
  file: string;
  symbols: (Omit<SymbolRow, "file"> & { source?: string })[];
}

export interface StructureReply extends MaybePartial {
  tree: string;
  file_count: number;
  language_breakdown: { language: string; count: number }[];
  /** The files in the tree that have a note or a mark. */
  annotated_files: NotedFile[];
  detail?: number;
  file_symbols?: FileSymbols[];
  /** Whether `file_symbols` stops short of the last file. */
  truncated?: boolean;
}

/** What every list has. */
export interface Listing extends MaybePartial {
  count: number;
  /** There are more than `limit`. */
  truncated: boolean;
}

export interface SymbolsReply extends Listing {
  symbols: SymbolDetails[];
}

export interface ImplementationReply extends SymbolDetails, MaybePartial {
  symbol: string;
  source: string;
  /** What stands between the start of a line and `source`: the doc comment, decorators and indentation. */
  lead: string;
  file_annotations: NotedFile;
}

export interface PeekReply extends NotedFile, MaybePartial {
  start_line: number;
  end_line: number;
  total_lines: number;
  content: string;
  /** The symbols in these lines that have a note. */
  annotated_symbols: SymbolRow[];
}

export interface ChunksReply extends MaybePartial {
  file: string;
  total_bytes: number;
  chunk_size: number;
  overlap: number;
  chunks: { index: number; start: number; end: number }[];
}

export interface VariablesReply extends MaybePartial {
  count: number;
  variables: { name: string; function: string; type: string | null }[];
  symbol: SymbolRow;
}

export const GREP_SCOPES = ["all", "code"] as const;

export interface GrepMatch {
  file: string;
  line: number;
  /** Where in `text` the match starts, in UTF-16 units from 0. */
  column: number;
  text: string;
  context_before: string[];
  context_after: string[];
  /** The definition that holds the match, as `Parent.name`. */
  symbol: string | null;
}

export interface GrepReply extends MaybePartial {
  pattern: string;
  /** Matching lines, those past `max_matches` included. */
  total_matches: number;
  truncated: boolean;
  matches: GrepMatch[];
  files_searched: number;
  files_matched: number;
  annotated_files: NotedFile[];
}
