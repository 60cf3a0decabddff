import { onTestFinished, vi } from "vitest";
import { ReadQueue } from "../../server/indexing/read-queue.ts";
import { WorkerPool } from "../../server/indexing/worker/worker-pool.ts";

/**
 * Keeps a run of indexing in this process from ending: files whose path fits are not read until `release` is called.
 * With `othersOnlyIfUrgent`, the others are read only when a question asks for them.
 */
export function holdParsers(paths = /./, { othersOnlyIfUrgent = false } = {}): { release(): void } {
  const { read, close } = WorkerPool.prototype;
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
  const closing = vi.spyOn(WorkerPool.prototype, "close").mockImplementation(function () {
    release();
    return close.call(this);
  });
  onTestFinished(() => {
    release();
    ordering?.mockRestore();
    reading.mockRestore();
    closing.mockRestore();
  });
  return { release };
}
