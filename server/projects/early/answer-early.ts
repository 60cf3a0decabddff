import type { ReadQueue } from "../../indexing/read-queue.ts";
import { finishesBy } from "../../indexing/serial-task.ts";
import type { IndexParts } from "../index-view.ts";
import { earlyIndex } from "./early-index.ts";
import { NeedList } from "./need-list.ts";
import { UnreadFiles } from "./unread-files.ts";

interface EarlyOptions {
  index: IndexParts;
  queue: ReadQueue;
  /** By `performance.now()`. */
  deadline: number;
}

/** A question that needs more of the unread text than this gains little by keeping the parsers to itself. */
const HELD_SHARE = 0.1;

/**
 * Asks a question until an attempt has lacked nothing, and between attempts has the files read that it lacked. That
 * attempt has seen all that it would see of the whole index, so its answer or its error is the final one.
 * Undefined if the question needs every file, or more than can be read in time.
 */
export async function answerEarly<Result>(
  ask: (index: IndexParts) => Result | Promise<Result>,
  { index, queue, deadline }: EarlyOptions,
): Promise<{ result: Result } | undefined> {
  const unread = new UnreadFiles(queue.unread, index.paths.root);
  const needs = new NeedList(unread);
  let bytesUntilRelease = HELD_SHARE * unread.bytesOf();
  const release = queue.hold();
  try {
    while (performance.now() < deadline) {
      needs.clear();
      const attempt = (async () => ask(earlyIndex(index, unread, needs)))();
      await attempt.catch(() => {});
      const finding = needs.missing();
      if (!(await finishesBy(finding, deadline))) return undefined;
      const missing = await finding;
      if (missing === "everything") return undefined;
      if (missing.length === 0 && !needs.isLacking) return { result: await attempt };
      bytesUntilRelease -= unread.bytesOf(missing);
      if (bytesUntilRelease < 0) release();
      if (!(await finishesBy(queue.readFirst(missing), deadline))) return undefined;
      for (const path of missing) unread.reads.delete(path);
      for (const path of unread.reads.keys()) if (!queue.unread.has(path)) unread.reads.delete(path);
    }
    return undefined;
  } finally {
    release();
  }
}
