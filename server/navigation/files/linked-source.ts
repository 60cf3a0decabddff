import { groupBy } from "../../platform/group-by.ts";
import type { FolderReply, SourceLink, SourceReply } from "../../protocol/page.ts";
import type { Navigation } from "../navigation.ts";
import { placeOf } from "../symbols/locate.ts";
import { notedFile } from "../symbols/rows.ts";
import { fileText } from "./file-text.ts";
import { findFile } from "./find-file.ts";
import { pathsMatching } from "./path-filter.ts";

/** A file's text, and where the names in some of its lines lead. A name with several meanings leads to the surest. */
export function linkedSource(navigation: Navigation, file: string, first: number, last: number): SourceReply {
  const { path, language } = findFile(navigation, file);
  const source = fileText(navigation, path);
  const span = { start: source.startOf(first), end: source.startOf(last + 1) };
  const all = navigation.graph.links(path, span, "possible").flatMap((found): SourceLink[] => {
    const { line, target, confidence, link, reference } = found;
    const common = { line, target: placeOf(target), is_possible: confidence === "possible" };
    if (!reference) return [{ ...common, columns: null, link }];
    // A reference may be implied, as by an operator.
    if (!source.text.startsWith(reference.name, reference.at)) return [];
    const own = source.lineAt(reference.at);
    const start = reference.at - source.startOf(own);
    return [{ ...common, line: own, columns: [start, start + reference.name.length] }];
  });
  const surestFirst = all.sort((a, b) => Number(a.is_possible) - Number(b.is_possible));
  const byPlace = groupBy(surestFirst, ({ line, columns, target }) => `${line} ${columns ?? target.name}`);
  const links = [...byPlace.values()].flatMap(([surest]) => surest ?? []);
  return { ...notedFile(navigation, path), language, text: source.text, links };
}

/** What lies directly in a folder, indexed or waiting to be. The root is "". */
export function folderEntries(navigation: Navigation, folder: string): FolderReply {
  const prefix = folder ? `${folder}/` : "";
  const paths = pathsMatching(navigation, undefined).filter((path) => path.startsWith(prefix));
  // A folder outside the project starts with a slash.
  const byChild = groupBy(paths.sort(), (path) => path.slice(0, path.indexOf("/", prefix.length + 1) + 1));
  return {
    folders: [...byChild].flatMap(([child, { length }]) => (child ? { path: child.slice(0, -1), files: length } : [])),
    files: byChild.get("") ?? [],
  };
}
