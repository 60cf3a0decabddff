import { realpathSync, statSync } from "node:fs";
import { isAbsolute, posix, resolve } from "node:path";
import { BrainError, type ErrorKind } from "../../platform/errors.ts";
import { toPosix } from "../../platform/project-paths.ts";
import type { SkipReason } from "../../protocol/indexing.ts";
import { clip } from "../../render/budget.ts";
import { nearest } from "../../text/nearest.ts";
import { unicodeForms } from "../../text/unicode-forms.ts";
import type { CheckoutFile, CheckoutIndex } from "../checkout-index.ts";

const WHY_SKIPPED: Record<SkipReason, string> = {
  binary: "it is binary",
  secret: "it may hold secrets",
  lockfile: "it is a lock file",
  minified: "it is minified",
  too_large: "it is larger than max_file_size",
  link: "it is a symbolic link",
  outside_link: "it links to a place outside the project",
  nested_repository: "it is a repository of its own",
  special_file: "it is not a regular file",
  unreadable: "it cannot be read",
  no_text: "it holds no text",
  filtered: "its folder's options leave it out",
};

/**
 * The indexed file that a request names: relative to the root or absolute, through symlinks, in either Unicode form.
 * Only the index is ever read, so no spelling reaches a file outside it. `missing` is the kind of error if there is none.
 */
export function findFile(index: CheckoutIndex, name: string, missing: ErrorKind = "not_found"): CheckoutFile {
  const file = fileIfAny(index, name);
  if (file) return file;
  const { reason, commandHint } = whyMissing(index, name);
  throw new BrainError(missing, reason, { commandHint, isLookup: true });
}

export function fileIfAny(index: CheckoutIndex, name: string): CheckoutFile | undefined {
  const { indexed } = index.files;
  const written = indexed.get(lexicalPath(index, name));
  if (written) return written;
  const path = storedPath(index, name);
  if (indexed.has(path) || /^\p{ASCII}*$/u.test(path)) return indexed.get(path);
  const wanted = path.normalize();
  return [...indexed.values()].find((file) => file.path.normalize() === wanted);
}

/** What the index would call a file or folder, whether or not it has it. The root is "". */
export function storedPath(index: CheckoutIndex, name: string): string {
  const absolute = resolve(index.paths.root ?? "/", name);
  for (const spelling of unicodeForms(absolute)) {
    try {
      return index.paths.stored(toPosix(realpathSync.native(spelling)));
    } catch {
      // It does not exist in this spelling.
    }
  }
  return lexicalPath(index, name);
}

function lexicalPath({ paths }: CheckoutIndex, name: string): string {
  return paths.stored(toPosix(resolve(paths.root ?? "/", name)));
}

/** Reads `path`, `path:12` or `path:12-40`, unless a file has that very name. */
export function splitLines(index: CheckoutIndex, written: string): { file: string; first?: number; last?: number } {
  const [, file, first, last] = /^(.+?):(\d+)(?:-(\d+))?$/s.exec(written) ?? [];
  if (file === undefined || fileIfAny(index, written)) return { file: written };
  return { file, first: Number(first), last: last === undefined ? undefined : Number(last) };
}

export function isFolder(index: CheckoutIndex, name: string): boolean {
  return kindOnDisk(index.paths.absolute(lexicalPath(index, name))) === "folder";
}

function whyMissing(index: CheckoutIndex, name: string): { reason: string; commandHint?: string } {
  const path = lexicalPath(index, name);
  const subject = `File '${clip(path || name, 300)}' not found in the index`;
  const skipped = index.files.skipped.get(path);
  if (skipped) {
    return {
      reason: `${subject}: ${WHY_SKIPPED[skipped.reason]}.`,
      commandHint: "`brain status` counts the skipped files.",
    };
  }
  if (isAbsolute(path)) {
    return { reason: `${subject}: it is outside the project.`, commandHint: "`brain index FOLDER` adds a folder." };
  }
  const onDisk = kindOnDisk(index.paths.absolute(path));
  if (onDisk === "folder") {
    return { reason: `${subject}: it is a folder. Name a file in it.`, commandHint: "`brain structure` lists them." };
  }
  if (onDisk === "file" && index.isPending?.(path)) return { reason: `${subject} yet.` };
  if (onDisk === "file") return { reason: `${subject}. An ignore rule or an exclude pattern may leave it out.` };
  const similar = similarPaths([...index.files.indexed.keys()], path);
  if (similar.length > 0) return { reason: `${subject}. Did you mean ${similar.join(", ")}?` };
  return {
    reason: `${subject}. Give its path from the project's root.`,
    commandHint: "`brain structure` lists the files.",
  };
}

function kindOnDisk(path: string): "file" | "folder" | null {
  try {
    return statSync(path).isDirectory() ? "folder" : "file";
  } catch {
    return null;
  }
}

function similarPaths(paths: string[], wanted: string): string[] {
  const sameName = paths.filter((path) => posix.basename(path) === posix.basename(wanted));
  return sameName.length ? sameName.sort().slice(0, 5) : nearest(paths, wanted, 3);
}
