import type { Parameter, SymbolKind } from "./symbols.ts";

export const SEARCH_MODES = ["vector", "bm25", "hybrid", "graph", "multi"] as const;
export type SearchMode = (typeof SEARCH_MODES)[number];

export const SOURCE_TYPES = ["doc", "code", "test"] as const;
export type SourceType = (typeof SOURCE_TYPES)[number];

/** A `POST /query` body with its defaults filled in. */
export interface QueryRequest {
  query: string;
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
  /** Its first line is line `metadata.start_line` of the file. */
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
}

/** What `POST /query` takes for each field that is left out. */
export const DEFAULT_QUERY: Omit<QueryRequest, "query"> = {
  top_k: 5,
  mode: "hybrid",
  alpha: 0.5,
  similarity_threshold: 0.7,
  source_types: null,
  languages: null,
  file_paths: null,
  explain: false,
};
