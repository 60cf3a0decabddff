import { existsSync, mkdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { settingsSchema } from "../../server/config/settings.ts";
import { WorkerPool } from "../../server/indexing/worker/worker-pool.ts";
import type { Logger } from "../../server/platform/logger.ts";
import { ProjectPaths } from "../../server/platform/project-paths.ts";
import { indexFileIn } from "../../server/projects/live-index.ts";
import { Project } from "../../server/projects/project.ts";
import { IndexDatabase } from "../../server/store/index/index-database.ts";
import { copyIndexFile } from "../../server/store/index/index-file.ts";
import { Database, releaseClosedDatabases } from "../../server/store/sqlite.ts";
import type { Suite } from "./labels.ts";

const SILENT: Logger = { info() {}, warn() {}, error() {} };

/** Keeps a copy of the index at each of the suite's commits in `keep`, unless all are there already. */
export async function takeSnapshots(suite: Suite, keep: string): Promise<void> {
  const missing = suite.steps.filter(({ commit }) => !existsSync(snapshotPath(suite, commit, keep)));
  if (!missing[0]) return;
  const work = join(keep, `${suite.repository}.work`);
  const folder = join(work, "checkout");
  const indexDir = join(work, "index");
  const root = join(folder, suite.root);
  mkdirSync(indexDir, { recursive: true });
  for (const { commit } of missing) {
    suite.clone.export(commit, folder);
    const workers = new WorkerPool(SILENT);
    const project = await Project.open({ root, indexDir, workers, settings: settingsSchema.parse({}), log: SILENT });
    try {
      await (await project.index({ folder: root, options: {} })).done;
      await copyIndexFile(indexFileIn(indexDir), snapshotPath(suite, commit, keep));
    } finally {
      await project.close();
      await releaseClosedDatabases();
      await workers.close();
    }
  }
  rmSync(work, { recursive: true });
}

export function openSnapshot(suite: Suite, commit: string, keep: string): IndexDatabase {
  return new IndexDatabase(new Database(snapshotPath(suite, commit, keep)), new ProjectPaths(join("/", suite.root)));
}

function snapshotPath({ repository, scope }: Suite, commit: string, keep: string): string {
  return join(keep, `${repository}.${scope}.${commit}.db`);
}
