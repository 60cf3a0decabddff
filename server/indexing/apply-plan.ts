import { setImmediate } from "node:timers/promises";
import type { FileChange } from "../store/file-change.ts";
import type { IndexDatabase } from "../store/index/index-database.ts";
import type { Plan } from "./plan.ts";
import { type Progress, STAGES } from "./progress.ts";
import { generatedAmong } from "./reading-order.ts";
import type { WorkerPool } from "./worker/worker-pool.ts";

interface ApplyOptions {
  index: IndexDatabase;
  workers: WorkerPool;
  withVectors: boolean;
  signal: AbortSignal;
  onProgress(progress: Progress): void;
}

// A transaction blocks the daemon, so these keep one to a few tens of milliseconds.
const BATCH_FILES = 100;
const BATCH_TERMS = 150_000;

/** Reads the planned files in the workers, and writes the results in batches, each a transaction. Generated files come last. */
export async function applyPlan({ withoutReading, reads }: Plan, options: ApplyOptions): Promise<void> {
  const { index, workers, withVectors, signal, onProgress } = options;
  let batch: FileChange[] = [];
  let batchTerms = 0;
  let done = 0;
  let failed = false;
  const generated = await generatedAmong(reads);
  let othersLeft = reads.length - generated.size;

  const flush = (): void => {
    const changes = batch;
    batch = [];
    batchTerms = 0;
    if (changes.length > 0) index.apply(changes);
    done += changes.length;
    const stage = othersLeft === 0 && generated.size > 0 ? STAGES.readingGenerated : STAGES.reading;
    onProgress({ stage, done, total: withoutReading.length + reads.length });
  };
  const add = (change: FileChange): boolean => {
    signal.throwIfAborted();
    batch.push(change);
    if (change.outcome.kind === "indexed") batchTerms += change.outcome.file.analysis.termCount;
    const full = batch.length >= BATCH_FILES || batchTerms >= BATCH_TERMS;
    if (full) flush();
    return full;
  };

  for (const change of withoutReading) if (add(change)) await setImmediate();
  // A partial answer must not show a deleted file while the first batch of reads fills.
  flush();

  const queue = [...reads.filter((read) => !generated.has(read)), ...generated].values();
  const readers = Array.from({ length: Math.min(workers.capacity, reads.length) }, async () => {
    try {
      for (const read of queue) {
        if (failed) return;
        const { stamp, recipe, ...task } = read;
        const outcome = await workers.read({ ...task, withVectors, withSyntax: true });
        add({ path: task.path, stamp, recipe, outcome });
        if (!generated.has(read) && --othersLeft === 0) flush();
      }
    } catch (error) {
      failed = true;
      throw error;
    }
  });
  // Every reader must have ended before the next run may write.
  await Promise.allSettled(readers);
  await Promise.all(readers);
  flush();
}
