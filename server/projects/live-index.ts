import { join } from "node:path";
import type { Settings } from "../config/settings.ts";
import { LinkedGraph } from "../graph/links/linked-graph.ts";
import { Indexer } from "../indexing/indexer.ts";
import { type Progress, percentOf } from "../indexing/progress.ts";
import { Backlog } from "../indexing/remote/backlog.ts";
import { EmbeddingWork, SummaryWork } from "../indexing/remote/model-work.ts";
import { finishesBy } from "../indexing/serial-task.ts";
import { READER_VERSION } from "../indexing/version.ts";
import type { WorkerPool } from "../indexing/worker/worker-pool.ts";
import { FileLinks } from "../navigation/map/file-links.ts";
import { messageOf } from "../platform/errors.ts";
import type { Logger } from "../platform/logger.ts";
import type { ProjectPaths } from "../platform/project-paths.ts";
import { readStateFile } from "../platform/state-file.ts";
import type { Folder } from "../protocol/indexing.ts";
import type { QueryRequest } from "../protocol/search.ts";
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
import { answerEarly } from "./early/answer-early.ts";
import { type Likeliest, readLikeliest } from "./early/likeliest-files.ts";
import { type Freshness, type IndexParts, WHOLE } from "./index-view.ts";

export interface LiveIndexOptions {
  indexDir: string;
  paths: ProjectPaths;
  settings: Settings;
  models: Models;
  cache: ModelCache;
  team: Team | null;
  workers: WorkerPool;
  log: Logger;
}

export interface FreshenOptions {
  /** What `plan` resolved to. */
  isPlanned: boolean;
  waits?: boolean;
  withVectors?: boolean;
}

const STATUS_WAIT_MS = 500;
/** So much is read in about a second, which is no longer than it takes to find what a question needs. */
const LITTLE_BYTES = 2_000_000;
/** Of `index_wait_seconds`, the share for which a question simply waits for that little. */
const SHARE_FOR_LITTLE = 0.25;
/** A ranking of all files is better than one of the likeliest, and worth a few seconds. */
const WORTH_WAITING_BYTES = 6_000_000;

export function indexFileIn(indexDir: string): string {
  return join(indexDir, "index.db");
}

/** index.db and all that keeps it current. It is derived from the files, so it can be thrown away as a whole. */
export class LiveIndex {
  readonly database: IndexDatabase;
  readonly searchStore: SearchStore;
  readonly parts: IndexParts;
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
    const { indexDir, paths, settings, models, cache, team, workers, log } = options;
    const waitMs = settings.index_wait_seconds * 1000;
    this.waitMs = waitMs;
    this.database = index;
    this.searchStore = new SqliteSearchStore(index);
    const { code, files } = index;
    const readDisk = (path: string): string | null => smallText(paths.absolute(path));
    const calls = new LinkedGraph(
      { code, paths: () => [...files.indexed.keys()], describe: (path) => files.indexed.get(path) },
      readDisk,
    );
    this.parts = { paths, code, files, calls, links: new FileLinks(code, calls), readDisk };
    this.indexer = new Indexer({
      ...{ index, paths, settings, log, indexDir, workers },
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

  /** Resolves to whether every finished write is now in the index or in its queue. It waits for those that are little. */
  async plan(): Promise<boolean> {
    const { indexer, waitMs } = this;
    const release = indexer.queue.hold();
    if (!(await finishesBy(indexer.planned(), performance.now() + waitMs).finally(release))) return false;
    const { queue, busySince } = indexer;
    queue.throwIfFailed();
    if (busySince !== null && queue.holdsLessThan(LITTLE_BYTES)) {
      await finishesBy(queue.written(), busySince + SHARE_FOR_LITTLE * waitMs);
    }
    return true;
  }

  /** After `plan`. Undefined unless files wait to be indexed, and the question can be answered whole ahead of them. */
  async answerEarly<Result>(
    ask: (index: IndexParts) => Result | Promise<Result>,
  ): Promise<{ result: Result } | undefined> {
    const { queue } = this.indexer;
    if (queue.unread.size === 0) return undefined;
    return answerEarly(ask, { index: this.parts, queue, deadline: performance.now() + this.waitMs });
  }

  /** After `plan`. Undefined if so little was left that the search waited for all of it. */
  async readLikeliest(request: QueryRequest): Promise<Likeliest | undefined> {
    const { queue, busySince } = this.indexer;
    if (this.waitMs === 0 || busySince === null) return undefined;
    const isWorthWaiting = queue.holdsLessThan(WORTH_WAITING_BYTES);
    if (isWorthWaiting && (await finishesBy(queue.written(), busySince + this.waitMs))) return undefined;
    return readLikeliest(request, { queue, root: this.parts.paths.root, deadline: performance.now() + this.waitMs });
  }

  /** After `plan`. Waits for the rest of the queue; during a long run, only for that run's first seconds. */
  async freshen({ isPlanned, waits = true, withVectors = false }: FreshenOptions): Promise<Freshness> {
    const { queue, busySince } = this.indexer;
    const deadline = waits ? (busySince ?? performance.now()) + this.waitMs : 0;
    let complete = isPlanned && (await finishesBy(queue.written(), deadline));
    if (!complete) queue.dropOutdated();
    if (complete && withVectors && this.embeddings) {
      const vectorsDeadline = Math.min(deadline, (this.embeddings.busySince ?? performance.now()) + this.waitMs);
      complete = await finishesBy(this.embeddings.runIfUp(), vectorsDeadline);
    }
    return complete ? WHOLE : { partial: true, progress_percent: Math.min(99, percentOf(this.progress)) };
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
    this.parts.calls.dropCaches();
    this.database.dropCaches();
  }

  async close(): Promise<void> {
    await Promise.all([this.indexer.close(), this.embeddings?.close(), this.summaries?.close(), this.mirror?.close()]);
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
