import { join } from "node:path";
import type { Settings } from "../config/settings.ts";
import { LinkedGraph } from "../graph/links/linked-graph.ts";
import { Indexer } from "../indexing/indexer.ts";
import { type Progress, percentOf } from "../indexing/progress.ts";
import { Backlog } from "../indexing/remote/backlog.ts";
import { EmbeddingWork, SummaryWork } from "../indexing/remote/model-work.ts";
import { finishesBy } from "../indexing/serial-task.ts";
import { READER_VERSION } from "../indexing/version.ts";
import type { CheckoutIndex } from "../navigation/checkout-index.ts";
import { FileLinks } from "../navigation/map/file-links.ts";
import { messageOf } from "../platform/errors.ts";
import type { Logger } from "../platform/logger.ts";
import type { ProjectPaths } from "../platform/project-paths.ts";
import { readStateFile } from "../platform/state-file.ts";
import type { Folder } from "../protocol/indexing.ts";
import { SearchQueue } from "../search/helper/search-queue.ts";
import type { Models } from "../search/models.ts";
import type { IndexedEntry } from "../store/index/file-catalogue.ts";
import { IndexDatabase } from "../store/index/index-database.ts";
import { deleteIndexFile, explainWriteFailure, isDamage, openIndexFile } from "../store/index/index-file.ts";
import { SqliteSearchStore } from "../store/index/sqlite-search-store.ts";
import type { ModelCache } from "../store/model-cache.ts";
import type { SearchStore } from "../store/search-store.ts";
import { Mirror } from "../team/mirror.ts";
import type { Team } from "../team/team.ts";
import { decodeText } from "../text/decode.ts";

export interface LiveIndexOptions {
  indexDir: string;
  paths: ProjectPaths;
  settings: Settings;
  models: Models;
  cache: ModelCache;
  team: Team | null;
  log: Logger;
}

/** Whether a read saw the whole project. */
export interface Freshness {
  partial: boolean;
  progress_percent: number;
}

const STATUS_WAIT_MS = 500;

export function indexFileIn(indexDir: string): string {
  return join(indexDir, "index.db");
}

export function checkoutIndexOf(paths: ProjectPaths, live: LiveIndex, { partial }: Freshness): CheckoutIndex {
  const { code, files } = live.database;
  return { paths, code, files, isPending: (path) => partial && !live.indexer.isCurrent(path) };
}

/** index.db and all that keeps it current. It is derived from the files, so it can be thrown away as a whole. */
export class LiveIndex {
  readonly database: IndexDatabase;
  readonly searchStore: SearchStore;
  readonly searches: SearchQueue;
  readonly calls: LinkedGraph;
  readonly links: FileLinks;
  readonly indexer: Indexer;
  readonly embeddings: Backlog | null;
  readonly summaries: Backlog | null;
  /** Null unless the store is PostgreSQL. */
  readonly mirror: Mirror | null;
  /** How long reads wait for one run of indexing before they answer from what is there. */
  private readonly waitMs: number;

  static async open(options: LiveIndexOptions): Promise<LiveIndex> {
    const { indexDir, paths, models, log } = options;
    // The workers compute the built-in vectors as they read a file, so another table means reading every file again.
    const version = [READER_VERSION, models.builtIn?.id ?? "remote"].join("/");
    const index = await openIndexFile(indexFileIn(indexDir), version, log, (db) => {
      const database = new IndexDatabase(db, paths);
      database.useEmbedder(models.embedderId);
      return database;
    });
    return new LiveIndex(options, index);
  }

  private constructor(options: LiveIndexOptions, index: IndexDatabase) {
    const { indexDir, paths, settings, models, cache, team, log } = options;
    const waitMs = settings.index_wait_seconds * 1000;
    this.waitMs = waitMs;
    this.database = index;
    this.searchStore = new SqliteSearchStore(index);
    this.searches = new SearchQueue(index, { indexFile: indexFileIn(indexDir), root: paths.root });
    const files = { code: index.code, indexed: () => index.files.indexed };
    this.calls = new LinkedGraph(files, (path) => smallText(paths.absolute(path)));
    this.links = new FileLinks(index.code, this.calls);
    this.indexer = new Indexer({
      ...{ index, paths, settings, log, indexDir },
      withVectors: models.builtIn !== null,
      onChanged: () => {
        void this.embeddings?.runIfUp();
        void this.summaries?.runIfUp();
        this.mirror?.runSoon();
      },
    });

    const folderOf = (file: IndexedEntry): Folder | undefined =>
      this.indexer.folders.ownerOf(file.absolutePath)?.folder;
    const embedding = { index, cache, log, mayBeSent: (file: IndexedEntry) => !!folderOf(file)?.requested };
    const summarising = {
      ...embedding,
      mayBeSent: (file: IndexedEntry) => !!folderOf(file)?.options.generate_summaries,
    };
    this.embeddings = models.remote && new Backlog(new EmbeddingWork(models.remote, embedding), log);
    this.summaries =
      models.summariser && new Backlog(new SummaryWork(models.summariser, models.builtIn, summarising), log);

    const settled = async (): Promise<void> => {
      await this.indexer.catchUp();
      await Promise.all([this.embeddings?.runIfUp(), this.summaries?.runIfUp()]);
    };
    this.mirror =
      team &&
      new Mirror({ team, index, paths, format: READER_VERSION, embedder: models.embedderId, log, waitMs, settled });
  }

  get progress(): Progress | null {
    return (
      this.indexer.progress ?? this.embeddings?.progress ?? this.summaries?.progress ?? this.mirror?.progress ?? null
    );
  }

  /** Resolves when these folders are indexed and the remote models have answered or failed. */
  async cover(folders: Folder[], forced?: string): Promise<void> {
    await this.indexer.setFolders(folders, forced);
    await Promise.all([this.embeddings?.run(), this.summaries?.run()]);
    await this.mirror?.run();
  }

  /** Waits for the index to hold every finished write; during a long run, only for that run's first seconds. */
  async freshen({ withVectors }: { withVectors: boolean }): Promise<Freshness> {
    const deadline = (this.indexer.busySince ?? performance.now()) + this.waitMs;
    let complete = await finishesBy(this.indexer.catchUp(), deadline);
    if (!complete) this.indexer.dropOutdated();
    if (complete && withVectors && this.embeddings) {
      const vectorsDeadline = Math.min(deadline, (this.embeddings.busySince ?? performance.now()) + this.waitMs);
      complete = await finishesBy(this.embeddings.runIfUp(), vectorsDeadline);
    }
    return { partial: !complete, progress_percent: complete ? 100 : Math.min(99, percentOf(this.progress)) };
  }

  /** Gives a few edits the time to be indexed. A failure is left in the indexer, for status to report. */
  async settleBriefly(): Promise<void> {
    const deadline = (this.indexer.busySince ?? performance.now()) + STATUS_WAIT_MS;
    const caughtUp = this.indexer.catchUp().catch((error) => {
      if (isDamage(error)) throw error;
    });
    await finishesBy(caughtUp, deadline);
  }

  dropCaches(): void {
    this.calls.dropCaches();
    this.database.dropCaches();
  }

  async close(): Promise<void> {
    await Promise.all([this.indexer.close(), this.embeddings?.close(), this.summaries?.close(), this.mirror?.close()]);
    await this.searches.close();
    this.database.close();
  }
}

function smallText(path: string): string | null {
  try {
    const bytes = readStateFile(path);
    return bytes && (decodeText(bytes)?.text ?? null);
  } catch {
    return null;
  }
}

/** Holds a project's live index, and replaces it when it is reset or turns out to be damaged. */
export class RecoveringIndex {
  private folders: Folder[] = [];
  private replacing: Promise<void> | null = null;

  static async open(options: LiveIndexOptions): Promise<RecoveringIndex> {
    return new RecoveringIndex(options, await LiveIndex.open(options));
  }

  private constructor(
    private readonly options: LiveIndexOptions,
    public current: LiveIndex,
  ) {}

  /** Resolves when exactly these folders are indexed. The files of `forced` are read again, changed or not. */
  cover(folders: Folder[], forced?: string): Promise<void> {
    this.folders = folders;
    return this.use((live) => live.cover(this.folders, forced));
  }

  /** Runs `work`, and once more if the index had to be replaced under it. */
  async use<Result>(work: (live: LiveIndex) => Result | Promise<Result>): Promise<Result> {
    if (this.replacing) await this.replacing;
    const live = this.current;
    try {
      return await work(live);
    } catch (error) {
      if (live === this.current && !this.replacing) {
        if (!isDamage(error)) throw explainWriteFailure(error, this.options.indexDir);
        this.options.log.warn("index_damaged", { error: messageOf(error), action: "rebuilding" });
        await this.replace();
      }
      await this.replacing;
      return work(this.current);
    }
  }

  async empty(): Promise<void> {
    this.folders = [];
    await this.replace();
  }

  async close(): Promise<void> {
    await this.replacing?.catch(() => {});
    await this.current.close();
  }

  private replace(): Promise<void> {
    this.replacing ??= this.rebuild().finally(() => {
      this.replacing = null;
    });
    return this.replacing;
  }

  /** If the file cannot be deleted, it is opened again as it is. */
  private async rebuild(): Promise<void> {
    await this.current.close();
    try {
      await deleteIndexFile(indexFileIn(this.options.indexDir));
    } finally {
      this.current = await LiveIndex.open(this.options);
      // A failure is kept by the indexer, and the next read meets it.
      this.current.cover(this.folders).catch(() => {});
    }
  }
}
