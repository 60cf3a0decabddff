import { onTestFinished, vi } from "vitest";
import { WorkerPool } from "../../server/indexing/worker/worker-pool.ts";

/** Keeps a run of indexing in this process from ending: files whose path fits are not read until `release` is called. */
export function holdParsers(paths = /./): { release(): void } {
  const { read, close } = WorkerPool.prototype;
  let release = () => {};
  const released = new Promise<void>((resolve) => {
    release = resolve;
  });
  const reading = vi.spyOn(WorkerPool.prototype, "read").mockImplementation(async function (task) {
    if (paths.test(task.path) && task.text === undefined) await released;
    return read.call(this, task);
  });
  const closing = vi.spyOn(WorkerPool.prototype, "close").mockImplementation(function () {
    release();
    return close.call(this);
  });
  onTestFinished(() => {
    release();
    reading.mockRestore();
    closing.mockRestore();
  });
  return { release };
}
