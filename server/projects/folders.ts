import { existsSync, mkdirSync, realpathSync, rmSync, statSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import type { Settings } from "../config/settings.ts";
import { BrainError, messageOf } from "../platform/errors.ts";
import { mainRootOf, shipsDatabases } from "../platform/git.ts";
import type { Logger } from "../platform/logger.ts";
import { cannotWrite, pooledFolderOf, projectIdOf, stateFolderOf } from "../platform/paths.ts";
import { isWithin, toPosix } from "../platform/project-paths.ts";
import { realFolder } from "../platform/project-root.ts";
import { stableUuid } from "../platform/uuid.ts";
import type { Folder, IndexRequest } from "../protocol/indexing.ts";
import { copyIndexFile } from "../store/index/index-file.ts";
import { FolderTable } from "../store/memory/folder-table.ts";
import type { Database } from "../store/sqlite.ts";
import { indexFileIn } from "./live-index.ts";

/** The folder that a request names, with the project's defaults for the options that it leaves out. */
export function folderOf({ folder, options, name }: IndexRequest, settings: Settings, requested: boolean): Folder {
  const path = toPosix(realFolder(folder));
  if (options.generate_summaries && !settings.summary_provider) {
    throw new BrainError(
      "invalid",
      "Summaries need a chat model. Set summary_provider (ollama or openai) and summary_model with `brain config`, " +
        "then run `brain stop` and index again.",
    );
  }
  return {
    id: stableUuid("folder", path),
    path,
    name: name ?? basename(path),
    requested,
    options: {
      recursive: options.recursive ?? true,
      include_code: options.include_code ?? true,
      chunk_size: options.chunk_size ?? settings.chunk_size,
      chunk_overlap: options.chunk_overlap ?? settings.chunk_overlap,
      generate_summaries: options.generate_summaries ?? false,
      code_chunk_strategy: options.code_chunk_strategy ?? "ast_aware",
      supported_languages: options.supported_languages?.map((language) => language.toLowerCase()) ?? null,
      include_patterns: options.include_patterns ?? null,
      exclude_patterns: options.exclude_patterns ?? null,
    },
  };
}

/** Whether a path exists, and leads where it seems to: through no link and no `..`. */
function isRealPath(path: string): boolean {
  return existsSync(path) && toPosix(realpathSync(path)) === path;
}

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

/** A checkout's folders. A worktree that has no index yet starts from its main checkout's folders and index. */
export async function openFolderList(
  memoryFile: Database,
  root: string | null,
  indexDir: string,
  log: Logger,
): Promise<FolderList> {
  const folders = new FolderList(memoryFile, root, log);
  const mainRoot = root && mainRootOf(root);
  if (!root || !mainRoot || mainRoot === root || existsSync(indexFileIn(indexDir))) return folders;

  await seedIndex(mainRoot, indexDir, log);
  if (folders.list().length > 0) return folders;
  for (const folder of inheritedFolders(new FolderList(memoryFile, mainRoot, log).list(), mainRoot, root)) {
    folders.put(folder);
  }
  return folders;
}

/** Starts a worktree's index as a copy of its main checkout's, so that only the files that differ are parsed. */
async function seedIndex(mainRoot: string, indexDir: string, log: Logger): Promise<void> {
  // A project that has changed mode has an index in both places.
  const [source] = [
    pooledFolderOf(projectIdOf(mainRoot)),
    ...(shipsDatabases(mainRoot) ? [] : [stateFolderOf(mainRoot)]),
  ]
    .map(indexFileIn)
    .filter(existsSync)
    .sort((a, b) => lastWriteTo(b) - lastWriteTo(a));
  if (!source) return;
  try {
    await copyIndexFile(source, indexFileIn(indexDir));
    log.info("index_seeded", { source });
  } catch (error) {
    log.warn("index_not_seeded", { source, error: messageOf(error) });
  }
}

function lastWriteTo(database: string): number {
  return Math.max(
    ...["", "-wal"].map((suffix) => statSync(database + suffix, { throwIfNoEntry: false })?.mtimeMs ?? 0),
  );
}

/** The main checkout's folders, with those inside it moved to the worktree, unless its branch lacks them or has a link there. */
function inheritedFolders(mainFolders: Folder[], mainRoot: string, root: string): Folder[] {
  const from = toPosix(mainRoot);
  return mainFolders.flatMap((folder) => {
    const path = isWithin(from, folder.path) ? toPosix(root) + folder.path.slice(from.length) : folder.path;
    return isRealPath(path) ? { ...folder, path, id: stableUuid("folder", path) } : [];
  });
}
