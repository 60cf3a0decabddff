import { type ChildProcess, fork } from "node:child_process";
import { ALLOCATOR_SETTING, nodeFlagsForLimits } from "../../platform/system.ts";
import type { FileOutcome } from "../../store/file-change.ts";
import type { FileTask, PoolMessage, WorkerMessage } from "./read-file.ts";

export interface WorkerOptions {
  script: string;
  /** How long a small file may take before those behind it go to another worker. */
  stallMs: number;
  /** How long it may take before the worker counts as hung. */
  timeoutMs: number;
}

export interface Assignment {
  task: FileTask;
  /** How many workers have died while it was their first. */
  deaths: number;
  resolve(outcome: FileOutcome): void;
  reject(error: Error): void;
}

export interface WorkerExit {
  /** The first of these was being read. */
  unfinished: Assignment[];
  everStarted: boolean;
  cause: string;
}

const HEAP_FLAGS = ["--max-old-space-size=1024", "--min-semi-space-size=16", "--max-semi-space-size=16"];
/** WebAssembly that is compiled before `SyntaxReader` turns the optimiser off can still be optimised later. */
const COMPILE_AT_ONCE = "--no-wasm-lazy-compilation";
/**
 * Each worker optimises the same code, on cores that the others need. With little inlining, and more patience before
 * optimising, that takes a third as long, which outweighs the slower code. Later versions of V8 have no `--interrupt-budget`.
 */
const OPTIMISER_FLAGS = [
  "--max-inlined-bytecode-size=60",
  ...(process.versions.v8.startsWith("11.") ? ["--interrupt-budget=1000000"] : []),
];
/** A file that is merely large is read several times as fast. */
const SLOWEST_BYTES_PER_MS = 300;
const STDERR_KEPT = 2000;

/** One child process that reads files, in the order given. */
export class WorkerProcess {
  private readonly child: ChildProcess;
  private readonly assignments: Assignment[] = [];
  /** Its first file took so long that the others were handed back, and it has not yet said that it dropped them. */
  isStalled = false;
  private started = false;
  private stderr = "";
  private watchdog: NodeJS.Timeout | undefined;
  readonly exited: Promise<WorkerExit>;

  constructor(
    private readonly options: WorkerOptions,
    private readonly onChange: (handedBack: Assignment[]) => void,
  ) {
    this.child = fork(options.script, [], {
      execArgv: [...HEAP_FLAGS, ...OPTIMISER_FLAGS, COMPILE_AT_ONCE, ...nodeFlagsForLimits()],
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
      else if (message === "dropped") this.isStalled = false;
      else this.assignments.shift()?.resolve(message);
      // It may not have begun even the first.
      const dropped = message === "dropped" ? this.assignments.splice(0) : [];
      if (!this.isStalled) this.resetWatchdog();
      onChange(dropped);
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

  get bytes(): number {
    return this.assignments.reduce((sum, { task }) => sum + (task.size ?? 0), 0);
  }

  assign(assignment: Assignment): void {
    if (this.assignments.push(assignment) === 1) this.resetWatchdog();
    this.send(assignment.task);
  }

  kill(): void {
    this.child.kill("SIGKILL");
  }

  /** If the child has died, `exited` hands its assignments back. */
  private send(message: PoolMessage): void {
    this.child.send?.(message, () => {});
  }

  private resetWatchdog(): void {
    clearTimeout(this.watchdog);
    if (this.load === 0) return;
    const { stallMs, timeoutMs } = this.options;
    const patience = Math.min(timeoutMs, stallMs + (this.assignments[0]?.task.size ?? 0) / SLOWEST_BYTES_PER_MS);
    this.watchdog = this.started
      ? setTimeout(() => this.stall(timeoutMs - patience), patience)
      : setTimeout(() => this.kill(), timeoutMs);
  }

  /** The worker is kept. On a busy machine, loading a grammar is enough to stall, and a new worker would load it again. */
  private stall(msUntilHung: number): void {
    this.watchdog = setTimeout(() => this.kill(), msUntilHung);
    this.isStalled = true;
    this.send("drop");
    this.onChange(this.assignments.splice(1));
  }
}
