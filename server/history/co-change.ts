import { posix } from "node:path";
import { LRUCache } from "lru-cache";
import type { Companion, Companions } from "../protocol/history.ts";
import { LOG, Repository } from "./repository.ts";

export const COMMITS_READ = 2000;
/** A larger commit reformats, renames or imports, and says nothing of which files belong together. */
export const MAX_FILES = 30;
const TIME_LIMIT_MS = 3000;
const MAX_NAMED = 3;
// `npm run bench:cochange` measures what these four give.
/** Habits change, so only a file's latest commits count. */
const LATEST = 20;
/** So many commits without the companion are imagined, which a short record cannot outweigh. */
const DOUBT = 2;
const LEAST_SHARE = 0.5;
/** Each changed file is another chance of a false alarm, so twice as many of them need so much more. */
const SHARE_PER_DOUBLING = 0.1;

export interface FileChange {
  /** git's letter: `A`dded, `D`eleted, `R`enamed and so on. */
  status: string;
  path: string;
  formerPath?: string;
}

export interface CommitFiles {
  id: string;
  files: FileChange[];
}

const tables = new LRUCache<string, Promise<{ table: CoChanges; failure: string | undefined }>>({ max: 8 });

/** The files that usually change with `changed` and are not among them. Paths are from `root`. */
export async function companionsOf(root: string, changed: string[]): Promise<Companions> {
  const repository = await Repository.of(root, TIME_LIMIT_MS);
  if (!repository.head) return { usually_changed: [] };
  const read = async () => ({
    table: new CoChanges(await readCommits(repository, COMMITS_READ)),
    failure: repository.failure,
  });
  const key = `${repository.head} ${root}`;
  const reading = tables.get(key) ?? read();
  // A shallow clone may be deepened under the same commit.
  if (!repository.isShallow) tables.set(key, reading);
  const { table, failure } = await reading;
  if (failure && table.commitCount === 0) tables.delete(key);
  const isShort = repository.isShallow && table.commitCount < COMMITS_READ;
  const reason = failure ?? (isShort ? "the clone is shallow" : undefined);
  return {
    usually_changed: table.missingFrom(changed),
    ...(reason && { usually_changed_limit: { commits: table.commitCount, reason } }),
  };
}

/** The newest first, without merges. Only exact renames are found, since those need no file's content. */
export async function readCommits(repository: Repository, count: number): Promise<CommitFiles[]> {
  const flags = ["--no-merges", "--name-status", "-M100%", "-z", "--format=%H", `--relative=${repository.prefix}`];
  const fields = (await repository.git(...LOG, ...flags, `-${count}`, repository.head, "--")).split("\0").slice(0, -1);
  const commits: CommitFiles[] = [];
  const rest = fields.values();
  const next = (): string => rest.next().value ?? "";
  for (const field of rest) {
    const status = /^\n?([A-Z])\d*$/.exec(field)?.[1];
    if (!status) commits.push({ id: field.trim(), files: [] });
    else commits.at(-1)?.files.push({ status, ...(status === "R" && { formerPath: next() }), path: next() });
  }
  return commits;
}

/** Which files changed together. A new file also counts as a change of its folder, since each migration has a new name. */
export class CoChanges {
  readonly commitCount: number;
  /** By today's path: what each of its latest commits changed. */
  private readonly commitsOf = new Map<string, Set<string>[]>();

  /** The newest commit first. */
  constructor(commits: CommitFiles[]) {
    this.commitCount = commits.length;
    /** Null for a file that is gone. */
    const today = new Map<string, string | null>();
    for (const { files } of commits) {
      const together = new Set<string>();
      for (const { status, path, formerPath } of files) {
        if (!today.has(path)) today.set(path, status === "D" ? null : path);
        const current = today.get(path) ?? null;
        if (formerPath) today.set(formerPath, today.get(formerPath) ?? current);
        if (!current || formerPath || files.length > MAX_FILES) continue;
        together.add(current);
        if (status === "A" && current.includes("/")) together.add(folderOf(current));
      }
      for (const path of together) {
        const own = this.commitsOf.get(path) ?? [];
        if (own.length < LATEST) this.commitsOf.set(path, [...own, together]);
      }
    }
  }

  /** The likeliest first. */
  missingFrom(changed: string[]): Companion[] {
    const done = new Set(changed.flatMap((path) => [path, folderOf(path)]));
    const leastShare = LEAST_SHARE + SHARE_PER_DOUBLING * Math.log2(changed.length);
    const likely = changed.flatMap((path) => {
      const commits = this.commitsOf.get(path) ?? [];
      const counts = new Map<string, number>();
      for (const other of commits.flatMap((together) => [...together])) counts.set(other, (counts.get(other) ?? 0) + 1);
      return [...counts]
        .map(([file, together]) => ({ file, changes_with: path, together, commits: commits.length }))
        .filter((companion) => !done.has(companion.file) && shareOf(companion) >= leastShare);
    });
    const named = new Map<string, Companion>();
    for (const companion of likely.sort((a, b) => shareOf(b) - shareOf(a) || (a.file < b.file ? -1 : 1))) {
      if (!named.has(companion.file)) named.set(companion.file, companion);
    }
    return [...named.values()].slice(0, MAX_NAMED);
  }
}

function shareOf({ together, commits }: Companion): number {
  return together / (commits + DOUBT);
}

/** With a final slash. A folder that is named by a number or a date is made anew for each such file, so its parent stands in. */
export function folderOf(path: string): string {
  return `${posix.dirname(path).replace(/\/\d[^/]*$/, "")}/`;
}
