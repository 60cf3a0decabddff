import { join, posix } from "node:path";
import type { Settings } from "../config/settings.ts";
import { BrainError, messageOf } from "../platform/errors.ts";
import { groupBy } from "../platform/group-by.ts";
import type { Logger } from "../platform/logger.ts";
import type { ProjectPaths } from "../platform/project-paths.ts";
import { EVENTS_ARE_ORDERED } from "../platform/system.ts";
import { best } from "../platform/top-k.ts";
import type { Folder, FolderOptions, IndexStatus } from "../protocol/indexing.ts";
import type { FileOutline } from "../store/code-index.ts";
import { unpack } from "../store/format/code-rows.ts";
import { unpackText } from "../store/format/packing.ts";
import type { IndexDatabase } from "../store/index/index-database.ts";
import { explainWriteFailure } from "../store/index/index-file.ts";
import type { SymbolFact } from "../syntax/facts.ts";
import { FailedReads } from "./failed-reads.ts";
import { FolderSet } from "./folder-set.ts";
import { type Plan, type PlanRequest, planChanges } from "./plan.ts";
import { type Progress, STAGES } from "./progress.ts";
import { ReadQueue } from "./read-queue.ts";
import { SerialTask } from "./serial-task.ts";
import { type Stated, Surroundings, speaksForOthers } from "./surroundings.ts";
import { RULE_FILE_NAMES } from "./walk/listers.ts";
import { stampOf } from "./walk/stamps.ts";
import { Watcher } from "./watcher.ts";
import type { WorkerPool } from "./worker/worker-pool.ts";

interface IndexerOptions {
  index: IndexDatabase;
  paths: ProjectPaths;
  settings: Settings;
  log: Logger;
  indexDir: string;
  workers: WorkerPool;
  /** Whether the workers compute vectors, as they do for the built-in embedder. */
  withVectors: boolean;
  /** Called after a run that changed the index. */
  onChanged(): void;
}

/** Edits are indexed this soon without a read asking for it, so that the next read rarely waits. */
const EAGER_DELAY_MS = 30;
const QUICK_SCAN_MS = 50;
const MAX_DIRTY_PATHS = 20_000;
const LARGE_RUN_FILES = 200;

export interface ParsedText {
  language: string | null;
  /** With its secrets masked. */
  text: string;
  textStart: number | null;
  outline: FileOutline;
}

/** For a text that is only parsed: the largest chunks cost the least. */
const PARSING_OPTIONS: FolderOptions = {
  ...{ recursive: true, include_code: true, generate_summaries: false },
  ...{ chunk_size: 100_000, chunk_overlap: 0, code_chunk_strategy: "text_based" },
  ...{ supported_languages: null, include_patterns: null, exclude_patterns: null },
};

/** Keeps the index equal to the disk. */
export class Indexer {
  folders: FolderSet;
  /** A new one takes its place after a failure. */
  queue: ReadQueue;
  /** Why the last run failed. Reads fail too until one succeeds, rather than answer from an old index. */
  failure: string | null = null;
  private dirty: Set<string> | "everything" = "everything";
  private forced = new Set<string>();
  private lastScanMs = 0;
  private isScanning = false;
  private queuedSince = 0;
  private compactions = 0;
  /** Each ends when its plan is written, and the index tidied. */
  private readonly runs = new Set<Promise<void>>();
  private eagerTimer: NodeJS.Timeout | undefined;
  private readonly watcher: Watcher;
  private readonly workers: WorkerPool;
  private readonly failedReads: FailedReads;
  private readonly closing = new AbortController();
  private readonly barrier = new SerialTask(() => this.collectChanges());
  private readonly plans = new SerialTask(() => this.planOnce());

  constructor(private readonly options: IndexerOptions) {
    this.watcher = new Watcher(join(options.indexDir, "cookies"), (path) => this.noteChange(path));
    this.workers = options.workers;
    this.queue = new ReadQueue(options);
    this.folders = new FolderSet([], options.settings, this.watcher);
    const { index, paths, log } = options;
    this.failedReads = new FailedReads({
      log,
      hasAny: () => index.files.failed.size > 0,
      plan: async () => {
        const failed = new Set([...index.files.failed].map((path) => paths.absolute(path)));
        return (await this.plan({ scopes: failed, forced: failed })).reads;
      },
      reindex: async (healed) => {
        for (const path of healed) {
          this.forced.add(path);
          this.noteChange(path);
        }
        await this.plans.run();
        await this.queue.written();
      },
    });
  }

  /** When the work under way began, by `performance.now()`. */
  get busySince(): number | null {
    return this.queue.progress ? this.queuedSince : this.plans.startedAt;
  }

  get progress(): Progress | null {
    if (this.queue.progress) return this.queue.progress;
    if (this.isScanning) return { stage: STAGES.scanning, done: 0, total: 0 };
    return this.compactions > 0 ? { stage: STAGES.reading, done: 1, total: 1 } : null;
  }

  get watching(): IndexStatus["watcher"] {
    if (this.folders.all.length === 0) return { state: "off", reason: null };
    return { state: this.watcher.failure ? "scanning" : "watching", reason: this.watcher.failure };
  }

  /** Resolves once the index covers exactly these folders. The files of `forced` are read again, changed or not. */
  async setFolders(folders: Folder[], forced?: string): Promise<void> {
    const hadFailed = this.options.index.files.failed.size > 0;
    this.watcher.unwatchAll();
    this.folders = new FolderSet(folders, this.options.settings, this.watcher);
    this.dirty = "everything";
    if (forced) this.forced.add(forced);
    await this.plans.run();
    await Promise.all(this.runs);
    this.queue.throwIfFailed();
    if (hadFailed) await this.failedReads.retry();
  }

  /** The read barrier: resolves once every write that had finished when it was called is in the index or in the queue. */
  async planned(): Promise<void> {
    await this.barrier.run();
    await this.plans.run();
  }

  /** Resolves once all of those are in the index. */
  async catchUp(): Promise<void> {
    await this.planned();
    await this.queue.written();
  }

  /** Whether what is stored of a file, or its absence, is what the disk has. */
  isCurrent(path: string): boolean {
    const { index, paths } = this.options;
    const stored = index.files.versionOf(path)?.stamp ?? "absent";
    return stored === stampOf(paths.absolute(path));
  }

  /** What a file would define if it had this text, as its last commit had. Nothing is stored. */
  async symbolsOfText(path: string, text: string): Promise<SymbolFact[]> {
    const { settings, paths } = this.options;
    const stated = new Surroundings(settings).of(paths.absolute(path), path);
    const { symbols = [], minorSymbols = [] } =
      (await this.parseText(path, text, stated, `the earlier text of ${path}`))?.outline ?? {};
    return [...symbols, ...minorSymbols];
  }

  /** Has a parser process read a text that is not indexed. Undefined if it is no code that can be read. */
  async parseText(path: string, text: string, stated?: Stated, subject = path): Promise<ParsedText | undefined> {
    const task = {
      ...{ absolutePath: path, path, folderPath: path, text, options: PARSING_OPTIONS, stated },
      ...{ maxSize: this.options.settings.max_file_size, knownHash: null, withVectors: false, withSyntax: true },
    };
    const outcome = await this.workers.read(task, { isUrgent: true });
    if (outcome.failed) {
      throw new BrainError(
        "unavailable",
        `The parser crashed or hung on ${subject}. Try again, or name a symbol of the project.`,
      );
    }
    if (outcome.kind !== "indexed" || !outcome.file.code.facts) return undefined;
    const { language, textStart, text: packed } = outcome.file;
    const outline = unpack<FileOutline>(new Uint8Array(outcome.file.code.facts.outline).buffer).content;
    return { language, textStart, text: unpackText(new Uint8Array(packed).buffer), outline };
  }

  async close(): Promise<void> {
    this.closing.abort();
    clearTimeout(this.eagerTimer);
    this.watcher.close();
    this.queue.fail(new BrainError("unavailable", "The index is closing."));
    await this.failedReads.close();
    await this.plans.idle();
    await Promise.allSettled(this.runs);
  }

  private async collectChanges(): Promise<void> {
    const complete = await this.watcher.catchUp();
    if (!complete || (!EVENTS_ARE_ORDERED && this.lastScanMs < QUICK_SCAN_MS)) this.dirty = "everything";
  }

  private noteChange(changed: string): void {
    const name = posix.basename(changed);
    const path = RULE_FILE_NAMES.has(name) || speaksForOthers(name) ? posix.dirname(changed) : changed;
    if (!this.folders.admits(path)) return;
    if (this.dirty !== "everything") {
      this.dirty.add(path);
      if (this.dirty.size > MAX_DIRTY_PATHS) this.dirty = "everything";
    }
    this.eagerTimer ??= setTimeout(() => {
      this.eagerTimer = undefined;
      // The failure is kept in `failure`, and the next read meets it again.
      this.plans.run().catch(() => {});
    }, EAGER_DELAY_MS).unref();
  }

  private async planOnce(): Promise<void> {
    this.closing.signal.throwIfAborted();
    if (this.queue.failure) {
      this.queue = new ReadQueue(this.options);
      this.dirty = "everything";
    }
    const { folders, dirty, forced, queue } = this;
    if (folders.all.length === 0) return;
    const scopes = dirty === "everything" ? dirty : new Set([...dirty, ...folders.unobserved()]);
    if (scopes !== "everything" && scopes.size === 0) return;
    this.dirty = new Set();
    this.forced = new Set();

    const started = performance.now();
    this.isScanning = scopes === "everything";
    try {
      // A parser takes about as long to start as a first listing does.
      if (this.options.index.files.indexed.size === 0 && this.isScanning) this.workers.prepare();
      const plan = await this.plan({ scopes, forced });
      if (this.isScanning) this.lastScanMs = performance.now() - started;
      if (!queue.progress) this.queuedSince = started;
      if (plan.reads.length >= LARGE_RUN_FILES) this.loadGrammarFor(plan);
      await queue.add(plan);
      const run = this.finishRun(plan, started).finally(() => this.runs.delete(run));
      this.runs.add(run);
      run.catch((error) => this.fail(queue, error));
    } catch (error) {
      this.fail(queue, error);
      throw error;
    } finally {
      this.isScanning = false;
    }
  }

  /** Has a parser ready for the commonest kind of file, while a first question is still looking for those that it needs. */
  private loadGrammarFor({ reads }: Plan): void {
    const byExtension = groupBy(reads, ({ path }) => path.slice(path.lastIndexOf(".")));
    const [[read] = []] = best([...byExtension.values()], 1, ({ length }) => length);
    // Whatever goes wrong will go wrong again when a file is read in earnest.
    if (read) this.parseText(read.path, "x", read.stated).catch(() => {});
  }

  private plan(request: PlanRequest): Promise<Plan> {
    const { index, paths, settings } = this.options;
    const context = { folders: this.folders, catalogue: index.files, unread: this.queue.unread, paths, settings };
    return planChanges(context, request);
  }

  private async finishRun({ reads, withoutReading }: Plan, started: number): Promise<void> {
    const { index, log, onChanged } = this.options;
    if (reads.length > 0) await this.queue.written();
    this.failure = null;
    this.failedReads.schedule();
    if (reads.length + withoutReading.length === 0) return;
    for (const { path } of reads) {
      const warning = (index.files.indexed.get(path) ?? index.files.skipped.get(path))?.warning;
      if (warning) log.warn("file_problem", { path, warning });
    }
    const ms = Math.round(performance.now() - started);
    log.info("indexed", { read: reads.length, removed_or_skipped: withoutReading.length, ms });
    onChanged();
    if (reads.length < LARGE_RUN_FILES && !index.isWasteful) return;
    this.compactions++;
    await index.compact().finally(() => this.compactions--);
  }

  private fail(queue: ReadQueue, error: unknown): void {
    queue.fail(error);
    if (queue !== this.queue || this.closing.signal.aborted) return;
    const message = messageOf(explainWriteFailure(error, this.options.indexDir));
    if (message !== this.failure) this.options.log.error("indexing_failed", { error: message });
    this.failure = message;
    this.failedReads.schedule();
  }
}
