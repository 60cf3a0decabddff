import { BrainError } from "../../platform/errors.ts";
import { Database } from "../sqlite.ts";

/** Opens a memory.db that is sound, and brings it to the current format. A commit is on disk before it returns. */
export function openMemoryDatabase(path: string): Database {
  const db = new Database(path);
  try {
    db.useWriteAheadLog();
    const version = versionOf(db);
    db.exec("PRAGMA synchronous = FULL; PRAGMA journal_size_limit = 4194304");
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

/** The schema of memory.db. A database's `user_version` counts the steps that it has had: add steps, never edit one. */
export const MEMORY_MIGRATIONS: readonly string[] = [
  // What people wrote is stored as JSON, in which a NUL or half a surrogate pair survives the driver.
  `CREATE TABLE folders (
     checkout TEXT NOT NULL, path TEXT NOT NULL, id TEXT NOT NULL, name TEXT NOT NULL,
     options TEXT NOT NULL, requested INTEGER NOT NULL,
     PRIMARY KEY (checkout, path)
   );

   CREATE TABLE notes (id TEXT PRIMARY KEY, revision INTEGER NOT NULL, content TEXT NOT NULL, last_place TEXT NOT NULL);
   CREATE INDEX notes_revision ON notes (revision);
   CREATE TABLE note_places (
     checkout TEXT NOT NULL, note_id TEXT NOT NULL, place TEXT NOT NULL, synced TEXT NOT NULL,
     PRIMARY KEY (checkout, note_id)
   );
   CREATE TABLE synced_checkouts (checkout TEXT PRIMARY KEY, birth TEXT NOT NULL);

   CREATE TABLE tasks (id TEXT PRIMARY KEY, status TEXT NOT NULL, created_at TEXT NOT NULL, task TEXT NOT NULL);
   CREATE INDEX tasks_created ON tasks (created_at);
   CREATE INDEX tasks_status ON tasks (status, created_at);
   CREATE TABLE task_branches (branch TEXT NOT NULL, task_id TEXT NOT NULL, PRIMARY KEY (branch, task_id)) WITHOUT ROWID`,

  // A checkout can have its own wording of a note, and a note keeps every text.
  `CREATE TABLE checkouts (checkout TEXT PRIMARY KEY, birth TEXT NOT NULL);
   INSERT OR IGNORE INTO checkouts SELECT * FROM synced_checkouts UNION SELECT '', '';

   CREATE TABLE note_wordings (
     note_id TEXT NOT NULL, checkout TEXT NOT NULL, wording TEXT NOT NULL, PRIMARY KEY (note_id, checkout)
   );
   INSERT INTO note_wordings
     SELECT id, checkout, json_set(content, '$.removed', NULL) FROM notes JOIN note_places ON note_id = id
     WHERE content ->> 'removed' = 'in_file' AND synced != 'null';

   CREATE TABLE note_texts (note_id TEXT NOT NULL, text TEXT NOT NULL, fingerprint TEXT, at TEXT, UNIQUE (note_id, text));
   INSERT OR IGNORE INTO note_texts
     SELECT notes.id, content -> fullkey, NULL, NULL FROM notes, json_each(content, '$.earlier') ORDER BY key DESC;
   INSERT OR REPLACE INTO note_texts
     SELECT id, content -> 'text', content ->> 'fingerprint', content ->> 'updatedAt' FROM notes`,
];
