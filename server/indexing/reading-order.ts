import { closeSync, constants, openSync, readSync } from "node:fs";
import { setImmediate } from "node:timers/promises";
import { GENERATED_HEADER_LENGTH, isGenerated } from "./classify.ts";
import type { PlannedRead } from "./plan.ts";

/** A smaller file holds nothing up, and is not worth opening twice. */
const LARGE_FILE_BYTES = 8 * 1024;
const FILES_BETWEEN_PAUSES = 500;

/** The large generated files among some. They can be a third of a project's text, and are the last that anyone asks about. */
export async function generatedAmong(reads: PlannedRead[]): Promise<Set<PlannedRead>> {
  const generated = new Set<PlannedRead>();
  for (const [position, read] of reads.filter(({ size }) => size >= LARGE_FILE_BYTES).entries()) {
    if (isGenerated(headerOf(read.absolutePath))) generated.add(read);
    if ((position + 1) % FILES_BETWEEN_PAUSES === 0) await setImmediate();
  }
  return generated;
}

/** Empty if the file cannot be read, which reading it in full will report. */
function headerOf(path: string): string {
  const header = Buffer.allocUnsafe(GENERATED_HEADER_LENGTH);
  let descriptor: number | undefined;
  try {
    // It may have become a named pipe since it was planned.
    descriptor = openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
    return header.toString("latin1", 0, readSync(descriptor, header));
  } catch {
    return "";
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}
