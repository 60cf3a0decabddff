import { existsSync } from "node:fs";
import { posix, resolve } from "node:path";
import { rgPath } from "@vscode/ripgrep";
import { BrainError } from "../../platform/errors.ts";
import { groupBy } from "../../platform/group-by.ts";
import { userHome } from "../../platform/paths.ts";
import { refuseIfUntrusted, runGit, runProgram, splitAtNul } from "../../platform/programs.ts";
import { isWithin, pathBelow, toPosix } from "../../platform/project-paths.ts";
import { statOf } from "./stamps.ts";

/** Says which files of a folder are not ignored. All paths are absolute. */
export interface Lister {
  /** The files at or below the scopes. It may add others, and may name files that no longer exist. */
  list(scopes: string[]): Promise<string[]>;
  /** Of directories that hold no listed file, those in which a new file might be listed. */
  worthWatching(directories: string[]): Promise<string[]>;
  /** Files that no watcher sees, whose change can change the list. */
  ruleFiles(): string[];
  /** The files that a sparse checkout leaves off the disk, as of the last whole listing. */
  notCheckedOut(): string[];
}

/** A change to one of these changes what is listed beside and below it. */
export const RULE_FILE_NAMES: ReadonlySet<string> = new Set([".gitignore", ".ignore", ".git"]);

/** A tag for the file's state and, if it is tracked, its mode, object and stage. */
const ENTRY_PREFIX = /^(\S) (?:(\d{6}) [0-9a-f]{40,64} \d\t)?/;
const SKIP_WORKTREE_TAG = "S";
const SUBMODULE_MODE = "160000";
/** With more scopes than this, one whole listing is quicker than matching them, and fits on a command line. */
const MAX_PATHSPECS = 100;

/** Lists files as git sees them: tracked, or untracked and not ignored, and those of submodules. */
export class GitLister implements Lister {
  /** Repositories inside this one: a lister for a submodule, null for one that git does not look into. */
  private readonly inner = new Map<string, GitLister | null>();
  private absent: string[] = [];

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
    refuseIfUntrusted(paths);
    const [top, ...gitFiles] = paths.stdout.trimEnd().split("\n").map(toPosix);
    // A rule such as `*` matches the top of the work tree too, which git lists all the same.
    if (paths.code !== 0 || !top || (ignored.code === 0 && top !== folder)) return null;
    const ruleFiles = gitFiles.map((path) => toPosix(resolve(folder, path)));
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

  notCheckedOut(): string[] {
    return [...this.absent, ...[...this.inner.values()].flatMap((lister) => lister?.notCheckedOut() ?? [])];
  }

  private async listOwn(scopes: string[]): Promise<string[]> {
    const listed = scopes.includes(this.folder) || scopes.length > MAX_PATHSPECS ? [this.folder] : scopes;
    const { code, stdout, stderr } = await runGit(this.folder, [
      ...["--literal-pathspecs", "ls-files", "--cached", "--others", "--stage", "-t", "--exclude-standard", "-z"],
      ...this.prunedNames.map((name) => `--exclude=${name}`),
      ...["--", ...listed.map((scope) => pathBelow(this.folder, scope) || ".")],
    ]);
    if (code !== 0) {
      throw new BrainError("unavailable", `git cannot list ${this.folder}: ${stderr}. Run \`git status\` there.`);
    }

    for (const path of this.inner.keys()) if (listed.some((scope) => isWithin(scope, path))) this.inner.delete(path);
    const files: string[] = [];
    const absent: string[] = [];
    for (const line of splitAtNul(stdout)) {
      const [prefix = "", tag, mode] = ENTRY_PREFIX.exec(line) ?? [];
      const path = `${this.folder}/${line.slice(prefix.length).replace(/\/$/, "")}`;
      if (tag === SKIP_WORKTREE_TAG && !statOf(path)) {
        absent.push(path);
        continue;
      }
      const isSubmodule = mode === SUBMODULE_MODE && existsSync(`${path}/.git`);
      const submodule = isSubmodule ? await GitLister.open(path, this.prunedNames) : null;
      if (isSubmodule || line.endsWith("/")) this.inner.set(path, submodule);
      for (const file of submodule ? await submodule.list([path]) : [path]) files.push(file);
    }
    if (listed.includes(this.folder)) this.absent = absent;
    return files;
  }

  /** Groups paths by the repository that holds them. An inner repository's own folder belongs to the outer one. */
  private byRepository(paths: string[]): Map<string, string[]> {
    const inner = [...this.inner.keys()];
    return groupBy(paths, (path) => inner.find((folder) => folder !== path && isWithin(folder, path)) ?? this.folder);
  }
}

/** What a project without git has no ignore file to keep out. */
const DEPENDENCY_FOLDERS = [".git", ".hg", ".svn", ".jj", "node_modules", ".venv", "__pycache__"];

/** Lists a folder that git cannot speak for, with ripgrep, which honours the ignore files inside it. */
export class PlainLister implements Lister {
  constructor(
    private readonly folder: string,
    private readonly prunedNames: string[],
  ) {}

  /** Always the whole folder: ripgrep would list an ignored path that it is given by name. */
  async list(): Promise<string[]> {
    const { code, stdout, stderr } = await runProgram(
      rgPath,
      [
        ...["--files", "--null", "--hidden", "--no-config", "--no-require-git", "--no-ignore-parent"],
        ...[...DEPENDENCY_FOLDERS, ...this.prunedNames].map((name) => `--glob=!${name}`),
        ".",
      ],
      this.folder,
    );
    // ripgrep also fails when it finds nothing, or meets a folder that it may not read.
    if (code === null) {
      throw new BrainError("unavailable", `ripgrep cannot list ${this.folder}: ${stderr}. Run \`brain doctor\`.`);
    }
    return splitAtNul(stdout).map((path) => `${this.folder}/${toPosix(path).slice("./".length)}`);
  }

  /** ripgrep cannot be asked about one directory, so an ignored one is watched too. */
  async worthWatching(directories: string[]): Promise<string[]> {
    return directories.filter((directory) => !DEPENDENCY_FOLDERS.includes(posix.basename(directory)));
  }

  ruleFiles(): string[] {
    return [];
  }

  notCheckedOut(): string[] {
    return [];
  }
}
