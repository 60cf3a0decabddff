import { isAbsolute } from "node:path";
import { isWithin, toPosix } from "../../platform/project-paths.ts";
import type { CheckoutFile, CheckoutIndex } from "../checkout-index.ts";
import { fileIfAny, storedPath } from "./find-file.ts";

/**
 * The indexed files that a filter admits: any whose path contains it or, if it is absolute or starts with `./`,
 * `filesUnder` it.
 */
export function filesMatching(index: CheckoutIndex, filter: string | undefined): CheckoutFile[] {
  if (filter === undefined || isAbsolute(filter) || /^\.(?:[\\/]|$)/.test(filter)) return filesUnder(index, filter);
  const part = toPosix(filter).normalize();
  const found = [...index.files.indexed.values()].filter(({ path }) => path.normalize().includes(part));
  // The path may lead through a symlink.
  return found.length > 0 ? found : filesUnder(index, filter);
}

/** The indexed files in a folder, or the one file of that name. */
export function filesUnder(index: CheckoutIndex, name: string | undefined): CheckoutFile[] {
  const all = [...index.files.indexed.values()];
  if (name === undefined) return all;
  const folder = storedPath(index, name).normalize();
  if (folder === "") return all;
  const within = all.filter(({ path }) => isWithin(folder, path.normalize()));
  const file = within.length === 0 && fileIfAny(index, name);
  return file ? [file] : within;
}
