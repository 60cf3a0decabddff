import { existsSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Logger } from "../platform/logger.ts";
import { cannotWrite, pooledFolderOf, projectIdOf } from "../platform/paths.ts";
import { isWithin, toPosix } from "../platform/project-paths.ts";
import { stableUuid } from "../platform/uuid.ts";
import type { Folder } from "../protocol/indexing.ts";
import type { Database } from "../store/sqlite/database.ts";
import { FolderTable } from "../store/sqlite/folder-table.ts";
import { isRealPath } from "./folders.ts";

/**
 * The folders that one checkout indexes. Their table is in the project, where a stranger's archive could have put it,
 * so a request to index leaves a receipt under the home folder. A folder without one is kept only if it is inside
 * the project, and its text goes to no remote provider.
 */
export class FolderList {
  private readonly table: FolderTable;
  private readonly receipts: string;

  constructor(
    memoryFile: Database,
    private readonly root: string | null,
    private readonly log: Logger,
  ) {
    this.table = new FolderTable(memoryFile, root ?? "");
    this.receipts = join(pooledFolderOf(root ? projectIdOf(root) : "default"), "requested");
  }

  list(): Folder[] {
    return this.table.list().flatMap((folder) => {
      if (existsSync(this.receiptFor(folder))) return folder;
      if (this.isInsideProject(folder)) {
        return { ...folder, requested: false, options: { ...folder.options, generate_summaries: false } };
      }
      this.log.warn("folder_ignored", { folder: folder.path, reason: "not added by this user; `brain index` adds it" });
      return [];
    });
  }

  put(folder: Folder): void {
    if (folder.requested || !this.isInsideProject(folder)) this.writeReceipt(folder);
    this.table.put(folder);
  }

  clear(): void {
    this.table.clear();
    rmSync(this.receipts, { recursive: true, force: true });
  }

  private writeReceipt(folder: Folder): void {
    try {
      mkdirSync(this.receipts, { recursive: true, mode: 0o700 });
      writeFileSync(this.receiptFor(folder), `${folder.path}\n`);
    } catch (error) {
      // Without a home to write to, the project's own files can still be indexed.
      if (!this.isInsideProject(folder)) throw cannotWrite(this.receipts, error);
    }
  }

  private receiptFor({ path, requested, options }: Folder): string {
    return join(this.receipts, stableUuid(path, String(requested), String(options.generate_summaries)));
  }

  private isInsideProject({ path }: Folder): boolean {
    return this.root !== null && isWithin(toPosix(this.root), path) && isRealPath(path);
  }
}
