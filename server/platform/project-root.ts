import { accessSync, constants, existsSync, realpathSync, statSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { BrainError, codeOf } from "./errors.ts";
import { expandHome, stateFilesIn, stateFolderOf, userHome } from "./paths.ts";

/** The project that a command run in `cwd` belongs to. Looks at the disk only: starting git would double a command's time. */
export function findProjectRoot(cwd: string): string {
  const start = projectRootAt(cwd);
  return markedRootAbove(start) ?? start;
}

/** The nearest folder, from the real path `start` upward, that shows that it is a project. */
export function markedRootAbove(start: string): string | undefined {
  const passedOver = foldersThatAreNoProject();
  let marked: string | undefined;
  for (let folder = start; folder !== dirname(folder); folder = dirname(folder)) {
    if (passedOver.includes(folder)) continue;
    if (isInitialised(folder) || isWorkTree(folder)) return folder;
    if (!marked && [".claude", "pyproject.toml"].some((marker) => existsSync(join(folder, marker)))) marked = folder;
  }
  return marked;
}

/** Takes `path` itself as the project, as `--path` does. */
export function projectRootAt(path: string): string {
  const root = realFolder(path);
  if (!mayBeProject(root)) {
    throw new BrainError(
      "invalid",
      `No project found: ${root} is your home, temp or root folder. Run this from inside a project's folder.`,
    );
  }
  return root;
}

export function mayBeProject(realPath: string): boolean {
  return realPath !== dirname(realPath) && !foldersThatAreNoProject().includes(realPath);
}

export function isInitialised(root: string): boolean {
  return existsSync(stateFilesIn(stateFolderOf(root)).config);
}

/** A readable folder's absolute path, with `~` expanded and symlinks resolved. */
export function realFolder(path: string, base?: string): string {
  const absolute = base ? resolve(base, expandHome(path)) : resolve(expandHome(path));
  let real: string;
  try {
    real = realpathSync.native(absolute);
    if (statSync(real).isDirectory()) accessSync(real, constants.R_OK | constants.X_OK);
  } catch (error) {
    const cause = codeOf(error) === "EACCES" ? "Permission denied" : "Path not found";
    throw new BrainError("invalid", `${cause}: ${absolute}. Give the path of a folder that you can read.`);
  }
  if (!statSync(real).isDirectory()) {
    throw new BrainError("invalid", `${absolute} is not a directory. Give the folder that holds it.`);
  }
  return real;
}

/** `.git` is a folder in a main checkout, and a file in a worktree or a submodule. */
function isWorkTree(folder: string): boolean {
  const git = join(folder, ".git");
  return existsSync(git) && (statSync(git).isFile() || existsSync(join(git, "HEAD")));
}

function foldersThatAreNoProject(): string[] {
  const { TMPDIR, TMP, TEMP } = process.env;
  return [userHome(), TMPDIR, TMP, TEMP, "/tmp"].flatMap((folder) =>
    folder && existsSync(folder) ? [realpathSync.native(folder)] : [],
  );
}
