import { SyntaxReader } from "../../languages/syntax-reader.ts";
import { tablePath, WordVectors } from "../../providers/word-vectors.ts";
import type { FileTask, WorkerMessage } from "./read-file.ts";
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

// An error ends the process on purpose: a parser that has trapped cannot be trusted with another file.
let queue = send("ready");
process.on("message", (task: FileTask) => {
  queue = queue.then(async () => send(await readFile(task, readers)));
});
process.on("disconnect", () => process.exit());
