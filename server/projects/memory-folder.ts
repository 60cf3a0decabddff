import { accessSync, constants, existsSync } from "node:fs";
import { join } from "node:path";
import { BrainError } from "../platform/errors.ts";
import { shipsDatabases } from "../platform/git.ts";
import { ensureStateFolder, pooledFolderOf, projectIdOf, stateFolderOf } from "../platform/paths.ts";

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
