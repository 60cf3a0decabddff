import type { Parameter, SymbolKind } from "./symbols.ts";

export const SEARCH_MODES = ["vector", "bm25", "hybrid", "graph", "multi"] as const;
export type SearchMode = (typeof SEARCH_MODES)[number];

export const SOURCE_TYPES = ["doc", "code", "test"] as const;
export type SourceType = (typeof SOURCE_TYPES)[number];

/** A `POST /query` body with its defaults filled in. */
export interface QueryRequest {
  /** Any one of these three may stand alone; the others are then empty. */
  query: string;
  /** Words and identifiers that the code may use. */
  terms: string;
  /** A regular expression that lines of it may match, in any case. */
  pattern: string;
  top_k: number;
  mode: SearchMode;
  alpha: number;
  similarity_threshold: number;
  source_types: SourceType[] | null;
  languages: string[] | null;
  file_paths: string[] | null;
  /** Adds each signal's share of the score to every result. */
  explain: boolean;
}

export interface ResultMetadata {
  file_name: string;
  /** Relative to the project root, or absolute for a file outside it. */
  path: string;
  start_line: number;
  end_line: number;
  /** The lines of `text` worth showing, by their number in the file, the most telling first. */
  key_lines: number[];
  symbol_name?: string;
  symbol_kind?: SymbolKind;
  parent?: string;
  signature?: string;
  parameters?: Parameter[];
  return_type?: string;
  docstring?: string;
  namespace?: string;
  heading?: string;
  page?: number;
  /** Of a notebook, counted from 1. */
  cell?: number;
  section_summary?: string;
  /** What people and agents noted about this file or symbol. */
  notes?: string[];
}

export interface QueryResult {
  /** A definition, or up to 80 lines of a longer one. Its first line is line `metadata.start_line` of the file. */
  text: string;
  source: string;
  score: number;
  vector_score: number | null;
  bm25_score: number | null;
  graph_score: number | null;
  chunk_id: string;
  source_type: SourceType;
  language: string | null;
  related_entities: string[] | null;
  relationship_path: string[] | null;
  metadata: ResultMetadata;
  /** With `explain`: signal name to its signed share of the score. The absolute values add up to 1. */
  explanation: Record<string, number> | null;
}

export interface QueryReply {
  results: QueryResult[];
  query_time_ms: number;
  total_results: number;
  /** The candidates that matched, before `top_k`. */
  total_matches: number;
  /** True while a long indexing run is under way, so that the answer covers only part of the project. */
  partial: boolean;
  progress_percent: number;
  /** What weakened this answer, such as an embedder that is down. */
  warnings: string[];
  /** With `terms` or `pattern`: the guesses that matched nothing. */
  unmatched?: UnmatchedGuess[];
  /** With `pattern`: where it matches. */
  matches?: PatternReport;
}

export interface SearchReply extends QueryReply {
  query: string;
  /** @internal Never sent as JSON. */
  reading?: Reading;
}

export interface UnmatchedGuess {
  /** A word of `terms`, or an alternative of `pattern`. */
  guess: string;
  from: "terms" | "pattern";
  /** Names that the project does define. */
  near: string[];
}

export interface PatternReport {
  total_lines: number;
  /** Every file that matches: production code first, and within that the files where a definition does. */
  files: MatchedFile[];
  /** Text files that were not searched: those that hold secrets, are too large or were filtered out of the index. */
  files_not_searched: number;
}

export interface MatchedFile {
  path: string;
  /** `unindexed` is a lockfile or minified code, whose lines are only counted. */
  kind: SourceType | "generated" | "unindexed";
  count: number;
  /** Fewer than `count` if the pattern is common. */
  line_numbers: number[];
  /** Only for a pattern alone, and only about as many as its budget could show. */
  lines: MatchedLine[];
}

export interface MatchedLine {
  line: number;
  text: string;
  /** The innermost definition around it. */
  symbol: Definition | null;
  /** The line defines a name, and the match is in that name or before it. */
  is_definition: boolean;
}

export interface Definition {
  /** With its owner, as in `Cart.total`. */
  name: string;
  kind: SymbolKind;
  start_line: number;
  end_line: number;
}

/** What a text answer is made from, beside the reply. */
export interface Reading {
  /** One for each result. */
  excerpts: Excerpt[];
  related: Related[];
}

/** The whole definition that a result is or is part of. For a result that is none, its own lines. */
export interface Excerpt {
  firstLine: number;
  lastLine: number;
  /** Only then do its first and last line say something. */
  isDefinition?: boolean;
  /** They start with its doc comment, and skip the far parts of a very long definition. */
  lines: ExcerptLine[];
  /** It holds a rare text of the query, which is worth seeing however it ranks. */
  isExact?: boolean;
}

export interface ExcerptLine {
  number: number;
  text: string;
  /** How much it has to do with the query, beside the excerpt's other lines. */
  weight: number;
}

/** A definition that a reader of one result would look up next. */
export interface Related extends Definition {
  /** The position of that result. */
  result: number;
  role: "uses" | "tests" | "called by" | "beside";
  /** Others may have the same role. */
  isCut: boolean;
  path: string;
  source: string;
  /** Only of one that is short, and used or tested. */
  lines?: ExcerptLine[];
  /** The weighted share of the query's terms that it holds. */
  share: number;
}

/** What `POST /query` takes for each field that is left out. */
export const DEFAULT_QUERY: Omit<QueryRequest, "query"> = {
  terms: "",
  pattern: "",
  top_k: 5,
  mode: "hybrid",
  alpha: 0.5,
  similarity_threshold: 0.7,
  source_types: null,
  languages: null,
  file_paths: null,
  explain: false,
};

type Inputs = Partial<Pick<QueryRequest, "query" | "terms" | "pattern">>;

export function hasGuesses({ terms, pattern }: Inputs): boolean {
  return Boolean(terms?.trim() || pattern);
}

/** Then the answer is every line that matches, as from grep. */
export function isPatternAlone({ query, terms, pattern }: Inputs): boolean {
  return Boolean(pattern && !query?.trim() && !terms?.trim());
}
