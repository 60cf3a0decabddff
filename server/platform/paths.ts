import { lstatSync, mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { BrainError, codeOf, messageOf } from "./errors.ts";

// node:os and node:crypto are loaded where they are used, so that a warm command or hook pays for neither.

export function userHome(): string {
  return process.env.HOME || process.getBuiltinModule("node:os").homedir();
}

/** Turns a leading `~` into the user's home folder. */
export function expandHome(path: string): string {
  return /^~(?:$|[/\\])/.test(path) ? join(userHome(), path.slice(1)) : path;
}

/** Holds the registry, the user's config.json and the shared daemon's state. */
export function homeFolder(): string {
  return resolve(expandHome(process.env.DOC_SERVE_HOME || "~/.doc-serve"));
}

/** Null stands for the user rather than a project, whose state is in the home folder. */
export function stateFolderOf(root: string | null): string {
  return root === null ? homeFolder() : join(root, ".claude", "doc-serve");
}

/** Exists while a checkout has notes that its annotations file lacks, so that the Stop hook knows from one stat. */
export function unsavedMarkerOf(root: string): string {
  return join(stateFolderOf(root), "unsaved");
}

/** Where a project's index lives when a shared daemon, or `brain serve`, has it open. */
export function pooledFolderOf(projectId: string): string {
  return join(homeFolder(), "projects", projectId);
}

/** `root` must be absolute, with symlinks resolved. */
export function projectIdOf(root: string): string {
  return `p_${process.getBuiltinModule("node:crypto").createHash("sha256").update(root).digest("hex").slice(0, 8)}`;
}

export interface StateFiles {
  config: string;
  runtime: string;
  lock: string;
  pid: string;
  logs: string;
  log: string;
  /** The daemon's stderr: what it said when it failed to start, or crashed. */
  errorLog: string;
}

/** The files of a project's state folder, or of the home folder. */
export function stateFilesIn(folder: string): StateFiles {
  return {
    config: join(folder, "config.json"),
    runtime: join(folder, "runtime.json"),
    lock: join(folder, "doc-serve.lock"),
    pid: join(folder, "doc-serve.pid"),
    logs: join(folder, "logs"),
    log: join(folder, "logs", "server.log"),
    errorLog: join(folder, "logs", "server.err"),
  };
}

/** Creates a state folder that git ignores. A project that was deleted meanwhile is an error, and is not brought back. */
export function ensureStateFolder(folder: string): void {
  refuseLinkedStateFolder(folder);
  try {
    if (folder.startsWith(homeFolder())) mkdirSync(dirname(folder), { recursive: true });
    else ensureSubfolder(dirname(folder));
    ensureSubfolder(folder, 0o700);
    // A full disk leaves an empty one behind.
    const ignoreFile = join(folder, ".gitignore");
    if (!lstatSync(ignoreFile, { throwIfNoEntry: false })?.size) writeFileSync(ignoreFile, "*\n");
  } catch (error) {
    throw cannotWrite(folder, error);
  }
}

/** Creates one folder, if it is missing, but none above it. */
export function ensureSubfolder(path: string, mode?: number): void {
  try {
    mkdirSync(path, { mode });
  } catch (error) {
    if (codeOf(error) !== "EEXIST") throw error;
  }
}

/**
 * A cloned repository can ship links, through which Brain would write wherever its author chose.
 * The home folder is the user's own, and may be a link.
 */
export function refuseLinkedStateFolder(folder: string): void {
  if (folder === homeFolder()) return;
  const link = findLink(folder);
  if (link) {
    throw new BrainError(
      "forbidden",
      `${link} is a symbolic link, and Brain does not keep its state behind one. Remove the link and try again.`,
    );
  }
}

function findLink(folder: string): string | undefined {
  try {
    const parent = dirname(folder);
    if (basename(parent) === ".claude" && lstatSync(parent).isSymbolicLink()) return parent;
    if (lstatSync(folder).isSymbolicLink()) return folder;
    for (const entry of readdirSync(folder, { withFileTypes: true })) {
      const path = join(folder, entry.name);
      const link = entry.isSymbolicLink() ? path : entry.isDirectory() && findLink(path);
      if (link) return link;
    }
  } catch {
    // What does not exist holds no link; what cannot be read fails later, with advice of its own.
  }
  return undefined;
}

export function cannotWrite(folder: string, cause: unknown): BrainError {
  const advice = ["EACCES", "EPERM", "EROFS"].includes(codeOf(cause) ?? "")
    ? "Make it writable, or run `brain serve` on the project, which keeps its index under your home folder."
    : "Check the path and the free space on that disk.";
  return new BrainError("unavailable", `Cannot write to ${folder} (${codeOf(cause) ?? messageOf(cause)}). ${advice}`, {
    cause,
  });
}
