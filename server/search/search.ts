import { BrainError } from "../platform/errors.ts";
import {
  hasGuesses,
  isPatternAlone,
  type PatternReport,
  type QueryRequest,
  type QueryResult,
  type Reading,
  type UnmatchedGuess,
} from "../protocol/search.ts";
import type { FileContent } from "../store/format/file-record.ts";
import type { SearchFilter } from "../store/search-filter.ts";
import type { SearchAnnotations } from "./annotations.ts";
import { answerQuestion, explore } from "./graph/graph-search.ts";
import { excerptOf } from "./present/excerpt.ts";
import { relatedTo, type Surroundings } from "./present/related.ts";
import { type Hit, placeHits, resultOf } from "./present/results.ts";
import { unmatchedGuesses } from "./present/unmatched.ts";
import { type PreparedQuery, prepare, type QueryContext } from "./query/prepared-query.ts";
import { answersFirst, fuse } from "./rank/fuse.ts";
import { type Ranked, rankByMeaning, rankBySignals } from "./rank/rank.ts";
import type { Candidate } from "./retrieve/candidate.ts";
import { gatherCandidates } from "./retrieve/gather.ts";
import { isRareText, type PatternLines } from "./retrieve/line-matches.ts";

interface SearchContext extends QueryContext {
  annotations: SearchAnnotations;
  /** Null where there is no checkout to have symbols of. */
  graph: Surroundings | null;
  /** Where the request's pattern matches. Without a checkout, only its words count. */
  pattern?: Promise<PatternLines>;
}

/** What a door adds to a request: a narrower scope than its filters can give, and whether it wants a `Reading`. */
export interface SearchOptions extends Pick<SearchFilter, "under" | "globs"> {
  asText?: boolean;
  /** In tokens: how much of a pattern's matches can be shown. */
  budget?: number;
}

export interface Found {
  /** Each with the file that it was cut from. */
  results: { result: QueryResult; content: Pick<FileContent, "text"> }[];
  totalMatches: number;
  warnings: string[];
  unmatched?: UnmatchedGuess[];
  matches?: PatternReport;
  reading?: Reading;
}

/** In `multi`, the most that a link alone can score. */
const GRAPH_SHARE = 0.4;
/** Maps BM25 to 0–1, so that a chunk that holds each term once gets about 0.8. */
const BM25_STEEPNESS = 1.5;

export async function search(
  context: SearchContext,
  request: QueryRequest,
  options: SearchOptions = {},
): Promise<Found> {
  if (!request.query.trim() && !hasGuesses(request)) {
    throw new BrainError("invalid", "The query is empty. Give some words to search for, or terms, or a pattern.");
  }
  const { store, annotations, graph } = context;
  const warnings: string[] = [];
  const prepared = await prepare(context, request, warnings);
  const filter = filterOf(request, options, annotations);
  const ranked = await findHits(context, request, prepared, filter);
  const hits = await placeHits(ranked, request.top_k, prepared, store);

  const presentation = { notes: annotations.notes, explain: request.explain };
  const results = hits.map((hit) => ({ result: resultOf(hit, presentation), content: hit.content }));
  const found: Found = { results, totalMatches: hits.length < request.top_k ? hits.length : ranked.length, warnings };
  if (hasGuesses(request)) {
    const nearby = hits.flatMap(({ content }) => content.symbols.map(({ name }) => name));
    const allNames = (): string[] => graph?.index.symbolNames() ?? [];
    found.unmatched = await unmatchedGuesses(request, prepared, await context.pattern, {
      store,
      filter,
      nearby,
      allNames,
    });
  }
  if (options.asText && !isPatternAlone(request)) {
    const excerpts = hits.map((hit) => excerptOf(hit, prepared));
    found.reading = { excerpts, related: graph?.index.reading(() => relatedTo(hits, prepared, graph)) ?? [] };
  }
  return found;
}

export function filterOf(
  request: QueryRequest,
  { under, globs = [] }: SearchOptions,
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
  { store, annotations, pattern }: SearchContext,
  request: QueryRequest,
  whole: PreparedQuery,
  filter: SearchFilter,
): Promise<Hit[]> {
  const vectorsAlone = request.mode === "vector" || (request.alpha === 1 && whole.vector !== null);
  const prepared = vectorsAlone ? { ...whole, terms: [], identifiers: [] } : whole;
  const { similarity_threshold: threshold, top_k: wanted } = request;
  const gathered = await gatherCandidates(prepared, { store, annotations, filter, threshold, wanted, pattern });
  const holdsPattern = ({ matches }: Candidate): boolean => matches.some(({ kind }) => kind === "pattern");
  const candidates = isPatternAlone(request) ? gathered.filter(holdsPattern) : gathered;
  const ranked = vectorsAlone
    ? rankByMeaning(candidates, prepared)
    : await rankBySignals(candidates, prepared, request.alpha, store);
  return ranked.map((entry) => hitOf(entry, prepared));
}

function hitOf({ candidate, score, contributions }: Ranked, { query, terms, vector }: PreparedQuery): Hit {
  const { file, chunk, definition, anchorLine } = candidate;
  const sideScores = {
    vector: vector && file.record.vectors ? vector.calibrate(chunk.cosine) : undefined,
    bm25: terms.length > 0 ? 1 - Math.exp(-BM25_STEEPNESS * chunk.words) : undefined,
  };
  return {
    file: file.record,
    chunk: chunk.position,
    score,
    contributions,
    sideScores,
    anchorLine,
    matchedLines: file.matches.flatMap(({ lines }) => lines.get(file.record.id) ?? []),
    isExact: definition.matches.some((match) => query.isQuotation || isRareText(match)),
  };
}
