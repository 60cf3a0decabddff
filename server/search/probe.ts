import { BrainError, messageOf } from "../platform/errors.ts";
import type { QueryRequest } from "../protocol/search.ts";
import type { SearchStore, TermStatistics } from "../store/search-store.ts";
import { parseQuery, type Query } from "./query.ts";
import { type WeightedTerm, weighTerms } from "./term-weights.ts";

export interface QueryVector {
  values: Float32Array;
  /** Maps a cosine to the 0–1 scale of `similarity_threshold`. */
  calibrate(cosine: number): number;
}

/** A query, made ready to be held against files. */
export interface Probe {
  query: Query;
  /** Empty when keywords have no say. */
  terms: WeightedTerm[];
  statistics: TermStatistics;
  /** Null when vectors have no say, or cannot be had. */
  vector: QueryVector | null;
}

export interface ProbeContext {
  store: SearchStore;
  embedQuery(query: Query): Promise<QueryVector>;
}

type Asked = Pick<QueryRequest, "query" | "mode" | "alpha">;

/** Adds to `warnings` whatever will weaken the answer. */
export async function prepare(context: ProbeContext, request: Asked, warnings: string[]): Promise<Probe> {
  const query = parseQuery(request.query);
  if (query.terms.length === 0) warnings.push("The query has no letters or digits. A grep finds punctuation.");
  const [statistics, vector] = await Promise.all([
    context.store.statistics([...query.terms, ...query.compounds]),
    vectorOf(query, context, request, warnings),
  ]);
  return { query, terms: weighTerms(query, statistics), statistics, vector };
}

async function vectorOf(
  query: Query,
  { embedQuery }: ProbeContext,
  { mode, alpha }: Asked,
  warnings: string[],
): Promise<QueryVector | null> {
  if (mode === "bm25" || mode === "graph" || (mode !== "vector" && alpha === 0) || query.terms.length === 0)
    return null;
  try {
    return await embedQuery(query);
  } catch (error) {
    if (mode === "vector") {
      throw new BrainError("unavailable", `${messageOf(error)} Keyword search works meanwhile: use the mode bm25.`);
    }
    warnings.push(`Only keywords were used. ${messageOf(error)}`);
    return null;
  }
}
