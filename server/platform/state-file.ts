import { readFileSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { BrainError, codeOf, messageOf } from "./errors.ts";

const MAX_STATE_FILE_BYTES = 1024 * 1024;

/** The bytes of a small file such as config.json, or null if there is none. A cloned repository may ship anything here. */
export function readStateFile(path: string): Buffer | null {
  try {
    const stats = statSync(path);
    if (stats.isFile() && stats.size <= MAX_STATE_FILE_BYTES) return readFileSync(path);
  } catch (error) {
    if (codeOf(error) === "ENOENT" || codeOf(error) === "ENOTDIR") return null;
    throw new BrainError(
      "unavailable",
      `Cannot read ${path} (${codeOf(error) ?? messageOf(error)}). Check its permissions.`,
    );
  }
  throw new BrainError("invalid", `${path} is not a regular file of at most 1 MB. Remove it and try again.`);
}

/** Readers see the old text or the new, never a part. Only the owner can read it, since it may hold a token or a key. */
export function writeStateFile(path: string, text: string): void {
  const draft = `${path}.${process.pid}.tmp`;
  try {
    rmSync(draft, { force: true });
    writeFileSync(draft, text, { mode: 0o600, flag: "wx" });
    renameSync(draft, path);
  } catch (error) {
    rmSync(draft, { force: true });
    throw error;
  }
}

export function toJsonText(value: unknown): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}
