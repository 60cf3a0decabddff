import { BrainError } from "../../platform/errors.ts";
import { Database } from "./database.ts";
import { MEMORY_MIGRATIONS } from "./memory-migrations.ts";

/** Opens a memory.db that is sound, and brings it to the current format. A commit is on disk before it returns. */
export function openMemoryDatabase(path: string): Database {
  const db = new Database(path);
  try {
    const version = versionOf(db);
    db.exec("PRAGMA journal_mode = WAL; PRAGMA synchronous = FULL; PRAGMA journal_size_limit = 4194304");
    // Damage is otherwise met only by the read that needs the page. The file is small enough to check whole.
    if (db.first<{ quick_check: string }>("PRAGMA quick_check(1)")?.quick_check !== "ok") {
      throw new Error("database disk image is malformed");
    }
    if (version < MEMORY_MIGRATIONS.length) db.transaction(() => migrate(db));
    return db;
  } catch (error) {
    db.close();
    throw error;
  }
}

/** Reads the version again: another process may have migrated while this one waited for the lock. */
function migrate(db: Database): void {
  for (const step of MEMORY_MIGRATIONS.slice(versionOf(db))) db.exec(step);
  db.exec(`PRAGMA user_version = ${MEMORY_MIGRATIONS.length}`);
}

function versionOf(db: Database): number {
  const version = db.first<{ user_version: number }>("PRAGMA user_version")?.user_version ?? 0;
  if (version <= MEMORY_MIGRATIONS.length) return version;
  throw new BrainError(
    "unavailable",
    `${db.path} was written by a newer Brain (format ${version}; this one reads up to ${MEMORY_MIGRATIONS.length}). ` +
      "It was left untouched. Update Brain to open it.",
  );
}
