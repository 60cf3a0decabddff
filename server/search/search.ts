import { BrainError } from "../platform/errors.ts";
import type { QueryRequest, QueryResult } from "../protocol/search.ts";
import type { FileContent } from "../store/file-record.ts";
import type { SearchFilter } from "../store/search-filter.ts";
import type { SearchAnnotations } from "./annotations.ts";
import { answerQuestion, explore } from "./graph/graph-search.ts";
import type { CodeGraph } from "./graph/relations.ts";
import { type Hit, resultOf } from "./present/results.ts";
import { type PreparedQuery, prepare, type QueryContext } from "./query/prepared-query.ts";
import { answersFirst, fuse } from "./rank/fuse.ts";
import { type Ranked, rankByMeaning, rankBySignals } from "./rank/rank.ts";
import { gatherCandidates } from "./retrieve/gather.ts";

interface SearchContext extends QueryContext {
  annotations: SearchAnnotations;
  /** Null where there is no checkout to have symbols of. */
  graph: CodeGraph | null;
}

/** Narrows a search beyond what a request's own filters can. */
export type SearchScope = Pick<SearchFilter, "under" | "globs">;

export interface Found {
  /** Each with the file that it was cut from. */
  results: { result: QueryResult; content: Pick<FileContent, "text"> }[];
  totalMatches: number;
  warnings: string[];
}

/** In `multi`, the most that a link alone can score. */
const GRAPH_SHARE = 0.4;
/** Maps BM25 to 0–1, so that a chunk that holds each term once gets about 0.8. */
const BM25_STEEPNESS = 1.5;

export async function search(context: SearchContext, request: QueryRequest, scope: SearchScope = {}): Promise<Found> {
  if (!request.query.trim())
    throw new BrainError("invalid", "The query is empty. Give some words or a name to look for.");
  const { store, annotations } = context;
  const warnings: string[] = [];
  const prepared = await prepare(context, request, warnings);
  const filter = filterOf(request, scope, annotations);
  const hits = await findHits(context, request, prepared, filter);

  const presentation = { prepared, notes: annotations.notes, explain: request.explain };
  const results = await Promise.all(
    hits.slice(0, request.top_k).map(async (hit) => {
      const content = await store.content(hit.file.id);
      const result = content && resultOf(hit, content, presentation);
      return result ? [{ result, content }] : [];
    }),
  );
  return { results: results.flat(), totalMatches: hits.length, warnings };
}

function filterOf(
  request: QueryRequest,
  { under, globs = [] }: SearchScope,
  { marks }: SearchAnnotations,
): SearchFilter {
  return {
    sourceTypes: request.source_types ?? undefined,
    languages: request.languages?.map((language) => language.toLowerCase()),
    globs: request.file_paths?.length ? [...globs, request.file_paths] : globs,
    under,
    hiddenPaths: new Set([...marks].filter(([, kinds]) => kinds.includes("ignore")).map(([path]) => path)),
  };
}

async function findHits(
  context: SearchContext,
  request: QueryRequest,
  prepared: PreparedQuery,
  filter: SearchFilter,
): Promise<Hit[]> {
  const { graph, store } = context;
  const { mode, top_k } = request;
  const relevant = (): Promise<Hit[]> => findByRelevance(context, request, prepared, filter);
  if (!graph && mode === "graph") {
    throw new BrainError("invalid", "Graph search needs a checkout of the code. Use another mode, or run it in one.");
  }
  if (!graph || mode === "bm25" || mode === "vector") return relevant();

  const graphSearch = { graph, store, prepared, filter, wanted: top_k };
  const answers = await answerQuestion(graphSearch);
  if (mode === "graph") return answers ?? explore(graphSearch, relevant);
  const ranked = await relevant();
  if (answers) return answersFirst(answers, ranked);
  return mode === "multi" ? fuse(ranked, await explore(graphSearch, async () => ranked), GRAPH_SHARE) : ranked;
}

async function findByRelevance(
  { store, annotations }: SearchContext,
  request: QueryRequest,
  whole: PreparedQuery,
  filter: SearchFilter,
): Promise<Hit[]> {
  const vectorsAlone = request.mode === "vector" || (request.alpha === 1 && whole.vector !== null);
  const prepared = vectorsAlone ? { ...whole, terms: [], mentions: [] } : whole;
  const gathering = { store, annotations, filter, threshold: request.similarity_threshold, wanted: request.top_k };
  const candidates = await gatherCandidates(prepared, gathering);
  const ranked = vectorsAlone
    ? rankByMeaning(candidates, prepared)
    : await rankBySignals(candidates, prepared, request.alpha, store);
  return ranked.map((entry) => hitOf(entry, prepared));
}

function hitOf({ candidate, score, contributions }: Ranked, { terms, vector }: PreparedQuery): Hit {
  const { file, chunk, anchorLine } = candidate;
  const sideScores = {
    vector: vector && file.record.vectors ? vector.calibrate(chunk.cosine) : undefined,
    bm25: terms.length > 0 ? 1 - Math.exp(-BM25_STEEPNESS * chunk.words) : undefined,
  };
  return { file: file.record, chunk: chunk.position, score, contributions, sideScores, anchorLine };
}
