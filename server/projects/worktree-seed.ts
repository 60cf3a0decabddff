import { existsSync, statSync } from "node:fs";
import { messageOf } from "../platform/errors.ts";
import { mainRootOf, shipsDatabases } from "../platform/git.ts";
import type { Logger } from "../platform/logger.ts";
import { pooledFolderOf, projectIdOf, stateFolderOf } from "../platform/paths.ts";
import { isWithin, toPosix } from "../platform/project-paths.ts";
import { stableUuid } from "../platform/uuid.ts";
import type { Folder } from "../protocol/indexing.ts";
import type { Database } from "../store/sqlite/database.ts";
import { copyIndexFile } from "../store/sqlite/index-file.ts";
import { FolderList } from "./folder-list.ts";
import { isRealPath } from "./folders.ts";
import { indexFileIn } from "./live-index.ts";

/** A checkout's folders. A worktree that has no index yet starts from its main checkout's folders and index. */
export function openFolderList(memoryFile: Database, root: string | null, indexDir: string, log: Logger): FolderList {
  const folders = new FolderList(memoryFile, root, log);
  const mainRoot = root && mainRootOf(root);
  if (!root || !mainRoot || mainRoot === root || existsSync(indexFileIn(indexDir))) return folders;

  seedIndex(mainRoot, indexDir, log);
  if (folders.list().length > 0) return folders;
  for (const folder of inheritedFolders(new FolderList(memoryFile, mainRoot, log).list(), mainRoot, root)) {
    folders.put(folder);
  }
  return folders;
}

/** Starts a worktree's index as a copy of its main checkout's, so that only the files that differ are parsed. */
function seedIndex(mainRoot: string, indexDir: string, log: Logger): void {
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
    copyIndexFile(source, indexFileIn(indexDir));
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
