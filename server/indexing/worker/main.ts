import { setImmediate } from "node:timers/promises";
import { SyntaxReader } from "../../languages/syntax-reader.ts";
import { tablePath, WordVectors } from "../../providers/word-vectors.ts";
import type { PoolMessage, WorkerMessage } from "./read-file.ts";
import { type Readers, readFile } from "./read-file.ts";

let wordVectors: WordVectors | undefined;
const readers: Readers = {
  syntax: new SyntaxReader(),
  wordVectors: () => (wordVectors ??= WordVectors.load(tablePath(), { inMemory: true })),
};

/** Resolves once the message has left, so that a crash on the next file cannot take this answer with it. */
function send(message: WorkerMessage): Promise<void> {
  return new Promise((resolve) => process.send?.(message, undefined, undefined, () => resolve()));
}

let isDropping = false;

async function answer(message: PoolMessage): Promise<void> {
  if (message === "drop") {
    isDropping = false;
    return send("dropped");
  }
  // Lets in a "drop" that came during the last file.
  await setImmediate();
  if (!isDropping) await send(await readFile(message, readers));
}

// An error ends the process on purpose: a parser that has trapped cannot be trusted with another file.
let queue = send("ready");
process.on("message", (message: PoolMessage) => {
  isDropping ||= message === "drop";
  queue = queue.then(() => answer(message));
});
process.on("disconnect", () => process.exit());
