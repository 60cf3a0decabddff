import { type ChildProcess, fork } from "node:child_process";
import { availableParallelism } from "node:os";
import { BrainError } from "../../platform/errors.ts";
import { entryPoint } from "../../platform/installation.ts";
import type { Logger } from "../../platform/logger.ts";
import { ALLOCATOR_SETTING, nodeFlagsForLimits } from "../../platform/system.ts";
import type { FileOutcome } from "../../store/file-change.ts";
import { OVER_MEMORY_CAP } from "../documents/memory-cap.ts";
import type { FileTask, WorkerMessage } from "./read-file.ts";

const MAX_WORKERS = Math.min(availableParallelism(), 6);
/** A worker takes this many files ahead, to stay busy while the daemon writes. Another starts only past that. */
const FILES_PER_WORKER = 32;
const FILE_TIMEOUT_MS = 60_000;
/** Long enough to serve a run of edits warm; after it, the parsers' memory goes back to the system. */
const IDLE_MS = 45_000;

/** Reads files in child processes, so that a parser that crashes or hangs costs one file's syntax and no more. */
export class WorkerPool {
  /** How many reads keep every worker busy. */
  readonly capacity = MAX_WORKERS * FILES_PER_WORKER;
  private readonly workers = new Set<WorkerProcess>();
  private readonly waiting: Assignment[] = [];
  private idleTimer: NodeJS.Timeout | undefined;
  private closed = false;

  constructor(
    private readonly log: Logger,
    private readonly options: Partial<WorkerOptions> = {},
  ) {}

  /** Rejects only if no worker can be started, or the pool is closed. */
  read(task: FileTask): Promise<FileOutcome> {
    return new Promise((resolve, reject) => {
      this.waiting.push({ task, resolve, reject });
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
      this.idleTimer = setTimeout(() => this.stopWorkers(), IDLE_MS).unref();
    }
  }

  private workerWithRoom(): WorkerProcess | undefined {
    const [leastBusy] = [...this.workers].sort((a, b) => a.load - b.load);
    if (leastBusy && leastBusy.load < FILES_PER_WORKER) return leastBusy;
    if (this.workers.size >= MAX_WORKERS) return undefined;
    const script = this.options.script ?? entryPoint("indexing-worker");
    const worker = new WorkerProcess({ timeoutMs: FILE_TIMEOUT_MS, ...this.options, script }, () => this.dispatch());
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
    if (!everStarted) {
      const error = new BrainError("unavailable", `The indexing worker cannot start: ${cause}. Run \`brain doctor\`.`);
      for (const { reject } of [...unfinished, ...this.waiting.splice(0)]) reject(error);
      return;
    }
    const { task } = current;
    this.log.warn("worker_died", { path: task.path, with_syntax: task.withSyntax, cause });
    this.waiting.unshift(...queued);
    if (task.withSyntax && !cause.includes(OVER_MEMORY_CAP))
      this.waiting.unshift({ ...current, task: { ...task, withSyntax: false } });
    else current.resolve(outcomeOfCrash(cause));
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
  return { kind: "skipped", reason: "unreadable", warning: "Reading it crashed or hung. See `brain logs`." };
}

interface WorkerOptions {
  script: string;
  /** How long one file may take before the worker counts as hung. */
  timeoutMs: number;
}

interface Assignment {
  task: FileTask;
  resolve(outcome: FileOutcome): void;
  reject(error: Error): void;
}

interface WorkerExit {
  /** The first of these was being read. */
  unfinished: Assignment[];
  everStarted: boolean;
  cause: string;
}

const HEAP_FLAGS = ["--max-old-space-size=1024", "--min-semi-space-size=16", "--max-semi-space-size=32"];
/** WebAssembly that is compiled before `SyntaxReader` turns the optimiser off can still be optimised later. */
const COMPILE_AT_ONCE = "--no-wasm-lazy-compilation";
const STDERR_KEPT = 2000;

/** One child process that reads files, in the order given. */
class WorkerProcess {
  private readonly child: ChildProcess;
  private readonly assignments: Assignment[] = [];
  private started = false;
  private stderr = "";
  private watchdog: NodeJS.Timeout | undefined;
  readonly exited: Promise<WorkerExit>;

  constructor(
    private readonly options: WorkerOptions,
    onAnswer: () => void,
  ) {
    this.child = fork(options.script, [], {
      execArgv: [...HEAP_FLAGS, COMPILE_AT_ONCE, ...nodeFlagsForLimits()],
      // The setting that keeps the daemon small only slows a process that ends when it is idle.
      env: { ...process.env, [ALLOCATOR_SETTING.name]: undefined },
      serialization: "advanced",
      stdio: ["ignore", "ignore", "pipe", "ipc"],
    });
    this.child.stderr?.on("data", (data: Buffer) => {
      this.stderr = `${this.stderr}${data}`.slice(0, STDERR_KEPT);
    });
    this.child.on("message", (message: WorkerMessage) => {
      if (message === "ready") this.started = true;
      else this.assignments.shift()?.resolve(message);
      this.resetWatchdog();
      onAnswer();
    });
    this.exited = new Promise((resolve) => {
      const finish = (cause: string): void => {
        clearTimeout(this.watchdog);
        resolve({ unfinished: this.assignments.splice(0), everStarted: this.started, cause });
      };
      this.child.on("error", (error) => finish(error.message));
      this.child.on("close", (code, signal) => finish(this.stderr.trim() || `exit ${signal ?? code}`));
    });
  }

  get load(): number {
    return this.assignments.length;
  }

  assign(assignment: Assignment): void {
    if (this.assignments.push(assignment) === 1) this.resetWatchdog();
    // If the child has died, `exited` hands the assignment back.
    this.child.send?.(assignment.task, () => {});
  }

  kill(): void {
    this.child.kill("SIGKILL");
  }

  private resetWatchdog(): void {
    clearTimeout(this.watchdog);
    if (this.load > 0) this.watchdog = setTimeout(() => this.kill(), this.options.timeoutMs);
  }
}
