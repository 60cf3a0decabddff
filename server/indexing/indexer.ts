import { join, posix } from "node:path";
import type { Settings } from "../config/settings.ts";
import { languageById } from "../languages/registry.ts";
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
import type { IndexedEntry } from "../store/index/file-catalogue.ts";
import type { IndexDatabase } from "../store/index/index-database.ts";
import { explainWriteFailure } from "../store/index/index-file.ts";
import type { SymbolFact } from "../syntax/facts.ts";
import { applyPlan } from "./apply-plan.ts";
import { FailedReads } from "./failed-reads.ts";
import { FolderSet } from "./folder-set.ts";
import { isInScopes, type Plan, type PlanRequest, planChanges, removalOf } from "./plan.ts";
import { type Progress, STAGES } from "./progress.ts";
import { SerialTask } from "./serial-task.ts";
import { type Stated, Surroundings, speaksForOthers } from "./surroundings.ts";
import { RULE_FILE_NAMES } from "./walk/listers.ts";
import { stampOf, statOf } from "./walk/stamps.ts";
import { Watcher } from "./watcher.ts";
import type { FileTask } from "./worker/read-file.ts";
import { WorkerPool } from "./worker/worker-pool.ts";

interface IndexerOptions {
  index: IndexDatabase;
  paths: ProjectPaths;
  settings: Settings;
  log: Logger;
  indexDir: string;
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
/** For a text that is only parsed: the largest chunks cost the least. */
export interface ParsedText {
  language: string | null;
  /** With its secrets masked. */
  text: string;
  textStart: number | null;
  outline: FileOutline;
}

const PARSING_OPTIONS: FolderOptions = {
  ...{ recursive: true, include_code: true, generate_summaries: false },
  ...{ chunk_size: 100_000, chunk_overlap: 0, code_chunk_strategy: "text_based" },
  ...{ supported_languages: null, include_patterns: null, exclude_patterns: null },
};

/** Keeps the index equal to the disk. */
export class Indexer {
  folders: FolderSet;
  progress: Progress | null = null;
  /** Why the last run failed. Reads fail too until one succeeds, rather than answer from an old index. */
  failure: string | null = null;
  private dirty: Set<string> | "everything" = "everything";
  private forced = new Set<string>();
  private lastScanMs = 0;
  private eagerTimer: NodeJS.Timeout | undefined;
  private readonly watcher: Watcher;
  private readonly workers: WorkerPool;
  private readonly failedReads: FailedReads;
  private readonly closing = new AbortController();
  private readonly barrier = new SerialTask(() => this.collectChanges());
  private readonly runs = new SerialTask(() => this.runOnce());

  constructor(private readonly options: IndexerOptions) {
    this.watcher = new Watcher(join(options.indexDir, "cookies"), (path) => this.noteChange(path));
    this.workers = new WorkerPool(options.log, { rehearsal: () => this.rehearsal() });
    this.folders = new FolderSet([], options.settings, this.watcher);
    const { index, paths, log } = options;
    this.failedReads = new FailedReads({
      log,
      hasAny: () => index.files.failed.size > 0,
      plan: async () => {
        const failed = new Set([...index.files.failed].map((path) => paths.absolute(path)));
        return (await this.plan({ scopes: failed, forced: failed })).reads;
      },
      reindex: (healed) => {
        for (const path of healed) {
          this.forced.add(path);
          this.noteChange(path);
        }
        return this.runs.run();
      },
    });
  }

  /** When the run under way began, by `performance.now()`. */
  get busySince(): number | null {
    return this.runs.startedAt;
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
    await this.runs.run();
    if (hadFailed) await this.failedReads.retry();
  }

  /** The read barrier: resolves once the index holds every write that had finished when it was called. */
  async catchUp(): Promise<void> {
    await this.barrier.run();
    await this.runs.run();
  }

  /** Whether what is stored of a file, or its absence, is what the disk has. */
  isCurrent(path: string): boolean {
    const { index, paths } = this.options;
    const stored = index.files.versionOf(path)?.stamp ?? "absent";
    return stored === stampOf(paths.absolute(path));
  }

  /**
   * Takes out the files that have been changed or deleted during the run under way, for a read that cannot wait for its
   * end. They stay dirty, so the next run reads them.
   */
  dropOutdated(): void {
    const { index } = this.options;
    const { dirty } = this;
    if (dirty !== "everything" && dirty.size === 0) return;
    const isOutdated = ({ path, absolutePath }: IndexedEntry): boolean => {
      // With no event to go by, another stamp may be a copy's, whose text is the same.
      if (dirty === "everything") return !statOf(absolutePath);
      return isInScopes(dirty, absolutePath) && !this.isCurrent(path);
    };
    const outdated = [...index.files.indexed.values()].filter(isOutdated);
    if (outdated.length > 0) index.apply(outdated.map(({ path }) => removalOf(path)));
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
    const outcome = await this.workers.read({
      ...{ absolutePath: path, path, folderPath: path, text, options: PARSING_OPTIONS, stated },
      ...{ maxSize: this.options.settings.max_file_size, knownHash: null, withVectors: false, withSyntax: true },
    });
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
    await Promise.all([this.workers.close(), this.failedReads.close()]);
    await this.runs.idle();
  }

  /** Reading a middling file in the project's main language. */
  private rehearsal(): FileTask | null {
    const { index, settings, withVectors } = this.options;
    const code = [...index.files.indexed.values()].filter((file) => file.sourceType === "code" && !file.generated);
    const byLanguage = groupBy(code, ({ language }) => (languageById(language) ? language : null));
    const [files = []] = best([...byLanguage.values()], 1, ({ length }) => length);
    const file = files.sort((a, b) => a.termCount - b.termCount)[files.length >> 1];
    const options = file && this.folders.ownerOf(file.absolutePath)?.folder.options;
    if (!file || !options) return null;
    const { path, absolutePath } = file;
    const reading = { maxSize: settings.max_file_size, knownHash: null, withVectors, withSyntax: true };
    return { path, absolutePath, folderPath: path, options, ...reading };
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
      this.runs.run().catch(() => {});
    }, EAGER_DELAY_MS).unref();
  }

  private async runOnce(): Promise<void> {
    this.closing.signal.throwIfAborted();
    const { folders, dirty, forced } = this;
    if (folders.all.length === 0) return;
    const scopes = dirty === "everything" ? dirty : new Set([...dirty, ...folders.unobserved()]);
    if (scopes !== "everything" && scopes.size === 0) return;
    this.dirty = new Set();
    this.forced = new Set();

    const { log } = this.options;
    const started = performance.now();
    try {
      if (scopes === "everything") this.progress = { stage: STAGES.scanning, done: 0, total: 0 };
      const plan = await this.plan({ scopes, forced });
      if (scopes === "everything") this.lastScanMs = performance.now() - started;
      if (plan.reads.length + plan.withoutReading.length > 0) await this.apply(plan, started);
      this.failure = null;
    } catch (error) {
      this.dirty = "everything";
      this.failure = messageOf(explainWriteFailure(error, this.options.indexDir));
      if (!this.closing.signal.aborted) log.error("indexing_failed", { error: this.failure });
      throw error;
    } finally {
      this.progress = null;
      this.failedReads.schedule();
    }
  }

  private plan(request: PlanRequest): Promise<Plan> {
    const { index, paths, settings } = this.options;
    return planChanges({ folders: this.folders, catalogue: index.files, paths, settings }, request);
  }

  private async apply(plan: Plan, started: number): Promise<void> {
    const { index, withVectors, log, onChanged } = this.options;
    const onProgress = (progress: Progress): void => {
      this.progress = progress;
    };
    onProgress({ stage: STAGES.reading, done: 0, total: plan.reads.length + plan.withoutReading.length });
    await applyPlan(plan, { index, workers: this.workers, withVectors, signal: this.closing.signal, onProgress });
    if (plan.reads.length >= LARGE_RUN_FILES || index.isWasteful) await index.compact();
    for (const { path } of plan.reads) {
      const warning = (index.files.indexed.get(path) ?? index.files.skipped.get(path))?.warning;
      if (warning) log.warn("file_problem", { path, warning });
    }
    const ms = Math.round(performance.now() - started);
    log.info("indexed", { read: plan.reads.length, removed_or_skipped: plan.withoutReading.length, ms });
    onChanged();
  }
}
