import { FileLock, isHolder } from "../../server/platform/file-lock.ts";
import { stateFilesIn, stateFolderOf } from "../../server/platform/paths.ts";
import { readStateFile } from "../../server/platform/state-file.ts";

/** Whether a daemon holds a project's lock, or for null the shared daemon's. */
export function isLocked(root: string | null): boolean {
  return FileLock.isHeld(stateFilesIn(stateFolderOf(root)).lock);
}

/**
 * The pid that it is safe to signal: the recorded one, if the lock is held and the system confirms that this process
 * is its holder. A pid alone proves nothing, since pids are reused and files can be copied.
 */
export function lockHolder(root: string | null): number | null {
  const files = stateFilesIn(stateFolderOf(root));
  const pid = Number(readStateFile(files.pid)?.toString());
  return Number.isInteger(pid) && pid > 0 && isLocked(root) && isHolder(pid, files.lock) ? pid : null;
}
