import { STAGES } from "../indexing/progress.ts";
import { BrainError, messageOf } from "../platform/errors.ts";
import type { Logger } from "../platform/logger.ts";
import type { QueryRequest } from "../protocol/search.ts";
import type { SearchAnnotations } from "../search/annotations.ts";
import type { Models } from "../search/models.ts";
import { type Answer, answerOf } from "../search/present/answer.ts";
import type { Gist, QueryVector } from "../search/query/query-embedder.ts";
import { type Found, type SearchScope, search } from "../search/search.ts";
import type { SearchStore } from "../store/search-store.ts";
import { loggingSlowQueries } from "../store/slow-queries.ts";
import type { Freshness, LiveIndex } from "./live-index.ts";

interface Searchable {
  live: LiveIndex;
  freshness: Freshness;
  annotations: SearchAnnotations;
}

/** Answers a project's queries, and says in the reply what its embedder could not contribute. */
export class Searcher {
  /** Why the last query could not be embedded; null if it could. */
  embedderFailure: string | null = null;
  /** A cached query gets the very array that it got before. */
  private readonly vectorsSeen = new WeakSet<Float32Array>();

  constructor(
    private readonly models: Models,
    private readonly log: Logger,
  ) {}

  async answer(
    { live, freshness, annotations }: Searchable,
    request: QueryRequest,
    scope: SearchScope,
  ): Promise<Answer> {
    const started = performance.now();
    const graph = { index: live.database.code, calls: live.calls };
    const context = {
      annotations,
      graph,
      embedQuery: (gist: Gist) => this.embed(gist, live),
    };
    const find = (store: SearchStore): Promise<Found> =>
      search({ ...context, store: loggingSlowQueries(store, this.log) }, request, scope);
    const findLocally = (): Promise<Found> =>
      this.models.remote || freshness.partial
        ? find(live.searchStore)
        : live.searches.run({ request, scope, annotations }, () => find(live.searchStore));
    // Half an index is not uploaded.
    const mirror = freshness.partial ? null : live.mirror;
    const found = await (mirror ? mirror.search(live.searchStore, find) : findLocally());
    const { warnings } = found;
    if (freshness.partial && live.progress?.stage === STAGES.readingGenerated) {
      warnings.push("Only generated files are still to be indexed. All others were searched.");
    }
    const { files, vectors } = live.database;
    const lacking = files.indexed.size - vectors.size;
    if (lacking > 0 && warnings.length === 0 && request.mode !== "bm25" && request.mode !== "graph") {
      warnings.push(`${lacking} of ${files.indexed.size} files were searched by keywords only. ${whyNoVectors(live)}`);
    }
    return answerOf(found, freshness, started);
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

function whyNoVectors({ embeddings, progress }: LiveIndex): string {
  if (embeddings?.failure) return embeddings.failure;
  return progress
    ? "Vectors are still being computed."
    : "No text goes to the configured embedder until you run `brain index` on its folder.";
}
