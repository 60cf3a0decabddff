import { lstatSync, readFileSync } from "node:fs";

const MAX_BYTES = 200_000;

/** Undefined if it is missing, large, unreadable, or no plain file. */
export function smallFile(path: string): Buffer | undefined {
  try {
    const stats = lstatSync(path, { throwIfNoEntry: false });
    return stats?.isFile() && stats.size <= MAX_BYTES ? readFileSync(path) : undefined;
  } catch {
    return undefined;
  }
}
