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
/** Or fewer that are this large together, since a file that a question needs must wait for them. */
const BYTES_PER_WORKER = 200_000;
/** One death says little of the file: the worker may have been killed, or the machine short of memory. */
const TRIES_WITH_SYNTAX = 2;

interface PoolOptions extends WorkerOptions {
  /** After this long without a file, the workers leave. Each holds about 100 MB. */
  idleMs: number;
}

const DEFAULTS = { stallMs: 1000, timeoutMs: 60_000, idleMs: 10_000 };

/** Reads files in child processes, so that a parser that crashes or hangs costs one file's syntax and no more. */
export class WorkerPool {
  /** How many reads keep every worker busy. */
  readonly capacity = MAX_WORKERS * FILES_PER_WORKER;
  private readonly workers = new Set<WorkerProcess>();
  private readonly waiting: Assignment[] = [];
  private idleTimer: NodeJS.Timeout | undefined;
  private closed = false;
  private readonly options: Omit<PoolOptions, "script"> & Partial<PoolOptions>;

  constructor(
    private readonly log: Logger,
    options: Partial<PoolOptions> = {},
  ) {
    this.options = { ...DEFAULTS, ...options };
  }

  /** Rejects only if no worker can be started, or the pool is closed. */
  read(task: FileTask, { isUrgent = false } = {}): Promise<FileOutcome> {
    return new Promise((resolve, reject) => {
      const assignment = { task, deaths: 0, resolve, reject };
      if (isUrgent) this.waiting.unshift(assignment);
      else this.waiting.push(assignment);
      this.dispatch();
    });
  }

  /** Starts a worker ahead of the first file. */
  prepare(): void {
    if (!this.closed && this.workers.size === 0) this.startWorker();
    this.dispatch();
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
      this.idleTimer = setTimeout(() => this.stopWorkers(), this.options.idleMs).unref();
    }
  }

  /** A worker that is stuck on one file takes no more, and another may stand in for it until it is back. */
  private workerWithRoom(): WorkerProcess | undefined {
    const moving = [...this.workers].filter(({ isStalled }) => !isStalled).slice(0, MAX_WORKERS);
    const [leastBusy] = moving
      .filter(({ load, bytes }) => load < FILES_PER_WORKER && bytes < BYTES_PER_WORKER)
      .sort((a, b) => a.bytes - b.bytes || a.load - b.load);
    if (leastBusy) return leastBusy;
    return moving.length < MAX_WORKERS && this.workers.size < 2 * MAX_WORKERS ? this.startWorker() : undefined;
  }

  private startWorker(): WorkerProcess {
    const script = this.options.script ?? entryPoint("indexing-worker");
    const worker = new WorkerProcess({ ...this.options, script }, (handedBack) => {
      this.waiting.unshift(...handedBack);
      this.dispatch();
    });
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
