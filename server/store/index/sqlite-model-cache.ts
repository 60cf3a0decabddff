import type { ModelCache } from "../model-cache.ts";
import { Database } from "../sqlite.ts";
import { deleteIndexFile, isDamage } from "./index-file.ts";

const SETUP = `
  PRAGMA synchronous = NORMAL;
  CREATE TABLE IF NOT EXISTS answers (id INTEGER PRIMARY KEY, key TEXT NOT NULL UNIQUE, answer BLOB NOT NULL);`;

/** Past this many answers, the oldest make room. */
const MAX_ANSWERS = 2_000_000;

/** A file of its own, made on first use, so that it outlives `reset` and a rebuilt index, and worktrees share it. */
export class SqliteModelCache implements ModelCache {
  private db: Database | null = null;
  private deleting: Promise<void> | null = null;

  constructor(private readonly path: string) {}

  async get(keys: string[]): Promise<Map<string, Uint8Array>> {
    const sql = "SELECT key, answer FROM answers WHERE key IN (SELECT value FROM json_each(?))";
    const rows = await this.use((db) => db.all<{ key: string; answer: ArrayBuffer }>(sql, JSON.stringify(keys)));
    return new Map(rows.map(({ key, answer }) => [key, new Uint8Array(answer)]));
  }

  async put(answers: Map<string, Uint8Array>): Promise<void> {
    await this.use((db) =>
      db.transaction(() => {
        for (const entry of answers) db.run("INSERT OR IGNORE INTO answers (key, answer) VALUES (?, ?)", ...entry);
        db.run("DELETE FROM answers WHERE id <= (SELECT max(id) FROM answers) - ?", MAX_ANSWERS);
      }),
    );
  }

  close(): void {
    this.db?.close();
    this.db = null;
  }

  private async use<Result>(work: (db: Database) => Result): Promise<Result> {
    if (this.deleting) await this.deleting;
    try {
      return work(this.open());
    } catch (error) {
      if (!isDamage(error)) throw error;
      this.close();
      this.deleting = deleteIndexFile(this.path).finally(() => {
        this.deleting = null;
      });
      await this.deleting;
      return work(this.open());
    }
  }

  private open(): Database {
    if (!this.db) {
      this.db = new Database(this.path);
      this.db.useWriteAheadLog();
      this.db.exec(SETUP);
    }
    return this.db;
  }
}
