import { onTestFinished, vi } from "vitest";
import { createLogger } from "../../server/daemon/logger.ts";
import { ReadQueue } from "../../server/indexing/read-queue.ts";
import { WorkerPool } from "../../server/indexing/worker/worker-pool.ts";

const SILENT = createLogger(() => {}, []);

/** Starting a parser takes longer than most tests do, so they share these. The parsers leave with this process. */
export const sharedWorkers = new WorkerPool(SILENT);

/** Parsers that start in the running test, with its environment, and end with it. */
export function ownWorkers(): WorkerPool {
  const workers = new WorkerPool(SILENT);
  onTestFinished(() => workers.close());
  return workers;
}

/**
 * Keeps a run of indexing in this process from ending: files whose path fits are not read until `release` is called.
 * With `othersOnlyIfUrgent`, the others are read only when a question asks for them.
 */
export function holdParsers(paths = /./, { othersOnlyIfUrgent = false } = {}): { release(): void } {
  const { read } = WorkerPool.prototype;
  let release = () => {};
  const released = new Promise<void>((resolve) => {
    release = resolve;
  });
  const ordering = othersOnlyIfUrgent ? vi.spyOn(ReadQueue.prototype, "nextInOrder").mockReturnValue(undefined) : null;
  void released.then(() => ordering?.mockRestore());
  const reading = vi.spyOn(WorkerPool.prototype, "read").mockImplementation(async function (task, options) {
    if (paths.test(task.path) && task.text === undefined) await released;
    return read.call(this, task, options);
  });
  onTestFinished(() => {
    release();
    ordering?.mockRestore();
    reading.mockRestore();
  });
  return { release };
}
