import type { QueryRequest, QueryResult } from "../../protocol/search.ts";
import type { SearchAnnotations } from "../annotations.ts";
import type { Found, SearchOptions } from "../search.ts";

/** What a helper is started with. */
export interface HelperOptions {
  indexFile: string;
  root: string | null;
  /** The daemon's `IndexDatabase.generation`. */
  generation: number;
}

export interface SearchJob {
  request: QueryRequest;
  scope: SearchOptions;
  annotations: SearchAnnotations;
}

export interface HelperTask extends Omit<SearchJob, "annotations"> {
  /** Null if they are those of the task before. */
  annotations: SearchAnnotations | null;
  generation: number;
}

export interface HelperAnswer extends Omit<Found, "results"> {
  results: QueryResult[];
}

/** A helper says that it is ready, then answers its tasks in order: with null if a search failed. */
export type HelperMessage = "ready" | HelperAnswer | null;
