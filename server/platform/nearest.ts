import { posix } from "node:path";
import { groupBy } from "./group-by.ts";

/** The folder of a file and each one above it, innermost first, ending with the root. */
export function foldersAbove(path: string): string[] {
  const folders = [posix.dirname(path)];
  for (let folder = posix.dirname(path); folder !== posix.dirname(folder); ) {
    folder = posix.dirname(folder);
    folders.push(folder);
  }
  return folders;
}

/** How many folders up from `from` the first one that holds `path` is. */
export function distanceBetween(from: string, path: string): number {
  return foldersAbove(from).findIndex((folder, up, all) => up === all.length - 1 || path.startsWith(`${folder}/`));
}

/** The path that shares the most folders with `from`, and of those the shortest. */
export function nearestTo(from: string, paths: string[]): string | undefined {
  return paths.toSorted((a, b) => distanceBetween(from, a) - distanceBetween(from, b) || a.length - b.length)[0];
}

/** The items by their `distanceBetween`, and otherwise in their order. */
export function nearestFirst<Item>(from: string, items: Item[], pathOf: (item: Item) => string): Item[] {
  const prefixes = foldersAbove(from).map((folder) => `${folder}/`);
  const byFolder = groupBy(items, (item) => prefixes.find((prefix) => pathOf(item).startsWith(prefix)));
  return [...prefixes, undefined].flatMap((prefix) => byFolder.get(prefix) ?? []);
}
