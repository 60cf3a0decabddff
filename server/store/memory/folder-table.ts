import type { Folder } from "../../protocol/indexing.ts";
import type { Database } from "../sqlite.ts";

type FolderRow = Pick<Folder, "id" | "path" | "name"> & { options: string; requested: number };

/** The folders that one checkout indexes, kept in memory.db so that they outlive a rebuilt index. */
export class FolderTable {
  constructor(
    private readonly db: Database,
    private readonly checkout: string,
  ) {}

  list(): Folder[] {
    const sql = "SELECT id, path, name, options, requested FROM folders WHERE checkout = ? ORDER BY path";
    return this.db
      .all<FolderRow>(sql, this.checkout)
      .map((row) => ({ ...row, options: JSON.parse(row.options), requested: row.requested === 1 }));
  }

  put({ id, path, name, options, requested }: Folder): void {
    const sql = "INSERT OR REPLACE INTO folders VALUES (?, ?, ?, ?, ?, ?)";
    this.db.run(sql, this.checkout, path, id, name, JSON.stringify(options), Number(requested));
  }

  clear(): void {
    this.db.run("DELETE FROM folders WHERE checkout = ?", this.checkout);
  }
}
