import { isAbsolute } from "node:path";
import { isWithin, toPosix } from "../../platform/project-paths.ts";
import type { CheckoutFile, CheckoutIndex } from "../checkout-index.ts";
import { fileIfAny, storedPath } from "./find-file.ts";

/** The indexed files among `pathsMatching`. */
export function filesMatching(index: CheckoutIndex, filter: string | undefined): CheckoutFile[] {
  if (filter === undefined) return [...index.files.indexed.values()];
  return pathsMatching(index, filter).flatMap((path) => index.files.indexed.get(path) ?? []);
}

/** The indexed files in a folder, or the one file of that name. */
export function filesUnder(index: CheckoutIndex, name: string | undefined): CheckoutFile[] {
  if (name === undefined || storedPath(index, name) === "") return [...index.files.indexed.values()];
  return pathsUnder(index, name).flatMap((path) => index.files.indexed.get(path) ?? []);
}

/**
 * The files that a filter admits, indexed or waiting to be: any whose path contains it or, if it is absolute or starts
 * with `./`, those under it.
 */
export function pathsMatching(index: CheckoutIndex, filter: string | undefined): string[] {
  if (filter === undefined) return allPaths(index);
  if (isAbsolute(filter) || /^\.(?:[\\/]|$)/.test(filter)) return pathsUnder(index, filter);
  const part = toPosix(filter).normalize();
  const found = allPaths(index).filter((path) => path.normalize().includes(part));
  // The path may lead through a symlink.
  return found.length > 0 ? found : pathsUnder(index, filter);
}

function pathsUnder(index: CheckoutIndex, name: string): string[] {
  const folder = storedPath(index, name).normalize();
  const within = allPaths(index).filter((path) => folder === "" || isWithin(folder, path.normalize()));
  const file = within.length === 0 && fileIfAny(index, name);
  return file ? [file.path] : within;
}

function allPaths({ files, code }: CheckoutIndex): string[] {
  return [...files.read.keys(), ...(code.needs?.unreadPaths() ?? [])];
}
