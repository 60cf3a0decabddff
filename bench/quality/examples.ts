import { recentChanges } from "../../server/history/recent-changes.ts";
import { searchPattern } from "../../server/navigation/grep/pattern-search.ts";
import { ProjectPaths } from "../../server/platform/project-paths.ts";
import { DEFAULT_QUERY } from "../../server/protocol/search.ts";
import { NO_ANNOTATIONS } from "../../server/search/annotations.ts";
import { passageAt } from "../../server/search/present/passage.ts";
import { prepare } from "../../server/search/query/prepared-query.ts";
import type { QueryEmbedder } from "../../server/search/query/query-embedder.ts";
import { type Arrangement, type Placed, placeOf } from "../../server/search/rank/arrange.ts";
import { measureAll, weightsFor } from "../../server/search/rank/rank.ts";
import { type Gathering, gatherCandidates } from "../../server/search/retrieve/gather.ts";
import type { PatternLines } from "../../server/search/retrieve/line-matches.ts";
import type { IndexDatabase } from "../../server/store/index/index-database.ts";
import { SqliteSearchStore } from "../../server/store/index/sqlite-search-store.ts";
import { cached } from "../support/repositories.ts";
import type { Suite } from "./labels.ts";
import { type LabelledQuery, meets, type Place } from "./score.ts";
import { openSnapshot, takeSnapshots } from "./snapshots.ts";

/** One labelled query, as the ranker sees it. */
export interface Example extends Pick<Suite, "repository" | "language" | "scope">, Arrangement {
  labelled: LabelledQuery;
  /** The candidates' values for each signal, row after row. */
  values: Float32Array;
  candidates: (Place & Omit<Placed, "sum">)[];
}

export async function examplesOf(suite: Suite, keep: string, embedQuery: QueryEmbedder): Promise<Example[]> {
  const { repository, language, scope, clone } = suite;
  await takeSnapshots(suite, keep);
  const examples: Example[] = [];
  for (const { commit, queries } of suite.steps) {
    const index = openSnapshot(suite, commit, keep);
    const store = new SqliteSearchStore(index);
    // Elsewhere the history holds the very commits that are asked about.
    const recency =
      scope === "history"
        ? await cached(keep, commit, async () => [...(await recentChanges(clone.gitDir, commit))])
        : [];
    const annotations = { ...NO_ANNOTATIONS, recency: new Map(recency) };
    // In a whole repository, the commits that have line labels stand for those that have only files.
    for (const labelled of queries.filter(({ set }) => set !== "commits" || scope === "root")) {
      const pattern = labelled.pattern ? patternLinesIn(index, labelled.pattern, commit, keep) : undefined;
      examples.push({
        repository,
        language,
        scope,
        ...(await exampleOf(labelled, { store, annotations, pattern }, embedQuery)),
      });
    }
    index.close();
  }
  return examples;
}

/** A snapshot has no files, so ripgrep is fed every text. */
export async function patternLinesIn(
  { code, files }: IndexDatabase,
  pattern: string,
  commit: string,
  keep: string,
): Promise<PatternLines> {
  const entries = await cached(keep, [commit, pattern], async () => {
    const indexed = new Map([...files.indexed].map(([path, file]) => [path, { ...file, textStart: null }]));
    const index = {
      paths: new ProjectPaths("/"),
      code,
      files: { indexed, read: indexed, skipped: new Map(), failed: new Set<string>() },
    };
    const { lines } = await searchPattern(index, { pattern, filter: {}, listed: 0 });
    return [...lines].map(([alternative, byPath]) => ({ alternative, byPath: [...byPath] }));
  });
  return new Map(entries.map(({ alternative, byPath }) => [alternative, new Map(byPath)]));
}

async function exampleOf(
  labelled: LabelledQuery,
  sources: Pick<Gathering, "store" | "annotations" | "pattern">,
  embedQuery: QueryEmbedder,
): Promise<Omit<Example, "repository" | "language" | "scope">> {
  const { store } = sources;
  const { query, terms = "", pattern = "" } = labelled;
  const { alpha, similarity_threshold: threshold, top_k: wanted } = DEFAULT_QUERY;
  const prepared = await prepare({ store, embedQuery }, { ...DEFAULT_QUERY, query, terms, pattern }, []);
  const gathered = await gatherCandidates(prepared, { ...sources, filter: {}, threshold, wanted });
  const rows = await measureAll(gathered, prepared, weightsFor(prepared, alpha), store);
  const candidates: Example["candidates"] = [];
  for (const { candidate } of rows) {
    const { id, absolutePath: path } = candidate.file.record;
    const place = { path, startLine: 0, endLine: 0 };
    // Lines matter only in a labelled file, and reading them is slow.
    const content = labelled.files.some(({ path }) => meets({ path }, place)) ? await store.content(id) : null;
    const { startLine, endLine } =
      (content && passageAt(candidate.file.record, content, candidate.chunk.position)) ?? place;
    candidates.push({ ...placeOf(candidate), path, startLine, endLine });
  }
  const { blend, isTrace, isSymbol, wants } = prepared.query;
  return {
    labelled,
    blend,
    isTrace,
    isSymbol,
    wants,
    candidates,
    values: Float32Array.from(rows.flatMap(({ values }) => values)),
  };
}
