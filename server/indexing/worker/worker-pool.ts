import { availableParallelism } from "node:os";
import { BrainError } from "../../platform/errors.ts";
import { entryPoint } from "../../platform/installation.ts";
import type { Logger } from "../../platform/logger.ts";
import type { FileOutcome } from "../../store/file-change.ts";
import { OVER_MEMORY_CAP } from "../documents/memory-cap.ts";
import type { FileTask } from "./read-file.ts";
import { type Assignment, type WorkerExit, type WorkerOptions, WorkerProcess } from "./worker-process.ts";

const MAX_WORKERS = Math.min(availableParallelism(), 6);
/** A worker takes this many files ahead, to stay busy while the daemon writes. Another starts only past that. */
const FILES_PER_WORKER = 32;
const FILE_TIMEOUT_MS = 60_000;
/** One death says little of the file: the worker may have been killed, or the machine short of memory. */
const TRIES_WITH_SYNTAX = 2;
/** A worker that has read more files than this holds on to memory, and is replaced once it is idle. */
const FILES_OF_LEAN_WORKER = 200;
/** Code that has run a few times is no longer interpreted. */
const REHEARSALS = 20;

interface PoolOptions extends WorkerOptions {
  /** After this long without a file, one lean worker stays. */
  idleMs: number;
  /** How long that one waits for the next edit, which would otherwise wait half a second for a parser to start. */
  standbyMs: number;
  /** A typical file. Reading it loads the grammar that the next edit is likeliest to need. */
  rehearsal(): FileTask | null;
}

const DEFAULTS = { timeoutMs: FILE_TIMEOUT_MS, idleMs: 10_000, standbyMs: 600_000, rehearsal: () => null };

/** Reads files in child processes, so that a parser that crashes or hangs costs one file's syntax and no more. */
export class WorkerPool {
  /** How many reads keep every worker busy. */
  readonly capacity = MAX_WORKERS * FILES_PER_WORKER;
  private readonly workers = new Set<WorkerProcess>();
  private readonly waiting: Assignment[] = [];
  private idleTimer: NodeJS.Timeout | undefined;
  private closed = false;
  private isOnStandby = false;
  private readonly options: Omit<PoolOptions, "script"> & Partial<PoolOptions>;

  constructor(
    private readonly log: Logger,
    options: Partial<PoolOptions> = {},
  ) {
    this.options = { ...DEFAULTS, ...options };
  }

  /** Rejects only if no worker can be started, or the pool is closed. */
  read(task: FileTask): Promise<FileOutcome> {
    this.isOnStandby = false;
    return new Promise((resolve, reject) => {
      this.waiting.push({ task, deaths: 0, resolve, reject });
      this.dispatch();
    });
  }

  async close(): Promise<void> {
    this.closed = true;
    await this.stopWorkers();
    this.dispatch();
  }

  private dispatch(): void {
    clearTimeout(this.idleTimer);
    if (this.closed) {
      for (const { reject } of this.waiting.splice(0)) reject(new BrainError("unavailable", "The index is closing."));
      return;
    }
    while (this.waiting.length > 0) {
      const worker = this.workerWithRoom();
      const assignment = worker && this.waiting.shift();
      if (!assignment) return;
      worker.assign(assignment);
    }
    if ([...this.workers].every(({ load }) => load === 0)) {
      const { idleMs, standbyMs } = this.options;
      this.idleTimer = this.isOnStandby
        ? setTimeout(() => this.stopWorkers(), standbyMs)
        : setTimeout(() => this.standBy(), idleMs);
      this.idleTimer.unref();
    }
  }

  private standBy(): void {
    const isLean =
      this.workers.size <= 1 && [...this.workers].every(({ filesRead }) => filesRead <= FILES_OF_LEAN_WORKER);
    if (!isLean) {
      void this.stopWorkers();
      const task = this.options.rehearsal();
      // Whatever goes wrong will go wrong again when a file is read in earnest.
      for (let round = 0; task && round < REHEARSALS; round++) this.read(task).catch(() => {});
    }
    this.isOnStandby = true;
    this.dispatch();
  }

  private workerWithRoom(): WorkerProcess | undefined {
    const [leastBusy] = [...this.workers].sort((a, b) => a.load - b.load);
    if (leastBusy && leastBusy.load < FILES_PER_WORKER) return leastBusy;
    if (this.workers.size >= MAX_WORKERS) return undefined;
    const script = this.options.script ?? entryPoint("indexing-worker");
    const worker = new WorkerProcess({ timeoutMs: this.options.timeoutMs, script }, () => this.dispatch());
    this.workers.add(worker);
    void worker.exited.then((exit) => {
      this.workers.delete(worker);
      this.recover(exit);
      this.dispatch();
    });
    return worker;
  }

  private recover({ unfinished, everStarted, cause }: WorkerExit): void {
    const [current, ...queued] = unfinished;
    if (!current) return;
    if (this.closed) {
      this.waiting.push(...unfinished);
      return;
    }
    const { task } = current;
    const deaths = current.deaths + 1;
    const withSyntax = deaths < TRIES_WITH_SYNTAX;
    if (!everStarted && !withSyntax) {
      const error = new BrainError("unavailable", `The indexing worker cannot start: ${cause}. Run \`brain doctor\`.`);
      for (const { reject } of [...unfinished, ...this.waiting.splice(0)]) reject(error);
      return;
    }
    this.log.warn("worker_died", { path: task.path, with_syntax: task.withSyntax, cause });
    this.waiting.unshift(...queued);
    if (!task.withSyntax || cause.includes(OVER_MEMORY_CAP)) current.resolve(outcomeOfCrash(cause));
    else this.waiting.unshift({ ...current, deaths, task: { ...task, withSyntax } });
  }

  private async stopWorkers(): Promise<void> {
    const workers = [...this.workers];
    this.workers.clear();
    for (const worker of workers) worker.kill();
    await Promise.all(workers.map(({ exited }) => exited));
  }
}

function outcomeOfCrash(cause: string): FileOutcome {
  if (cause.includes(OVER_MEMORY_CAP)) return { kind: "skipped", reason: "too_large", warning: OVER_MEMORY_CAP };
  return {
    kind: "skipped",
    reason: "unreadable",
    warning: "Reading it crashed or hung. See `brain logs`.",
    failed: true,
  };
}
