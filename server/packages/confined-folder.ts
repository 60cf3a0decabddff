import { readdirSync, readFileSync, realpathSync, type Stats, statSync } from "node:fs";
import { isAbsolute, posix } from "node:path";
import { skipReasonOfPath } from "../indexing/classify.ts";
import { foldersAbove } from "../platform/nearest.ts";
import { isWithin, pathBelow, toPosix } from "../platform/project-paths.ts";
import { comparablePath } from "../platform/system.ts";

/** The declarations of a set of icons take about half of this. */
const MAX_FILE_BYTES = 5_000_000;

/** The only way in which packages are read. It gives nothing outside its folder, nothing behind a link, and no file of secrets. */
export class ConfinedFolder {
  /** Absolute. If a part of it is a link, the folder seems empty. */
  constructor(readonly path: string) {}

  /** Paths are absolute here and below. */
  has(file: string): boolean {
    const stats = this.statsOf(file);
    if (!stats?.isFile() || stats.size > MAX_FILE_BYTES) return false;
    return skipReasonOfPath(pathBelow(this.path, file)) !== "secret";
  }

  /** Empty if the file may not or cannot be read. */
  text(file: string): string {
    return (this.has(file) && unlessFailing(() => readFileSync(file, "utf8"))) || "";
  }

  /** The names in a folder, sorted. */
  list(folder: string): string[] {
    const names = this.statsOf(folder)?.isDirectory() ? unlessFailing(() => readdirSync(folder)) : undefined;
    return names?.sort() ?? [];
  }

  /** The folders that hold a file, from its own up to this one. */
  foldersAbove(file: string): string[] {
    return foldersAbove(file).filter((folder) => isWithin(this.path, folder));
  }

  /** The file of this name in the first of those that has one. */
  nearest(name: string, file: string): string | undefined {
    return this.foldersAbove(file)
      .map((folder) => posix.join(folder, name))
      .find((candidate) => this.has(candidate));
  }

  private statsOf(path: string): Stats | undefined {
    if (!isWithin(this.path, path)) return undefined;
    // A path with a link or `..` in it is not its own real path.
    const real = realPathOf(path);
    return real && comparablePath(real) === comparablePath(path) ? unlessFailing(() => statSync(path)) : undefined;
  }
}

export function realPathOf(path: string): string | undefined {
  return unlessFailing(() => toPosix(realpathSync.native(path)));
}

/** A folder that the user's environment names. Links on the way to it are the user's own. */
export function usersFolder(path: string | undefined): ConfinedFolder | undefined {
  // A relative path would start in the project.
  const real = path && isAbsolute(path) ? realPathOf(path) : undefined;
  return real === undefined ? undefined : new ConfinedFolder(real);
}

function unlessFailing<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}
