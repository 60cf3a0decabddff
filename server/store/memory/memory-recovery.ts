import { copyFileSync, existsSync, renameSync, rmSync } from "node:fs";
import { BrainError } from "../../platform/errors.ts";
import { FileLock } from "../../platform/file-lock.ts";
import { isDamage } from "../index/index-file.ts";
import { Database, releaseClosedDatabases, type SqlValue } from "../sqlite.ts";
import { openMemoryDatabase } from "./memory-database.ts";

type Row = Record<string, SqlValue>;

/** The tables that are worth rescuing, with their columns of JSON. Without the rest, the next merge only adds. */
const RESCUED = {
  folders: ["options"],
  notes: ["content", "last_place"],
  note_places: ["place"],
  note_wordings: ["wording"],
  note_texts: ["text"],
  tasks: ["task"],
};

/** Rows are fetched one by one, so that a bad page costs only its own. This many missing in a row end a table. */
const LONGEST_GAP = 2000;

/**
 * Keeps a damaged memory.db under another name, and puts a new one in its place with the rows that can still be read.
 * Returns what to tell the user, or null if another process has just done it.
 */
export async function recoverMemory(path: string): Promise<string | null> {
  const lock = FileLock.tryAcquire(`${path}.lock`);
  if (!lock) throw new BrainError("unavailable", `${path} is damaged, and another Brain is recovering it. Try again.`);
  try {
    if (isSound(path)) return null;
    const aside = path.replace(/\.db$/, `.damaged-${new Date().toISOString().replace(/\D/g, "")}.db`);
    const draft = `${path}.recovering`;
    // The damaged file is replaced last, so a crash or a full disk leaves it for the next attempt.
    for (const suffix of ["", "-wal"]) if (existsSync(path + suffix)) copyFileSync(path + suffix, aside + suffix);
    for (const suffix of ["", "-wal", "-shm"]) rmSync(draft + suffix, { force: true });
    const rescued = rescue(path, draft);
    await releaseClosedDatabases();
    for (const suffix of ["-wal", "-shm"]) for (const file of [path, draft]) rmSync(file + suffix, { force: true });
    renameSync(draft, path);
    return (
      `${path} was damaged, and is kept as ${aside}. Brain rescued ${rescued} from it, and reads saved notes back from ` +
      ".coderlm/annotations.json. If something is missing, the sqlite3 command `.recover` may find more."
    );
  } finally {
    lock.release();
  }
}

function isSound(path: string): boolean {
  try {
    openMemoryDatabase(path).close();
    return true;
  } catch (error) {
    if (isDamage(error)) return false;
    throw error;
  }
}

function rescue(damagedPath: string, freshPath: string): string {
  const damaged = new Database(damagedPath);
  const fresh = openMemoryDatabase(freshPath);
  try {
    // With this, SQLite reads a file that is shorter than its header says.
    damaged.exec("PRAGMA writable_schema = ON");
    fresh.transaction(() => {
      for (const [table, jsonColumns] of Object.entries(RESCUED)) {
        for (const row of readableRows(damaged, table)) {
          if (!jsonColumns.every((column) => fresh.first("SELECT 1 WHERE json_valid(?)", String(row[column]))))
            continue;
          const values = Object.values(row);
          fresh.run(`INSERT OR IGNORE INTO ${table} VALUES (${values.map(() => "?")})`, ...values);
        }
      }
      fresh.exec(`UPDATE note_places SET synced = 'null';
        INSERT OR IGNORE INTO task_branches SELECT value, tasks.id FROM tasks, json_each(task, '$.branches')`);
    });
    fresh.exec("PRAGMA wal_checkpoint(TRUNCATE)");
    const count = (table: string): number | undefined =>
      fresh.first<{ rows: number }>(`SELECT count(*) AS rows FROM ${table}`)?.rows;
    return `${count("notes")} notes and ${count("tasks")} tasks`;
  } finally {
    damaged.close();
    fresh.close();
  }
}

function* readableRows(db: Database, table: string): Iterable<Row> {
  for (let rowId = 1, lastFound = 0; rowId - lastFound <= LONGEST_GAP; rowId++) {
    const row = rowIfReadable(db, table, rowId);
    if (!row) continue;
    lastFound = rowId;
    yield row;
  }
}

function rowIfReadable(db: Database, table: string, rowId: number): Row | undefined {
  try {
    return db.first<Row>(`SELECT * FROM ${table} WHERE rowid = ?`, rowId);
  } catch {
    return undefined;
  }
}
