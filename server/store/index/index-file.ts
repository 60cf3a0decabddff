import { existsSync, renameSync, rmSync, statSync } from "node:fs";
import { BrainError, codeOf, messageOf } from "../../platform/errors.ts";
import type { Logger } from "../../platform/logger.ts";
import { Database, releaseClosedDatabases, vacuumInto } from "../sqlite.ts";

// The index can be rebuilt, so a commit need not wait for the disk. A power cut loses the last commits, whole.
// A larger cache made no query faster, and the C library never gives its memory back.
const SETUP = `
  PRAGMA synchronous = NORMAL;
  PRAGMA journal_size_limit = 8388608;
  PRAGMA cache_size = -2000;
  CREATE TABLE IF NOT EXISTS meta (key TEXT PRIMARY KEY, value TEXT NOT NULL) WITHOUT ROWID;`;

/** Makes something of index.db, starting the file anew if it is damaged or another version of the extractor wrote it. */
export async function openIndexFile<Index>(
  path: string,
  version: string,
  log: Logger,
  load: (db: Database) => Index,
): Promise<Index> {
  const attempt = (): Index | null => {
    const isNew = !statSync(path, { throwIfNoEntry: false })?.size;
    const db = new Database(path);
    let index: Index | null = null;
    try {
      if (isNew) db.exec("PRAGMA page_size = 8192; PRAGMA auto_vacuum = INCREMENTAL");
      db.useWriteAheadLog();
      db.exec(SETUP);
      if (readMeta(db, "extractor") === null) writeMeta(db, "extractor", version);
      if (readMeta(db, "extractor") === version) index = load(db);
      return index;
    } finally {
      if (!index) db.close();
    }
  };
  try {
    const index = attempt();
    if (index) return index;
  } catch (error) {
    if (!isDamage(error)) throw error;
    log.warn("index_damaged", { file: path, action: "rebuilding" });
  }
  await deleteIndexFile(path);
  const index = attempt();
  if (index) return index;
  throw new BrainError("conflict", `Another version of Brain is writing ${path}. Stop it, and try again.`);
}

/** Its connections must have been closed. */
export async function deleteIndexFile(path: string): Promise<void> {
  await releaseClosedDatabases();
  try {
    for (const suffix of ["-wal", "-shm", ""]) rmSync(path + suffix, { force: true });
  } catch (cause) {
    const advice = "Close any program that has it open, check its permissions, and try again.";
    throw new BrainError("unavailable", `Cannot delete ${path} (${codeOf(cause)}). ${advice}`, { cause });
  }
}

/** Copies an index that another process may be writing. The copy appears whole or not at all. */
export async function copyIndexFile(source: string, target: string): Promise<void> {
  if (!existsSync(source)) return;
  const partial = `${target}.partial`;
  rmSync(partial, { force: true });
  try {
    await vacuumInto(source, partial);
    renameSync(partial, target);
  } finally {
    rmSync(partial, { force: true });
  }
}

/** Whether an error says that a database file, or a value stored in it, is damaged. */
export function isDamage(error: unknown): boolean {
  return (
    /^(SQLITE_(CORRUPT|NOTADB)|Z_BUF_ERROR|ERR_+ERROR_FORMAT)/.test(codeOf(error) ?? "") ||
    /database disk image is malformed|file is not a database|malformed database schema/.test(messageOf(error))
  );
}

export function readMeta(db: Database, key: string): string | null {
  return db.first<{ value: string }>("SELECT value FROM meta WHERE key = ?", key)?.value ?? null;
}

export function writeMeta(db: Database, key: string, value: string): void {
  db.run("INSERT OR REPLACE INTO meta VALUES (?, ?)", key, value);
}

/** Adds advice to an error that is the disk's doing. Any other is returned as it is. */
export function explainWriteFailure(error: unknown, indexDir: string): unknown {
  if (!/^(SQLITE_(FULL|IOERR|READONLY|CANTOPEN)|ENOSPC)/.test(codeOf(error) ?? "")) return error;
  const message = `Cannot write the index in ${indexDir}: ${messageOf(error)}. Check the free space and the permissions there, then try again.`;
  return new BrainError("unavailable", message, { cause: error });
}
