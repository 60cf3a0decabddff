import { BrainError } from "../../platform/errors.ts";
import { runGit, splitAtNul } from "../../platform/programs.ts";
import { clip } from "../../render/budget.ts";

/** The programs that git's configuration would have it pass a working file through before comparing it. */
export class GitFilters {
  static async of(folder: string): Promise<GitFilters> {
    const pattern = String.raw`^filter\..*\.(clean|process)$`;
    const keys = splitAtNul((await runGit(folder, ["config", "-z", "--name-only", "--get-regexp", pattern])).stdout);
    const names = new Set(keys.map((key) => key.slice("filter.".length, key.lastIndexOf("."))));
    // `-c` cannot spell a name with an equals sign, or one that is not UTF-8.
    const unspellable = [...names].find((name) => /[=\ufffd]/.test(name));
    if (unspellable === undefined) return new GitFilters(folder, names);
    throw new BrainError(
      "unavailable",
      `git's filter '${clip(unspellable, 100)}' cannot be switched off for a diff. Give it a plain name, or name a symbol instead.`,
    );
  }

  private constructor(
    private readonly folder: string,
    private readonly names: Set<string>,
  ) {}

  /** The arguments with which git runs none of them. */
  get switchedOff(): string[] {
    return [...this.names].flatMap((name) =>
      ["clean", "process", "required"].flatMap((key) => ["-c", `filter.${name}.${key}=`]),
    );
  }

  /** Those of the paths that one of them is for. */
  async appliedAmong(paths: string[]): Promise<Set<string>> {
    if (this.names.size === 0 || paths.length === 0) return new Set();
    const { stdout } = await runGit(this.folder, ["check-attr", "-z", "--stdin", "filter"], paths.join("\0"));
    const rows = [...stdout.matchAll(/([^\0]*)\0filter\0([^\0]*)\0/g)];
    return new Set(rows.flatMap(([, path = "", name = ""]) => (this.names.has(name) ? path : [])));
  }
}
