import { existsSync, readFileSync, realpathSync } from "node:fs";
import { basename, dirname, join, relative, resolve } from "node:path";
import { stateFolderOf } from "./paths.ts";
import { programPath } from "./system.ts";

// Set when Brain is started from a git hook. They would point every command at that hook's repository.
const REPOSITORY_VARIABLES = /^GIT_(DIR|WORK_TREE|INDEX_FILE|COMMON_DIR|PREFIX|\w+_PATHSPECS)$/;

/** The environment in which git finds its repository by the working folder alone. */
export function gitEnvironment(): NodeJS.ProcessEnv {
  return Object.fromEntries(Object.entries(process.env).filter(([name]) => !REPOSITORY_VARIABLES.test(name)));
}

/** The same project in the repository's main checkout: `root` itself, unless it is in a linked worktree. */
export function mainRootOf(root: string): string {
  let top = root;
  while (!existsSync(join(top, ".git"))) {
    if (top === dirname(top)) return root;
    top = dirname(top);
  }
  const common = commonGitFolderOf(top);
  if (!common) return root;
  // A bare repository has no main checkout, so its own folder stands in.
  return resolve(basename(common) === ".git" ? dirname(common) : common, relative(top, root));
}

/** A linked worktree's `.git` is a file that names `<common folder>/worktrees/<name>`. Null for anything else. */
function commonGitFolderOf(top: string): string | null {
  try {
    const named = /^gitdir: (.+)/.exec(readFileSync(join(top, ".git"), "utf8"))?.[1];
    const gitFolder = named && realpathSync.native(resolve(top, named));
    const isLinked = gitFolder && basename(dirname(gitFolder)) === "worktrees";
    return isLinked && existsSync(join(gitFolder, "commondir")) ? dirname(dirname(gitFolder)) : null;
  } catch {
    return null;
  }
}

/** Whether git tracks a database in the project's state folder. Its author chose what it says, so Brain opens none there. */
export function shipsDatabases(root: string): boolean {
  if (!existsSync(stateFolderOf(root))) return false;
  const args = ["-c", "core.fsmonitor=false", "ls-files", "--", ":(icase).claude/doc-serve/*.db*"];
  const options = { cwd: root, env: gitEnvironment(), timeout: 10_000, windowsHide: true };
  return process.getBuiltinModule("node:child_process").spawnSync(programPath("git"), args, options).stdout?.length > 0;
}
