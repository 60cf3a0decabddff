import { posix, sep } from "node:path";

/** Inside the daemon every path has forward slashes, which Node accepts on all systems. */
export function toPosix(path: string): string {
  return sep === "/" ? path : path.replaceAll(sep, "/");
}

/** Whether `path` is `folder` or lies below it. Both are normalised and POSIX. */
export function isWithin(folder: string, path: string): boolean {
  return path.startsWith(folder) && (path.length === folder.length || path[folder.length] === "/" || folder === "/");
}

/** The part of `path` below `folder`, which must hold it; "" for the folder itself. */
export function pathBelow(folder: string, path: string): string {
  return path.slice(folder.endsWith("/") ? folder.length : folder.length + 1);
}

/** A file is stored and shown relative to the project root, so that an index holds for a worktree or a moved project. */
export class ProjectPaths {
  readonly root: string | null;

  constructor(root: string | null) {
    this.root = root && toPosix(root);
  }

  stored(absolute: string): string {
    return this.root && isWithin(this.root, absolute) ? pathBelow(this.root, absolute) : absolute;
  }

  absolute(stored: string): string {
    return !this.root || posix.isAbsolute(stored) || /^[A-Za-z]:\//.test(stored) ? stored : `${this.root}/${stored}`;
  }
}
