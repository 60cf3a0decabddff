import { join } from "node:path";
import { onTestFinished } from "vitest";
import { type Settings, settingsSchema } from "../../server/config/settings.ts";
import { createLogger } from "../../server/daemon/logger.ts";
import type { WorkerPool } from "../../server/indexing/worker/worker-pool.ts";
import { stateFolderOf } from "../../server/platform/paths.ts";
import { Project } from "../../server/projects/project.ts";
import type { FolderOptions } from "../../server/protocol/indexing.ts";
import { DEFAULT_QUERY, type QueryRequest } from "../../server/protocol/search.ts";
import { releaseClosedDatabases } from "../../server/store/sqlite.ts";
import { sharedWorkers } from "./parsers.ts";
import { createRepository, type Files } from "./repository.ts";

/** A real project, open in this process. */
export class TestProject {
  readonly logLines: string[] = [];
  project!: Project;

  constructor(
    readonly root: string,
    private readonly settings: Partial<Settings> = {},
    private readonly workers = sharedWorkers,
  ) {}

  get indexFile(): string {
    return join(stateFolderOf(this.root), "index.db");
  }

  async open(): Promise<this> {
    const log = createLogger((line) => this.logLines.push(line), []);
    const index_wait_seconds = Number(process.env.BRAIN_INDEX_WAIT_SECONDS);
    const settings = settingsSchema.parse({ index_wait_seconds, ...this.settings });
    this.project = await Project.open({
      root: this.root,
      indexDir: stateFolderOf(this.root),
      settings,
      workers: this.workers,
      log,
    });
    return this;
  }

  /** As a daemon does. A test's end leaves the files to the next collection, since forcing one costs more than most tests. */
  async close(): Promise<void> {
    await this.project.close();
    await releaseClosedDatabases();
  }

  async index(options: Partial<FolderOptions> = {}, folder = this.root) {
    return (await this.project.index({ folder, options })).done;
  }

  async search(query: string, request: Partial<QueryRequest> = {}) {
    return (await this.project.query(queryOf({ query, ...request }))).results;
  }

  /** The path of each result, best first. */
  async ranked(query: string, request: Partial<QueryRequest> = {}): Promise<string[]> {
    return (await this.search(query, request)).map(({ metadata }) => metadata.path);
  }

  /** The files that hold the word, in path order. */
  async filesWith(word: string): Promise<string[]> {
    const results = await this.search(word, { mode: "bm25", top_k: 50 });
    return [...new Set(results.map(({ metadata }) => metadata.path))].sort();
  }

  /** Every indexed file's text, by path, after the read barrier. */
  contents(): Promise<Record<string, string | undefined>> {
    return this.project.read(({ database }) =>
      Object.fromEntries(
        [...database.files.indexed.values()].map(({ path, id }) => [path, database.content(id)?.text]),
      ),
    );
  }

  async paths(): Promise<string[]> {
    return Object.keys(await this.contents()).sort();
  }
}

/** A project that is closed when the running test ends. */
export async function openProject(
  root: string,
  settings: Partial<Settings> = {},
  workers?: WorkerPool,
): Promise<TestProject> {
  const opened = await new TestProject(root, settings, workers).open();
  onTestFinished(() => opened.project.close());
  return opened;
}

export async function indexedProject(files: Files, settings: Partial<Settings> = {}) {
  const repository = createRepository(files);
  const brain = await openProject(repository.root, settings);
  await brain.index();
  return { repository, brain };
}

export function queryOf(fields: Partial<QueryRequest> & { query: string }): QueryRequest {
  return { ...DEFAULT_QUERY, ...fields };
}
