import { spawnSync } from "node:child_process";
import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";

const MAX_OUTPUT_BYTES = 2 ** 30;

/** A git repository, bare or not, that is only read. */
export class Clone {
  readonly gitDir: string;

  constructor(path: string) {
    const { stdout, stderr, status } = spawnSync("git", ["-C", path, "rev-parse", "--absolute-git-dir"]);
    if (status !== 0) throw new Error(`${path} is not a git repository: ${String(stderr).trim()}`);
    this.gitDir = String(stdout).trim();
  }

  /** Null if git fails, as it does for a file that the commit or a partial clone lacks. */
  read(...args: string[]): string | null {
    const { stdout, status } = this.git(args);
    return status === 0 ? stdout : null;
  }

  /**
   * Makes `folder` hold a commit's files, and touches only those that differ from its last export. `withHistory` makes
   * it a checkout of that commit, from which no later one can be reached.
   */
  export(commit: string, folder: string, { withHistory = false } = {}): void {
    mkdirSync(folder, { recursive: true });
    if (this.read("cat-file", "-e", commit) === null) throw new Error(`${this.gitDir} lacks ${commit}. Fetch it.`);
    if (withHistory) {
      spawnSync("git", ["init", "--quiet", folder]);
      writeFileSync(join(folder, ".git", "objects", "info", "alternates"), join(this.gitDir, "objects"));
      spawnSync("git", ["-C", folder, "update-ref", "--no-deref", "HEAD", commit]);
    }
    const index = withHistory ? resolve(folder, ".git", "index") : `${resolve(folder)}.index`;
    const env = { ...process.env, GIT_WORK_TREE: resolve(folder), GIT_INDEX_FILE: index };
    const before = this.git(["ls-files", "-z"], env).stdout.split("\0");
    this.git(["read-tree", "--reset", "-i", commit], env);
    const after = new Set(this.git(["ls-files", "-z"], env).stdout.split("\0"));
    for (const path of before) if (!after.has(path)) rmSync(join(folder, path), { force: true, recursive: true });
    // Unlike `git archive`, this goes on after a file that a partial clone lacks.
    this.git(["checkout-index", "--all", "--force", "--index"], env);
  }

  private git(args: string[], env = process.env): { stdout: string; status: number | null } {
    const options = { env, cwd: env.GIT_WORK_TREE, encoding: "utf8", maxBuffer: MAX_OUTPUT_BYTES } as const;
    return spawnSync("git", ["--git-dir", this.gitDir, "-c", "core.quotePath=false", ...args], options);
  }
}
