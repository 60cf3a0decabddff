import { rmSync } from "node:fs";
import { type Database, releaseClosedDatabases, type SqlValue } from "../sqlite.ts";
import type { MemoryFile } from "./memory-file.ts";

type Row = Record<string, SqlValue>;

/** What to do about a row that both files have. The later text wins; for the rest, the target knows better. */
const ON_CONFLICT = {
  notes: `DO UPDATE SET revision = excluded.revision, content = excluded.content, last_place = excluded.last_place
          WHERE excluded.content ->> 'updatedAt' > content ->> 'updatedAt'`,
  tasks: `DO UPDATE SET status = excluded.status, task = excluded.task
          WHERE excluded.task ->> 'updated_at' > task ->> 'updated_at'`,
  task_branches: "DO NOTHING",
  note_places: "DO NOTHING",
  note_wordings: "DO NOTHING",
  note_texts: "DO NOTHING",
  synced_checkouts: "DO NOTHING",
  folders: "DO NOTHING",
};

const MOVED =
  "This memory.db has moved into the git folder, so nothing was stored. Run `brain stop`, and update Brain.";

/**
 * Adds all of `source` to `target`, then closes and deletes it. It is a merge, so after a kill at any point it can be
 * done again. `mainCheckout` is what `target` calls the checkout that was the main one in `source`.
 */
export async function moveMemory(source: MemoryFile, target: MemoryFile, mainCheckout: string): Promise<void> {
  try {
    source.write(() => {
      target.write(() => copyRows(source.db, target.db, mainCheckout));
      refuseWrites(source.db);
    });
  } finally {
    source.close();
  }
  await releaseClosedDatabases();
  try {
    for (const suffix of ["", "-wal", "-shm"]) rmSync(source.path + suffix, { force: true });
  } catch {
    // Windows keeps a file that an older Brain has open. It takes no more writes, and goes at a later start.
  }
}

function copyRows(source: Database, target: Database, mainCheckout: string): void {
  // Processes that have the target open look for notes above the last revision that they saw.
  const lastRevision = target.first<{ last: number | null }>("SELECT max(revision) AS last FROM notes")?.last ?? 0;
  for (const [table, onConflict] of Object.entries(ON_CONFLICT)) {
    for (const row of source.all<Row>(`SELECT * FROM ${table}`)) {
      if (table === "notes") row.revision = Number(row.revision) + lastRevision;
      if (row.checkout === "") row.checkout = mainCheckout;
      const values = Object.values(row);
      target.run(`INSERT INTO ${table} VALUES (${values.map(() => "?")}) ON CONFLICT ${onConflict}`, ...values);
    }
  }
}

/** An older Brain may be waiting for the lock with a write, which it would acknowledge and nobody would ever read. */
function refuseWrites(db: Database): void {
  for (const table of Object.keys(ON_CONFLICT)) {
    for (const change of ["INSERT", "UPDATE", "DELETE"]) {
      db.exec(`CREATE TRIGGER IF NOT EXISTS moved_${table}_${change} BEFORE ${change} ON ${table}
               BEGIN SELECT RAISE(ABORT, '${MOVED}'); END`);
    }
  }
}
