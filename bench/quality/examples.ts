import { mkdirSync } from "node:fs";
import { join } from "node:path";
import { settingsSchema } from "../../server/config/settings.ts";
import type { Logger } from "../../server/platform/logger.ts";
import { Project } from "../../server/projects/project.ts";
import type { QueryRequest } from "../../server/protocol/search.ts";
import { NO_ANNOTATIONS } from "../../server/search/annotations.ts";
import { gatherCandidates } from "../../server/search/candidates.ts";
import { loadModels } from "../../server/search/models.ts";
import { prepare } from "../../server/search/probe.ts";
import { measureAll } from "../../server/search/rank.ts";
import { copyProject, QUERY_SETS, type QuerySet, type Repository, readQueries, type Scope } from "./labels.ts";
import { DEPTH, matches, type Place } from "./score.ts";

/** One labelled query, as the ranker sees it. */
export interface Example {
  repository: string;
  scope: Scope;
  set: QuerySet;
  query: string;
  /** The signals of each candidate file's best chunk. */
  rows: number[][];
  paths: string[];
  /** For each label, the row that meets it, or -1. */
  answers: number[];
}

interface Folders {
  labels: string;
  repositories: string;
  /** Holds the copies and their indexes. */
  work: string;
}

const SILENT: Logger = { info() {}, warn() {}, error() {} };
const REQUEST: Pick<QueryRequest, "mode" | "alpha"> = { mode: "hybrid", alpha: 0.5 };

export async function examplesOf(repository: Repository, scope: Scope, folders: Folders): Promise<Example[]> {
  const root = copyProject(repository, scope, folders.repositories, folders.work);
  const settings = settingsSchema.parse({});
  const { embedQuery } = await loadModels(settings);
  const indexDir = join(folders.work, "indexes", scope, repository.name);
  mkdirSync(indexDir, { recursive: true });
  const project = await Project.open({ root, indexDir, settings, log: SILENT });
  try {
    await (await project.index({ folder: root, options: {} })).done;
    return await project.read(async ({ searchStore: store }) => {
      const gathering = { store, annotations: NO_ANNOTATIONS, filter: {}, threshold: 0.7, wanted: DEPTH };
      const examples: Example[] = [];
      for (const set of QUERY_SETS) {
        for (const { query, relevant } of readQueries(folders.labels, set, repository)) {
          const probe = await prepare({ store, embedQuery }, { ...REQUEST, query }, []);
          const leaders = (await gatherCandidates(probe, gathering)).flatMap((group) => group.slice(0, 1));
          const places: Place[] = [];
          for (const { file, chunk } of leaders) {
            const { startLine = 0, endLine = 0 } = (await store.content(file.record.id))?.chunks[chunk.position] ?? {};
            places.push({ path: file.record.absolutePath, startLine, endLine });
          }
          const answers = relevant.map((label) => places.findIndex((place) => matches(label, place)));
          const paths = leaders.map(({ file }) => file.record.path);
          examples.push({
            repository: repository.name,
            scope,
            set,
            query,
            rows: measureAll(leaders, probe),
            paths,
            answers,
          });
        }
      }
      return examples;
    });
  } finally {
    await project.close();
  }
}
