import { existsSync } from "node:fs";
import { posix } from "node:path";
import { BrainError } from "../../platform/errors.ts";
import { userHome } from "../../platform/paths.ts";
import { runGit, splitAtNul } from "../../platform/programs.ts";
import { isWithin, pathBelow, toPosix } from "../../platform/project-paths.ts";
import type { Lister } from "./lister.ts";

const TRACKED_PREFIX = /^(\d{6}) [0-9a-f]{40,64} \d\t/;
const SUBMODULE_MODE = "160000";
/** With more scopes than this, one whole listing is quicker than matching them, and fits on a command line. */
const MAX_PATHSPECS = 100;

/** Lists files as git sees them: tracked, or untracked and not ignored, and those of submodules. */
export class GitLister implements Lister {
  /** Repositories inside this one: a lister for a submodule, null for one that git does not look into. */
  private readonly inner = new Map<string, GitLister | null>();

  private constructor(
    private readonly folder: string,
    private readonly prunedNames: string[],
    private readonly ownRuleFiles: string[],
  ) {}

  /** Null where git cannot speak for the folder: no git, no repository, or a folder that git ignores. */
  static async open(folder: string, prunedNames: string[]): Promise<GitLister | null> {
    const [paths, ignored, userRules] = await Promise.all([
      runGit(folder, ["rev-parse", "--show-toplevel", "--git-path", "index", "--git-path", "info/exclude"]),
      runGit(folder, ["check-ignore", "--quiet", "--", "."]),
      runGit(folder, ["config", "--path", "core.excludesFile"]),
    ]);
    const [top, ...gitFiles] = paths.stdout.trimEnd().split("\n").map(toPosix);
    // A rule such as `*` matches the top of the work tree too, which git lists all the same.
    if (paths.code !== 0 || !top || (ignored.code === 0 && top !== folder)) return null;
    const ruleFiles = gitFiles.map((path) => posix.resolve(folder, path));
    ruleFiles.push(userRules.stdout.trim() || `${process.env.XDG_CONFIG_HOME || `${userHome()}/.config`}/git/ignore`);
    for (let below = folder; below !== top && isWithin(top, below); below = posix.dirname(below)) {
      ruleFiles.push(`${posix.dirname(below)}/.gitignore`);
    }
    return new GitLister(folder, prunedNames, ruleFiles);
  }

  async list(scopes: string[]): Promise<string[]> {
    const lists = [...this.byRepository(scopes)].map(([repository, paths]) => {
      if (repository === this.folder) return this.listOwn(paths);
      return this.inner.get(repository)?.list(paths) ?? [];
    });
    return (await Promise.all(lists)).flat();
  }

  async worthWatching(directories: string[]): Promise<string[]> {
    const lists = [...this.byRepository(directories)].map(async ([repository, paths]) => {
      if (repository !== this.folder) return this.inner.get(repository)?.worthWatching(paths) ?? [];
      // "./" keeps a leading colon from being read as pathspec magic.
      const spelled = (path: string): string => `./${pathBelow(this.folder, path)}`;
      const args = ["check-ignore", "--no-index", "--stdin", "-z"];
      const ignored = new Set(splitAtNul((await runGit(this.folder, args, paths.map(spelled).join("\0"))).stdout));
      return paths.filter((path) => !ignored.has(spelled(path)));
    });
    return (await Promise.all(lists)).flat();
  }

  ruleFiles(): string[] {
    return [...this.ownRuleFiles, ...[...this.inner.values()].flatMap((lister) => lister?.ruleFiles() ?? [])];
  }

  private async listOwn(scopes: string[]): Promise<string[]> {
    const listed = scopes.includes(this.folder) || scopes.length > MAX_PATHSPECS ? [this.folder] : scopes;
    const { code, stdout, stderr } = await runGit(this.folder, [
      ...["--literal-pathspecs", "ls-files", "--cached", "--others", "--stage", "--exclude-standard", "-z"],
      ...this.prunedNames.map((name) => `--exclude=${name}`),
      ...["--", ...listed.map((scope) => pathBelow(this.folder, scope) || ".")],
    ]);
    if (code !== 0) {
      throw new BrainError("unavailable", `git cannot list ${this.folder}: ${stderr}. Run \`git status\` there.`);
    }

    for (const path of this.inner.keys()) if (listed.some((scope) => isWithin(scope, path))) this.inner.delete(path);
    const files: string[] = [];
    for (const line of splitAtNul(stdout)) {
      const [prefix = "", mode] = TRACKED_PREFIX.exec(line) ?? [];
      const path = `${this.folder}/${line.slice(prefix.length).replace(/\/$/, "")}`;
      const isSubmodule = mode === SUBMODULE_MODE && existsSync(`${path}/.git`);
      const submodule = isSubmodule ? await GitLister.open(path, this.prunedNames) : null;
      if (isSubmodule || line.endsWith("/")) this.inner.set(path, submodule);
      for (const file of submodule ? await submodule.list([path]) : [path]) files.push(file);
    }
    return files;
  }

  /** Groups paths by the repository that holds them. An inner repository's own folder belongs to the outer one. */
  private byRepository(paths: string[]): Map<string, string[]> {
    const groups = new Map<string, string[]>();
    const repositories = [...this.inner.keys()];
    for (const path of paths) {
      const repository = repositories.find((inner) => inner !== path && isWithin(inner, path)) ?? this.folder;
      const group = groups.get(repository);
      if (group) group.push(path);
      else groups.set(repository, [path]);
    }
    return groups;
  }
}
