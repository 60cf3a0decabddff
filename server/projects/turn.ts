import { setImmediate, setTimeout as sleep } from "node:timers/promises";
import { BrainError } from "../platform/errors.ts";
import type { Steps } from "../platform/steps.ts";

const SLICE_MS = 5;
/** A question that has taken longer than this is waiting for something else, or is long itself. */
const SHORT_MS = 300;
const POLL_MS = 2;

/** The questions under way that are not known to be long. One event loop serves every project. */
const short = new Set<Turn>();

/** One question's share of the daemon. A short one needs several rounds of the event loop, so a long one waits until it is done. */
export class Turn {
  readonly startedAt = performance.now();

  private constructor(private readonly signal: AbortSignal | undefined) {}

  /** `signal` says that nobody waits for the answer any more. */
  static async take<Result>(work: (turn: Turn) => Promise<Result>, signal?: AbortSignal): Promise<Result> {
    const turn = new Turn(signal);
    short.add(turn);
    try {
      return await work(turn);
    } finally {
      short.delete(turn);
    }
  }

  /** `afterPause` may throw to end the work. */
  async inSlices<Result>(steps: Steps<Result>, afterPause: () => void): Promise<Result> {
    for (let sliceEnd = performance.now() + SLICE_MS; ; ) {
      const step = steps.next();
      if (step.done) return step.value;
      if (performance.now() < sliceEnd) continue;
      await this.pause();
      afterPause();
      sliceEnd = performance.now() + SLICE_MS;
    }
  }

  private async pause(): Promise<void> {
    short.delete(this);
    const pausedAt = performance.now();
    // One round accepts a connection, and the next reads its request.
    await setImmediate();
    await setImmediate();
    const isRecent = (time: number): boolean => performance.now() - time < SHORT_MS;
    while (isRecent(pausedAt) && [...short].some(({ startedAt }) => isRecent(startedAt))) await sleep(POLL_MS);
    if (this.signal?.aborted) throw new BrainError("invalid", "The request was cancelled.");
  }
}
