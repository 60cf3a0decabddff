import { setImmediate } from "node:timers/promises";
import pLimit from "p-limit";
import { STAGES } from "../indexing/progress.ts";
import type { CheckoutIndex } from "../navigation/checkout-index.ts";
import { type PatternSearch, searchPattern } from "../navigation/grep/pattern-search.ts";
import { BrainError, messageOf } from "../platform/errors.ts";
import type { Logger } from "../platform/logger.ts";
import { isPatternAlone, type QueryRequest } from "../protocol/search.ts";
import { counted } from "../render/rows.ts";
import type { SearchAnnotations } from "../search/annotations.ts";
import type { Models } from "../search/models.ts";
import { type Answer, answerOf } from "../search/present/answer.ts";
import type { Gist, QueryVector } from "../search/query/query-embedder.ts";
import { type Found, filterOf, type SearchOptions, search } from "../search/search.ts";
import type { SearchStore } from "../store/search-store.ts";
import { loggingSlowQueries } from "../store/slow-queries.ts";
import type { Likeliest } from "./early/likeliest-files.ts";
import { type Freshness, WHOLE } from "./index-view.ts";
import type { LiveIndex } from "./live-index.ts";

interface Searchable {
  live: LiveIndex;
  freshness: Freshness;
  annotations: SearchAnnotations;
  /** What was read for this search ahead of the rest. */
  likeliest: Likeliest | undefined;
}

/** Where matching lines are the answer, about as many are read as its budget can show. */
const TOKENS_PER_MATCH = 8;
const MAX_LISTED = 20_000;

/** Answers a project's queries, and says in the reply what its embedder could not contribute. */
export class Searcher {
  /** Why the last query could not be embedded; null if it could. */
  embedderFailure: string | null = null;
  /** A cached query gets the very array that it got before. */
  private readonly vectorsSeen = new WeakSet<Float32Array>();
  /** Searches that wait for nothing run one by one, so that other requests are answered between them. */
  private readonly inTurn = pLimit(1);

  constructor(
    private readonly models: Models,
    private readonly log: Logger,
  ) {}

  async answer(
    { live, freshness, annotations, likeliest }: Searchable,
    request: QueryRequest,
    scope: SearchOptions,
  ): Promise<Answer> {
    const started = performance.now();
    const { code, files, vectors } = live.database;
    const { paths, calls } = live.parts;
    const graph = {
      index: code,
      calls,
      isTestFile: (path: string) => files.indexed.get(path)?.sourceType === "test",
      absolutePath: (path: string) => paths.absolute(path),
    };
    const matches = request.pattern ? findPattern({ paths, code, files }, request, scope, annotations) : undefined;
    const pattern = matches?.then(({ lines }) => lines);
    // A search that fails for another reason never waits for it.
    pattern?.catch(() => {});
    const context = {
      annotations,
      graph,
      pattern,
      embedQuery: (gist: Gist) => this.embed(gist, live),
    };
    const find = (store: SearchStore): Promise<Found> =>
      search({ ...context, store: loggingSlowQueries(store, this.log) }, request, scope);
    const findLocally = (): Promise<Found> =>
      this.models.remote || pattern
        ? find(live.searchStore)
        : this.inTurn(() => setImmediate().then(() => find(live.searchStore)));
    // Half an index is not uploaded.
    const mirror = freshness.partial ? null : live.mirror;
    const found = await (mirror ? mirror.search(live.searchStore, find) : findLocally());
    const { warnings } = found;
    if (freshness.partial && live.progress?.stage === STAGES.readingGenerated) {
      warnings.push("Only generated files are still to be indexed. All others were searched.");
    }
    const isEarly = likeliest !== undefined && freshness.partial;
    const hasAllLines = isEarly && likeliest.unreadMatches === 0 && isPatternAlone(request);
    if (isEarly && !hasAllLines) warnings.push(earlyWarning(likeliest));
    const lacking = files.indexed.size - vectors.size;
    if (lacking > 0 && warnings.length === 0 && request.mode !== "bm25" && request.mode !== "graph") {
      warnings.push(`${lacking} of ${files.indexed.size} files were searched by keywords only. ${whyNoVectors(live)}`);
    }
    return answerOf({ ...found, matches: (await matches)?.report }, hasAllLines ? WHOLE : freshness, started);
  }

  private async embed(gist: Gist, live: LiveIndex): Promise<QueryVector> {
    // Without vectors to compare it with, the query is not sent anywhere.
    if (this.models.remote && live.database.vectors.size === 0) throw new BrainError("unavailable", whyNoVectors(live));
    try {
      const started = performance.now();
      const vector = await this.models.embedQuery(gist);
      if (this.models.remote) this.logEmbedding(vector, performance.now() - started);
      this.embedderFailure = null;
      return vector;
    } catch (error) {
      this.embedderFailure = messageOf(error);
      throw error;
    }
  }

  private logEmbedding({ values }: QueryVector, ms: number): void {
    this.log.info("query_embedded", { cache: this.vectorsSeen.has(values) ? "hit" : "miss", ms: ms.toFixed(1) });
    this.vectorsSeen.add(values);
  }
}

function earlyWarning({ unreadMatches }: Likeliest): string {
  const best = "The files that best fit its words were read first, so these are likely hits, but others may pass them.";
  if (unreadMatches === null) return best;
  const lacking = `${counted(unreadMatches, "more file")} that match the pattern will follow.`;
  return `${best} ${unreadMatches === 0 ? "Every line that matches the pattern was found." : lacking}`;
}

function findPattern(
  index: CheckoutIndex,
  request: QueryRequest,
  options: SearchOptions,
  annotations: SearchAnnotations,
): Promise<PatternSearch> {
  const forBudget = Math.ceil((options.budget ?? 0) / TOKENS_PER_MATCH);
  const listed = isPatternAlone(request) ? Math.min(forBudget, MAX_LISTED) : 0;
  return searchPattern(index, { pattern: request.pattern, filter: filterOf(request, options, annotations), listed });
}

function whyNoVectors({ embeddings, progress }: LiveIndex): string {
  if (embeddings?.failure) return embeddings.failure;
  return progress
    ? "Vectors are still being computed."
    : "No text goes to the configured embedder until you run `brain index` on its folder.";
}
