import { existsSync, readFileSync, realpathSync } from "node:fs";
import { basename, dirname, join, relative, resolve, sep } from "node:path";
import { stateFolderOf } from "./paths.ts";
import { programPath } from "./system.ts";

// Set when Brain is started from a git hook. They would point every command at that hook's repository.
const REPOSITORY_VARIABLES = /^GIT_(DIR|WORK_TREE|INDEX_FILE|COMMON_DIR|PREFIX|\w+_PATHSPECS)$/;

/** It outranks the command line's `--unified`. */
const DIFF_OPTIONS = "GIT_DIFF_OPTS";

/** The environment in which git finds its repository by the working folder alone, and prints what it is asked to. */
export function gitEnvironment(): NodeJS.ProcessEnv {
  const kept = Object.entries(process.env).filter(
    ([name]) => !REPOSITORY_VARIABLES.test(name) && name !== DIFF_OPTIONS,
  );
  return Object.fromEntries(kept);
}

/** Where a project stands in its repository. */
export interface Checkout {
  /** The same project in the main checkout: its own root, unless it is in a linked worktree. */
  mainRoot: string;
  /** The folder of git's that all worktrees share. Null outside a repository. */
  gitFolder: string | null;
  /** The project's path from the top of the checkout, with `/`. Empty at the top. */
  subfolder: string;
  /** What the `.git` file of a worktree names, if that is gone, as after a move of the main checkout. */
  brokenLink: string | null;
}

export function checkoutOf(root: string): Checkout {
  const alone = { mainRoot: root, gitFolder: null, subfolder: "", brokenLink: null };
  let top = root;
  while (!existsSync(join(top, ".git"))) {
    if (top === dirname(top)) return alone;
    top = dirname(top);
  }
  const subfolder = relative(top, root).replaceAll(sep, "/");
  const named = gitFolderNamedIn(top);
  if (!existsSync(named)) return { ...alone, brokenLink: isOfWorktree(named) ? named : null };
  const own = realpathSync.native(named);
  const isLinked = isOfWorktree(own) && existsSync(join(own, "commondir"));
  const gitFolder = isLinked ? dirname(dirname(own)) : own;
  // A `.git` file from an archive could name any folder.
  if (!["HEAD", "objects"].every((name) => existsSync(join(gitFolder, name)))) return alone;
  // A bare repository has no main checkout, so its own folder stands in.
  const mainTop = basename(gitFolder) === ".git" ? dirname(gitFolder) : gitFolder;
  return { mainRoot: isLinked ? resolve(mainTop, subfolder) : root, gitFolder, subfolder, brokenLink: null };
}

export function mainRootOf(root: string): string {
  return checkoutOf(root).mainRoot;
}

/** In a linked worktree or a submodule, `.git` is a file that names the folder. */
function gitFolderNamedIn(top: string): string {
  const path = join(top, ".git");
  try {
    return resolve(top, /^gitdir: (.+)/.exec(readFileSync(path, "utf8"))?.[1] ?? ".git");
  } catch {
    return path;
  }
}

function isOfWorktree(gitFolder: string): boolean {
  return basename(dirname(gitFolder)) === "worktrees";
}

/** Whether git tracks a database in the project's state folder. Its author chose what it says, so Brain opens none there. */
export function shipsDatabases(root: string): boolean {
  if (!existsSync(stateFolderOf(root))) return false;
  return gitOutputSync(root, ["ls-files", "--", ":(icase).claude/doc-serve/*.db*"], 10_000) !== "";
}

/** What git prints, for code that cannot wait asynchronously. Empty if it could not be started. */
export function gitOutputSync(cwd: string, args: string[], timeout: number): string {
  const options = { cwd, env: gitEnvironment(), timeout, windowsHide: true };
  const { spawnSync } = process.getBuiltinModule("node:child_process");
  return spawnSync(programPath("git"), ["-c", "core.fsmonitor=false", ...args], options).stdout?.toString() ?? "";
}
