import { type Dirent, existsSync, readdirSync } from "node:fs";
import { posix } from "node:path";
import { homeFolder } from "../../platform/paths.ts";
import { isWithin, pathBelow, toPosix } from "../../platform/project-paths.ts";
import type { Folder } from "../../protocol/indexing.ts";
import { globMatcher } from "../../store/search-filter.ts";
import type { Watcher } from "../watcher.ts";
import type { Lister } from "./listers.ts";
import { GitLister, PlainLister, RULE_FILE_NAMES } from "./listers.ts";
import { hasChangedSince, isDirectory, stampOf } from "./stamps.ts";

const OWN_STATE = /(?:^|\/)(?:\.git|\.coderlm|\.claude\/doc-serve)(?:\/|$)/;
/** A pattern that names a file or folder at any depth: `dist`, `*.snap`, or a name between double stars. */
const ANY_DEPTH = /^(?:\*\*\/)?([^/]+)(?:\/\*\*|\/)?$/;
/** What git and ripgrep are sure to read as we do. */
const SIMPLE_NAME = /^[\w.*-]+$/;

/** Finds the files of one folder, and has the directories in which they can appear watched. */
export class FolderWalker {
  /** How many files a sparse checkout keeps from it, by the outermost folder or file that is missing. */
  notCheckedOut = new Map<string, number>();
  private lister: Lister | null = null;
  private rulesStamp = "";
  private readonly home = toPosix(homeFolder());
  private readonly prunedNames: string[];
  private readonly isExcluded: (path: string) => boolean;
  private readonly isIncluded: (path: string) => boolean;

  constructor(
    readonly folder: Folder,
    projectExcludes: string[],
    private readonly watcher: Watcher,
  ) {
    const excludes = [...projectExcludes, ...(folder.options.exclude_patterns ?? [])].flatMap(readingsOf);
    const includes = (folder.options.include_patterns ?? []).flatMap(readingsOf);
    this.prunedNames = excludes.flatMap((pattern) => ANY_DEPTH.exec(pattern)?.[1]?.match(SIMPLE_NAME) ?? []);
    this.isExcluded = patternMatcher(excludes);
    this.isIncluded = includes.length ? patternMatcher(includes) : () => true;
  }

  /** Whether the folder reaches this path, whatever the patterns and ignore rules say of it. */
  covers(path: string): boolean {
    const { path: folder, options } = this.folder;
    return options.recursive ? isWithin(folder, path) : path === folder || posix.dirname(path) === folder;
  }

  /** Whether anything at this path could be indexed. */
  admits(path: string): boolean {
    const relative = pathBelow(this.folder.path, path);
    const inHome = isWithin(this.home, path) && !isWithin(this.home, this.folder.path);
    return this.covers(path) && !inHome && !OWN_STATE.test(relative) && !(relative && this.isExcluded(relative));
  }

  /** Whether rules that no watcher sees have changed since the last whole walk. */
  rulesChanged(): boolean {
    return this.currentRulesStamp() !== this.rulesStamp;
  }

  /** The files at or below the scopes, and possibly others. */
  async walk(scopes: string[]): Promise<string[]> {
    const { path } = this.folder;
    if (!isDirectory(path)) return [];
    const whole = scopes.includes(path);
    if (whole || !this.lister) {
      this.lister = (await GitLister.open(path, this.prunedNames)) ?? new PlainLister(path, this.prunedNames);
      this.rulesStamp = this.currentRulesStamp();
    }
    const { lister } = this;
    const ruleFileCount = lister.ruleFiles().length;
    const listedAt = Date.now();
    let files = await this.list(lister, scopes);
    const { watchedMore, unlisted, ignored, deciding } = await this.watchDirectories(lister, scopes, files);
    // The listing finds the submodules, whose rule files are known only now.
    const foundMoreRules = lister.ruleFiles().length !== ruleFileCount;
    if (whole && foundMoreRules) this.rulesStamp = this.currentRulesStamp();
    // A file made between the listing and the new watch would be known to neither.
    const mayHaveMissed = watchedMore && deciding.some((each) => hasChangedSince(each, listedAt));
    if (mayHaveMissed || foundMoreRules) files = await this.list(lister, scopes);
    if (whole) this.notCheckedOut = countByOutermostMissing(this.wanted(lister.notCheckedOut()));
    const clones = this.wanted(ignored.flatMap(clonesAt));
    return [...files, ...clones, ...(lister instanceof PlainLister ? unlisted : [])];
  }

  private async list(lister: Lister, scopes: string[]): Promise<string[]> {
    return this.wanted(await lister.list(scopes));
  }

  private wanted(files: string[]): string[] {
    return files.filter((file) => this.admits(file) && this.isIncluded(pathBelow(this.folder.path, file)));
  }

  /**
   * `unlisted` holds the links and special files met on the way, which ripgrep passes over in silence.
   * `ignored` holds the directories that were not entered, and `deciding` those that were, with their rule files.
   */
  private async watchDirectories(
    lister: Lister,
    scopes: string[],
    files: string[],
  ): Promise<{ watchedMore: boolean; unlisted: string[]; ignored: string[]; deciding: string[] }> {
    const root = this.folder.path;
    const withFiles = new Set([root]);
    for (const file of files) {
      for (let up = posix.dirname(file); !withFiles.has(up); up = posix.dirname(up)) withFiles.add(up);
    }

    let watchedMore = false;
    const unlisted: string[] = [];
    const ignored: string[] = [];
    const deciding: string[] = [];
    let level = scopes.filter(isDirectory);
    while (level.length > 0) {
      const withoutFiles = level.filter((directory) => !withFiles.has(directory));
      const bare = new Set(await lister.worthWatching(withoutFiles));
      for (const directory of withoutFiles) if (!bare.has(directory)) ignored.push(directory);
      const directories = [...level.filter((directory) => withFiles.has(directory)), ...bare];
      level = [];
      for (const directory of directories) {
        if (this.watcher.watch(directory)) watchedMore = true;
        deciding.push(directory);
        for (const entry of entriesOf(directory)) {
          const path = `${directory}/${entry.name}`;
          if (RULE_FILE_NAMES.has(entry.name) && entry.isFile()) deciding.push(path);
          if (entry.isFile() || !this.admits(path)) continue;
          if (!entry.isDirectory()) unlisted.push(path);
          else if (this.folder.options.recursive) level.push(path);
        }
      }
    }
    return { watchedMore, unlisted, ignored, deciding };
  }

  private currentRulesStamp(): string {
    return (this.lister?.ruleFiles() ?? []).map(stampOf).join();
  }
}

/** The directory if it is a clone, or else the clones directly in it. In a worktree or a submodule, `.git` is a file. */
function clonesAt(directory: string): string[] {
  const isClone = (path: string): boolean => isDirectory(`${path}/.git`);
  if (isClone(directory)) return [directory];
  const inside = entriesOf(directory).filter((entry) => entry.isDirectory());
  return inside.map(({ name }) => `${directory}/${name}`).filter(isClone);
}

function countByOutermostMissing(files: string[]): Map<string, number> {
  const counts = new Map<string, number>();
  let missing: string | undefined;
  for (const file of files) {
    // git lists a folder's files together, so the disk is asked about few of them.
    if (missing === undefined || !isWithin(missing, file)) {
      missing = file;
      while (!existsSync(posix.dirname(missing))) missing = posix.dirname(missing);
    }
    counts.set(missing, (counts.get(missing) ?? 0) + 1);
  }
  return counts;
}

/** A backslash escapes a character, or is Windows's separator. In a pattern with a slash, it can only be the first. */
function readingsOf(pattern: string): string[] {
  return pattern.includes("\\") && !pattern.includes("/") ? [pattern, pattern.replaceAll("\\", "/")] : [pattern];
}

/** As in a search filter, but a pattern without a slash also matches a name at any depth. */
function patternMatcher(patterns: string[]): (path: string) => boolean {
  if (patterns.length === 0) return () => false;
  return globMatcher(
    patterns.flatMap((pattern) => {
      const name = ANY_DEPTH.exec(pattern)?.[1];
      return name ? [name, `*/${name}`] : [pattern, pattern.replace(/^\*\*\/|^\//, "")];
    }),
  );
}

export function entriesOf(directory: string): Dirent[] {
  try {
    return readdirSync(directory, { withFileTypes: true });
  } catch {
    // Gone or unreadable: an event on its parent tells when that changes.
    return [];
  }
}
