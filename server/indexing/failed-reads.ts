import type { Logger } from "../platform/logger.ts";
import type { PlannedRead } from "./plan.ts";
import { SerialTask } from "./serial-task.ts";
import { WorkerPool } from "./worker/worker-pool.ts";

interface RetryOptions {
  log: Logger;
  hasAny(): boolean;
  /** A read of each file that has failed. */
  plan(): Promise<PlannedRead[]>;
  /** Has these files indexed again. The paths are absolute. */
  reindex(paths: string[]): Promise<void>;
}

const FIRST_WAIT_MS = 5000;
/** A file that fails for reasons of its own may cost a gigabyte and minutes each time. */
const WAIT_GROWTH = 4;
const LONGEST_WAIT_MS = 24 * 3600_000;

/**
 * Tries again the files whose reading crashed or hung, since that may have been the machine's doing. It has a parser of
 * its own and stores nothing, so a file that hangs every time holds up no edit and no answer.
 */
export class FailedReads {
  private waitMs = FIRST_WAIT_MS;
  private timer: NodeJS.Timeout | undefined;
  private isClosed = false;
  private readonly workers: WorkerPool;
  private readonly rounds = new SerialTask(() => this.retryEach());

  constructor(private readonly options: RetryOptions) {
    this.workers = new WorkerPool(options.log);
  }

  /** Keeps a retry scheduled for as long as some file has failed. */
  schedule(): void {
    if (this.isClosed || this.timer) return;
    if (!this.options.hasAny()) {
      this.waitMs = FIRST_WAIT_MS;
      return;
    }
    this.timer = setTimeout(async () => {
      await this.retry();
      this.waitMs = Math.min(WAIT_GROWTH * this.waitMs, LONGEST_WAIT_MS);
      this.timer = undefined;
      this.schedule();
    }, this.waitMs).unref();
  }

  /** Never rejects: what has not healed stays listed as failed. */
  retry(): Promise<void> {
    return this.rounds.run().catch(() => {});
  }

  async close(): Promise<void> {
    this.isClosed = true;
    clearTimeout(this.timer);
    await this.workers.close();
    await this.rounds.idle();
  }

  private async retryEach(): Promise<void> {
    const healed: string[] = [];
    for (const { stamp, recipe, ...task } of await this.options.plan()) {
      const outcome = await this.workers.read({ ...task, withVectors: false, withSyntax: true });
      if (!outcome.failed) healed.push(task.absolutePath);
    }
    if (healed.length > 0) await this.options.reindex(healed);
  }
}
