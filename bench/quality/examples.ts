import { DEFAULT_QUERY } from "../../server/protocol/search.ts";
import { NO_ANNOTATIONS } from "../../server/search/annotations.ts";
import { prepare } from "../../server/search/query/prepared-query.ts";
import type { Query } from "../../server/search/query/query.ts";
import type { QueryEmbedder } from "../../server/search/query/query-embedder.ts";
import { measureAll, weightsFor } from "../../server/search/rank/rank.ts";
import { gatherCandidates } from "../../server/search/retrieve/gather.ts";
import type { SearchStore } from "../../server/store/search-store.ts";
import { SqliteSearchStore } from "../../server/store/sqlite/sqlite-search-store.ts";
import type { Suite } from "./labels.ts";
import { type LabelledQuery, meets, type Place } from "./score.ts";
import { openSnapshot, takeSnapshots } from "./snapshots.ts";

/** One labelled query, as the ranker sees it. */
export interface Example extends Pick<Suite, "repository" | "language" | "scope">, Pick<Query, "blend" | "isTrace"> {
  labelled: LabelledQuery;
  /** The candidates' values for each signal, row after row. */
  values: Float32Array;
  candidates: (Place & { frame: number })[];
}

export async function examplesOf(suite: Suite, keep: string, embedQuery: QueryEmbedder): Promise<Example[]> {
  const { repository, language, scope } = suite;
  await takeSnapshots(suite, keep);
  const examples: Example[] = [];
  for (const { commit, queries } of suite.steps) {
    const index = openSnapshot(suite, commit, keep);
    const store = new SqliteSearchStore(index);
    // In a whole repository, the commits that have line labels stand for those that have only files.
    for (const labelled of queries.filter(({ set }) => set !== "commits" || scope === "root")) {
      examples.push({ repository, language, scope, ...(await exampleOf(labelled, store, embedQuery)) });
    }
    index.close();
  }
  return examples;
}

async function exampleOf(
  labelled: LabelledQuery,
  store: SearchStore,
  embedQuery: QueryEmbedder,
): Promise<Omit<Example, "repository" | "language" | "scope">> {
  const { alpha, similarity_threshold: threshold, top_k: wanted } = DEFAULT_QUERY;
  const prepared = await prepare({ store, embedQuery }, { ...DEFAULT_QUERY, query: labelled.query }, []);
  const gathering = { store, annotations: NO_ANNOTATIONS, filter: {}, threshold, wanted };
  const rows = await measureAll(
    await gatherCandidates(prepared, gathering),
    prepared,
    weightsFor(prepared, alpha),
    store,
  );
  const candidates: Example["candidates"] = [];
  for (const { file, chunk, frame } of rows.map(({ candidate }) => candidate)) {
    const place = { path: file.record.absolutePath, startLine: 0, endLine: 0, frame };
    // Lines matter only in a labelled file, and reading them is slow.
    const content = labelled.files.some(({ path }) => meets({ path }, place))
      ? await store.content(file.record.id)
      : null;
    const { startLine, endLine } = content?.chunks[chunk.position] ?? place;
    candidates.push({ ...place, startLine, endLine });
  }
  const { blend, isTrace } = prepared.query;
  return { labelled, blend, isTrace, candidates, values: Float32Array.from(rows.flatMap(({ values }) => values)) };
}
