import { hash } from "node:crypto";
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join, relative, resolve } from "node:path";
import { stringify } from "node:querystring";
import { $ } from "zx/core";
import { Brain, inScratchFolder } from "./brain.ts";

const PASSED_OVER = /(?:^|\/)(?:node_modules|\.venv|\.git|\.claude)(?:\/|$)/;

/** The most entries that a list can be asked for. */
export const HIGHEST_LIMIT = 10_000;

/** Asks a route of `/api/v1`. A refusal is a reply like any other, with its `error`. */
export type Ask = <Reply>(path: string, query: Record<string, string | number>) => Promise<Reply>;

/** Indexes a copy of a folder with the real daemon and its default settings, so that the folder stays as it is. */
export function withIndexedCopy<Result>(
  folder: string,
  work: (ask: Ask) => Promise<Result>,
  launcher?: string,
): Promise<Result> {
  return inScratchFolder((scratch) => whileIndexed(new Brain(copyProject(folder, scratch), launcher), work));
}

/** The same for a clone of a git repository, whose files `work` may change. */
export function withIndexedClone<Result>(
  repository: string,
  work: (ask: Ask, root: string) => Promise<Result>,
  launcher?: string,
): Promise<Result> {
  return inScratchFolder(async (scratch) => {
    const root = join(scratch, basename(resolve(repository)));
    await $({ quiet: true })`git clone --shared ${repository} ${root}`;
    return whileIndexed(new Brain(root, launcher), (ask) => work(ask, root));
  });
}

/** Starts a daemon, brings its index up to date, and stops it however `work` ends. */
function whileIndexed<Result>(brain: Brain, work: (ask: Ask) => Promise<Result>): Promise<Result> {
  return brain.whileRunning(async () => {
    await brain.run("index", brain.root, "--wait");
    const { base_url, token } = brain.runtime();
    return work(async (path, query) => {
      const search = stringify(query);
      const reply = await fetch(`${base_url}/api/v1${path}?${search}`, {
        headers: { authorization: `Bearer ${token}` },
      });
      if (reply.status >= 500) throw new Error(`${path}?${search}: ${await reply.text()}`);
      return JSON.parse(await reply.text());
    });
  });
}

/** Copies a folder into `parent`, without its history and dependencies, and returns the copy's path. */
export function copyProject(folder: string, parent: string): string {
  const copy = join(parent, basename(folder));
  cpSync(folder, copy, { recursive: true, filter: (path) => !PASSED_OVER.test(relative(folder, path)) });
  return copy;
}

export function filesIn(root: string): string[] {
  return readdirSync(root, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => relative(root, join(entry.parentPath, entry.name)))
    .filter((path) => !PASSED_OVER.test(path))
    .sort();
}

/** The same choice on every run, which adding or removing other items hardly changes. */
export function stableSample<Item>(items: Item[], count: number, keyOf: (item: Item) => string): Item[] {
  return items
    .map((item) => ({ item, order: hash("sha1", keyOf(item)) }))
    .sort((a, b) => a.order.localeCompare(b.order))
    .slice(0, count)
    .map(({ item }) => item);
}

/** Divides `total` among the items as evenly as it can. */
export function portions<Item>(items: Item[], total: number): [Item, number][] {
  return items.map((item, position) => [item, Math.floor((total + position) / items.length)]);
}

export const DEFAULT_CACHE = join(tmpdir(), "brain-bench-cache");

/** Keeps a slow result in `folder`, under all that it depends on. */
export async function cached<Result>(folder: string, key: unknown, compute: () => Promise<Result>): Promise<Result> {
  const file = join(folder, `${hash("sha256", JSON.stringify(key))}.json`);
  if (existsSync(file)) return JSON.parse(readFileSync(file, "utf8"));
  const result = await compute();
  mkdirSync(folder, { recursive: true });
  writeFileSync(file, JSON.stringify(result));
  return result;
}
