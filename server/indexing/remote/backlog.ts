import { setImmediate as yieldToEvents } from "node:timers/promises";
import { messageOf } from "../../platform/errors.ts";
import type { Logger } from "../../platform/logger.ts";
import type { Progress } from "../progress.ts";
import { SerialTask } from "../serial-task.ts";

/** Work on indexed files that depends on a service. */
export interface RemoteWork {
  readonly stage: string;
  /** The ids of the files that still need it, in groups that are done and stored together. */
  pending(): number[][];
  perform(fileIds: number[], signal: AbortSignal): Promise<void>;
}

const FIRST_RETRY_MS = 2000;
const LAST_RETRY_MS = 60_000;

/** Works through what is pending, behind the index and without holding it up, and tries again after an outage. */
export class Backlog {
  progress: Progress | null = null;
  /** Why the last attempt failed; null once one has succeeded. */
  failure: string | null = null;
  private retryMs = FIRST_RETRY_MS;
  private retryTimer: NodeJS.Timeout | undefined;
  private readonly closing = new AbortController();
  private readonly runs = new SerialTask(() => this.runOnce());

  constructor(
    private readonly work: RemoteWork,
    private readonly log: Logger,
  ) {}

  get busySince(): number | null {
    return this.runs.startedAt;
  }

  /** Resolves when nothing is pending, or the attempt has failed. */
  run(): Promise<void> {
    return this.runs.run();
  }

  /** Like `run`, but leaves a service that is down alone until its next retry. */
  async runIfUp(): Promise<void> {
    if (this.failure === null) await this.run();
  }

  async close(): Promise<void> {
    this.closing.abort();
    clearTimeout(this.retryTimer);
    await this.runs.idle();
  }

  private async runOnce(): Promise<void> {
    const { signal } = this.closing;
    if (signal.aborted) return;
    clearTimeout(this.retryTimer);
    try {
      const groups = this.work.pending();
      const total = groups.flat().length;
      let done = 0;
      for (const group of groups) {
        this.progress = { stage: this.work.stage, done, total };
        await this.work.perform(group, signal);
        // Answers from the cache come without a wait, and would keep searches out until the last of them.
        await yieldToEvents();
        signal.throwIfAborted();
        done += group.length;
      }
      this.failure = null;
      this.retryMs = FIRST_RETRY_MS;
    } catch (error) {
      this.failure = signal.aborted
        ? `${this.work.stage} was stopped. It resumes at the next start.`
        : messageOf(error);
      if (signal.aborted) return;
      this.log.warn("remote_work_failed", { stage: this.work.stage, error: this.failure, retry_ms: this.retryMs });
      this.retryTimer = setTimeout(() => this.run(), this.retryMs).unref();
      this.retryMs = Math.min(2 * this.retryMs, LAST_RETRY_MS);
    } finally {
      this.progress = null;
    }
  }
}
