import { closeSync, constants, openSync, readSync } from "node:fs";
import { GENERATED_HEADER_LENGTH, isGenerated } from "./classify.ts";
import type { PlannedRead } from "./plan.ts";

/** A smaller file holds nothing up, and is not worth opening twice. */
const LARGE_FILE_BYTES = 8 * 1024;

/** Such files can be a third of a project's text, and are the last that anyone asks about. */
export function isLargeAndGenerated({ size, absolutePath }: PlannedRead): boolean {
  return size >= LARGE_FILE_BYTES && isGenerated(headerOf(absolutePath));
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
