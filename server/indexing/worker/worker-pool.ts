import { availableParallelism } from "node:os";
import { BrainError } from "../../platform/errors.ts";
import { entryPoint } from "../../platform/installation.ts";
import type { Logger } from "../../platform/logger.ts";
import type { FileOutcome } from "../../store/file-change.ts";
import { OVER_MEMORY_CAP } from "../documents/memory-cap.ts";
import type { FileTask } from "./protocol.ts";
import { type Assignment, type WorkerDeath, type WorkerOptions, WorkerProcess } from "./worker-process.ts";

const MAX_WORKERS = Math.min(availableParallelism(), 6);
/** A worker takes this many files ahead, to stay busy while the daemon writes. Another starts only past that. */
const FILES_PER_WORKER = 32;
const PATIENCE_MS = 60_000;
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
    await this.dismiss();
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
      this.idleTimer = setTimeout(() => this.dismiss(), IDLE_MS).unref();
    }
  }

  private workerWithRoom(): WorkerProcess | undefined {
    const [leastBusy] = [...this.workers].sort((a, b) => a.load - b.load);
    if (leastBusy && leastBusy.load < FILES_PER_WORKER) return leastBusy;
    if (this.workers.size >= MAX_WORKERS) return undefined;
    const script = this.options.script ?? entryPoint("indexing-worker");
    const worker = new WorkerProcess({ patienceMs: PATIENCE_MS, ...this.options, script }, () => this.dispatch());
    this.workers.add(worker);
    void worker.exited.then((death) => {
      this.workers.delete(worker);
      this.recover(death);
      this.dispatch();
    });
    return worker;
  }

  private recover({ unfinished, everStarted, cause }: WorkerDeath): void {
    const [culprit, ...innocent] = unfinished;
    if (!culprit) return;
    if (this.closed) {
      this.waiting.push(...unfinished);
      return;
    }
    if (!everStarted) {
      const error = new BrainError("unavailable", `The indexing worker cannot start: ${cause}. Run \`brain doctor\`.`);
      for (const { reject } of [...unfinished, ...this.waiting.splice(0)]) reject(error);
      return;
    }
    const { task } = culprit;
    this.log.warn("worker_died", { path: task.path, with_syntax: task.withSyntax, cause });
    this.waiting.unshift(...innocent);
    if (task.withSyntax && !cause.includes(OVER_MEMORY_CAP))
      this.waiting.unshift({ ...culprit, task: { ...task, withSyntax: false } });
    else culprit.resolve(outcomeOfDeath(cause));
  }

  private async dismiss(): Promise<void> {
    const workers = [...this.workers];
    this.workers.clear();
    for (const worker of workers) worker.kill();
    await Promise.all(workers.map(({ exited }) => exited));
  }
}

function outcomeOfDeath(cause: string): FileOutcome {
  if (cause.includes(OVER_MEMORY_CAP)) return { kind: "skipped", reason: "too_large", warning: OVER_MEMORY_CAP };
  return { kind: "skipped", reason: "unreadable", warning: "Reading it crashed or hung. See `brain logs`." };
}
