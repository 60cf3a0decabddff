import { accessSync, constants, existsSync, statSync } from "node:fs";
import { join } from "node:path";
import { NoteCache } from "../memory/notes/note-cache.ts";
import { BrainError } from "../platform/errors.ts";
import { shipsDatabases } from "../platform/git.ts";
import { ensureStateFolder, pooledFolderOf, projectIdOf, stateFolderOf } from "../platform/paths.ts";
import type { MemoryFile } from "../store/sqlite/memory-file.ts";
import { NoteTable } from "../store/sqlite/note-table.ts";

/** The folder of a repository's memory.db: in the main checkout, or under the home folder if that is read-only or ships one. */
export function ensureMemoryFolder(mainRoot: string): string {
  const inCheckout = stateFolderOf(mainRoot);
  const underHome = pooledFolderOf(projectIdOf(mainRoot));
  // Notes that were written while the checkout was read-only stay in use when it no longer is.
  const settledUnderHome = existsSync(join(underHome, "memory.db")) && !existsSync(join(inCheckout, "memory.db"));
  if (!settledUnderHome && existsSync(mainRoot) && !shipsDatabases(mainRoot) && tryToUse(inCheckout)) return inCheckout;
  ensureStateFolder(underHome);
  return underHome;
}

function tryToUse(folder: string): boolean {
  try {
    ensureStateFolder(folder);
    accessSync(folder, constants.W_OK);
    return true;
  } catch (error) {
    if (error instanceof BrainError && error.kind === "forbidden") throw error;
    return false;
  }
}

/** The repository's notes as the checkout at `root` has them. */
export function noteCacheOf(file: MemoryFile, root: string | null, mainRoot: string | null): NoteCache {
  if (root === null || root === mainRoot) return new NoteCache(file, new NoteTable(file.db, { id: "", birth: "" }));
  const { ino, birthtimeNs } = statSync(root, { bigint: true });
  return new NoteCache(file, new NoteTable(file.db, { id: root, birth: `${ino} ${birthtimeNs}` }));
}
