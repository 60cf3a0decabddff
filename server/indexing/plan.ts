import { existsSync, realpathSync, type Stats } from "node:fs";
import { posix } from "node:path";
import { setImmediate } from "node:timers/promises";
import type { Settings } from "../config/settings.ts";
import { BrainError } from "../platform/errors.ts";
import { isWithin, type ProjectPaths, pathBelow, toPosix } from "../platform/project-paths.ts";
import { comparablePath } from "../platform/system.ts";
import type { Folder, SkipReason } from "../protocol/indexing.ts";
import type { FileChange, FileVersion } from "../store/file-change.ts";
import type { FileCatalogue } from "../store/index/file-catalogue.ts";
import { isBinaryDocument, isNotebook, skipReasonOfPath } from "./classify.ts";
import type { FolderSet } from "./folder-set.ts";
import { Surroundings } from "./surroundings.ts";
import { settledStamp, statOf } from "./walk/stamps.ts";
import type { FileTask } from "./worker/read-file.ts";

interface PlanContext {
  folders: FolderSet;
  catalogue: FileCatalogue;
  /** What earlier plans have yet to read, by stored path. */
  unread: ReadonlyMap<string, PlannedRead>;
  paths: ProjectPaths;
  settings: Settings;
}

export type PlannedRead = FileVersion &
  Omit<FileTask, "withVectors" | "withSyntax"> & {
    size: number;
    /** An event told of it, so what the index has of it is likely to be out of date. */
    isEdited: boolean;
  };

export interface Plan {
  /** Changes that need no reading: files that are gone, or are skipped for their name, kind or size. */
  withoutReading: FileChange[];
  reads: PlannedRead[];
}

/** Where to look. Paths are absolute. */
export interface PlanRequest {
  /** Files or directories at which something changed; or everything. */
  scopes: ReadonlySet<string> | "everything";
  /** Files and indexed folders that are read again even if they have not changed. */
  forced: ReadonlySet<string>;
}

const MISNAMED = { kind: "skipped", reason: "unreadable", warning: "Its name is not UTF-8. Rename it." } as const;
const FILES_BETWEEN_PAUSES = 2000;

/** Compares the disk with the catalogue, by file stamps alone, and plans what must be done about the differences. */
export async function planChanges(context: PlanContext, { scopes, forced }: PlanRequest): Promise<Plan> {
  const { folders, catalogue, unread, paths, settings } = context;
  const { present, known } = await (scopes === "everything" ? listAll(context) : listScopes(context, scopes));
  const plan: Plan = { withoutReading: [], reads: [] };
  const surroundings = new Surroundings(settings);
  let examined = 0;
  for (const absolutePath of present) {
    examined++;
    if (examined % FILES_BETWEEN_PAUSES === 0) await setImmediate();
    const owner = folders.ownerOf(absolutePath);
    const stats = statOf(absolutePath);
    // Its name reached Brain with the bytes replaced, so no file answers to it.
    if (owner && !stats && absolutePath.includes("\ufffd")) {
      const path = paths.stored(absolutePath);
      if (!known.delete(path)) plan.withoutReading.push({ path, stamp: "", recipe: "", outcome: MISNAMED });
    }
    if (!owner || !stats || (stats.isDirectory() && !existsSync(`${absolutePath}/.git`))) continue;

    const path = paths.stored(absolutePath);
    known.delete(path);
    const folderPath = path === absolutePath ? pathBelow(owner.folder.path, path) : path;
    const stated = surroundings.of(absolutePath, folderPath);
    const version = { stamp: settledStamp(stats), recipe: owner.recipe + (stated ? JSON.stringify(stated) : "") };
    const stored = unread.get(path) ?? catalogue.versionOf(path);
    const isForced = forced.has(owner.folder.path) || forced.has(absolutePath);
    const sameRecipe = stored?.recipe === version.recipe && !isForced;
    if (sameRecipe && version.stamp !== "" && stored.stamp === version.stamp) continue;

    const sizeSetting = isBinaryDocument(path) || isNotebook(path) ? "max_document_size" : "max_file_size";
    const skip = skipOf(absolutePath, stats, owner.folder, sizeSetting, context);
    if (skip) {
      plan.withoutReading.push({ path, ...version, outcome: { kind: "skipped", ...skip } });
      continue;
    }
    plan.reads.push({
      ...version,
      path,
      absolutePath,
      size: stats.size,
      isEdited: scopes !== "everything",
      folderPath,
      stated,
      options: owner.folder.options,
      maxSize: settings[sizeSetting],
      fallbackEncoding: settings.fallback_encoding,
      knownHash: (sameRecipe && !unread.has(path) && catalogue.indexed.get(path)?.hash) || null,
    });
  }
  for (const path of known) plan.withoutReading.push(removalOf(path));
  return plan;
}

export function removalOf(path: string): FileChange {
  return { path, stamp: "", recipe: "", outcome: { kind: "removed" } };
}

export function isInScopes(scopes: ReadonlySet<string>, path: string): boolean {
  for (let end = path.length; end > 0; end = path.lastIndexOf("/", end - 1)) {
    if (scopes.has(path.slice(0, end))) return true;
  }
  return false;
}

interface ListedPaths {
  /** Absolute paths that may be files to index. */
  present: Set<string>;
  /** Stored paths that the catalogue has in the same scopes. */
  known: Set<string>;
}

async function listAll({ folders, catalogue, unread, settings }: PlanContext): Promise<ListedPaths> {
  const present = new Set(await folders.walk(folders.all.map(({ path }) => path)));
  if (present.size > settings.max_files) {
    throw new BrainError(
      "too_large",
      `The indexed folders hold ${present.size} files, and max_files is ${settings.max_files}. ` +
        "Set exclude_patterns, or raise max_files, in config.json.",
    );
  }
  return { present, known: new Set([...catalogue.indexed.keys(), ...catalogue.skipped.keys(), ...unread.keys()]) };
}

async function listScopes(context: PlanContext, scopes: ReadonlySet<string>): Promise<ListedPaths> {
  const { folders, catalogue, unread, paths } = context;
  const listing: ListedPaths = { present: new Set(), known: new Set() };
  const toWalk = new Set<string>();
  for (const scope of scopes) {
    // The common case, an edit to a known file, needs no word from git.
    if (catalogue.versionOf(paths.stored(scope)) && statOf(scope)?.isFile()) {
      listing.present.add(scope);
      listing.known.add(paths.stored(scope));
    } else toWalk.add(scope);
  }
  if (toWalk.size === 0) return listing;
  if (hasOtherSpelling(context, toWalk)) return listAll(context);

  const inScope = (path: string): boolean => isInScopes(toWalk, path);
  const outermost = [...toWalk].filter((scope) => !inScope(posix.dirname(scope)));
  // A file that is now ignored must go, even though it was edited too.
  for (const path of listing.present) if (inScope(path)) listing.present.delete(path);
  for (const path of await folders.walk(outermost)) if (inScope(path)) listing.present.add(path);
  for (const entries of [catalogue.indexed, catalogue.skipped, unread]) {
    for (const path of entries.keys()) if (inScope(paths.absolute(path))) listing.known.add(path);
  }
  return listing;
}

/** After a rename that changes only case, events name a file as the disk spells it, while git and the catalogue do not. */
function hasOtherSpelling({ catalogue }: PlanContext, scopes: ReadonlySet<string>): boolean {
  if (comparablePath("A") === "A") return false;
  const spellings = new Map([...scopes].map((scope) => [comparablePath(scope), scope]));
  for (const { absolutePath } of catalogue.indexed.values()) {
    for (let path = absolutePath; path !== posix.dirname(path); path = posix.dirname(path)) {
      if ((spellings.get(comparablePath(path)) ?? path) !== path) return true;
    }
  }
  return false;
}

function skipOf(
  path: string,
  stats: Stats,
  folder: Folder,
  sizeSetting: "max_file_size" | "max_document_size",
  { settings }: PlanContext,
): { reason: SkipReason; warning: string | null } | null {
  if (stats.isSymbolicLink()) return skipOfLink(path, folder);
  if (stats.isDirectory()) {
    return { reason: "nested_repository", warning: "It is a repository of its own. `brain index` on it adds it." };
  }
  if (!stats.isFile()) return { reason: "special_file", warning: null };
  const reason = skipReasonOfPath(path);
  if (reason) return { reason, warning: null };
  const limit = settings[sizeSetting];
  if (stats.size <= limit) return null;
  return { reason: "too_large", warning: `It has ${stats.size} bytes, and ${sizeSetting} in config.json is ${limit}.` };
}

/** A link is never followed. What it points at is indexed under its own name, or is not the project's to serve. */
function skipOfLink(path: string, folder: Folder): { reason: SkipReason; warning: string | null } {
  try {
    const target = toPosix(realpathSync(path));
    if (isWithin(folder.path, target)) return { reason: "link", warning: null };
    const advice = statOf(target)?.isDirectory() ? " `brain index` on it adds it." : "";
    return { reason: "outside_link", warning: `It links to a place outside the indexed folder.${advice}` };
  } catch {
    // A dangling link, or a loop.
    return { reason: "link", warning: null };
  }
}
