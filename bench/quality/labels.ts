import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { z } from "zod";
import { groupBy } from "../../server/platform/group-by.ts";
import { hashText } from "../../server/text/hash.ts";
import { Clone } from "./clone.ts";
import { type LabelledCommit, mineCommits } from "./commit-lines.ts";
import type { Label, LabelledQuery, RequestSet } from "./score.ts";

const spanSchema = z.object({ path: z.string(), start_line: z.int().optional(), end_line: z.int().optional() });
const fileSchema = z.string().transform((path): Label => ({ path }));
const querySchema = z.object({
  query: z.string(),
  category: z.string().optional(),
  relevant: z.array(z.union([fileSchema, spanSchema])),
});
const repositorySchema = z.object({
  name: z.string(),
  language: z.string(),
  commit: z.string(),
  /** The folder that the published figures indexed. */
  root: z.string(),
  published: z.record(z.string(), z.number()).default({}),
});
/** `commit` is the one before the fix. */
const taskSchema = z.object({ github: z.string(), commit: z.string(), date: z.string(), query: z.string() });
const issueSchema = taskSchema.extend({ files: z.array(fileSchema), functions: z.array(spanSchema) });
const guessesSchema = z.object({ terms: z.string().optional(), pattern: z.string().optional() });
const requestSchema = taskSchema.extend({
  ...guessesSchema.shape,
  id: z.string(),
  language: z.string().toLowerCase(),
  changed: z.array(z.object({ path: z.string(), lines: z.array(z.int()) })),
});

interface Task extends Omit<z.infer<typeof taskSchema>, "query"> {
  language: string;
  queries: LabelledQuery[];
}

export type Repository = z.infer<typeof repositorySchema>;

/** `root` indexes the labelled folder alone; `whole` adds the tests, docs and examples; `history` moves through commits. */
export const SCOPES = ["root", "whole", "history"] as const;
export type Scope = (typeof SCOPES)[number];

/** One project to index, and what to ask it at each commit. */
export interface Suite {
  repository: string;
  language: string;
  scope: Scope;
  clone: Clone;
  /** The folder to index. */
  root: string;
  steps: { commit: string; queries: LabelledQuery[] }[];
}

export const FOLDS = 5;
export const COMMITS_MINED = 100;
/** A shorter body adds little to its subject. */
const MIN_BODY_LENGTH = 150;

interface Selection {
  only?: string[];
  scopes?: string[];
  /** A folder in which mined commits are kept for the next run. */
  keep?: string;
}

/** Cross-validation holds out one fold at a time. A repository is in one, with all its sets. */
export function foldOf(repository: string): number {
  return (hashText(repository) >>> 0) % FOLDS;
}

export function readRepositories(labels: string): Repository[] {
  return z.array(repositorySchema).parse(readJson(join(labels, "repos.json")));
}

/** `clones` holds each git repository under its name. */
export function* readSuites(labels: string, clones: string, { only, scopes, keep }: Selection): Generator<Suite> {
  const isWanted = (name: string, scope: Scope): boolean =>
    (only?.includes(name) ?? true) && (scopes?.includes(scope) ?? true);
  for (const scope of ["root", "whole"] as const) {
    for (const { name, language, commit, root } of readRepositories(labels)) {
      if (!isWanted(name, scope)) continue;
      const clone = new Clone(join(clones, name));
      const mine = (): LabelledCommit[] => mineCommits(clone, commit, COMMITS_MINED);
      const mined = scope === "whole" ? kept(keep && join(keep, `${name}.commits.json`), mine) : [];
      const steps = [{ commit, queries: [...readQueries(labels, name), ...queriesOfCommits(mined)] }];
      yield { repository: name, language, scope, clone, root: scope === "root" ? root : ".", steps };
    }
  }
  for (const [name, own] of groupBy(readTasks(labels), ({ github }) => basename(github))) {
    if (!isWanted(name, "history")) continue;
    // In date order, so that each step changes few files.
    const steps = own.sort((a, b) => a.date.localeCompare(b.date)).map(({ commit, queries }) => ({ commit, queries }));
    const clone = new Clone(join(clones, name));
    yield { repository: name, language: own[0]?.language ?? "", scope: "history", clone, root: ".", steps };
  }
}

function readTasks(labels: string): Task[] {
  const issues = z.array(issueSchema).parse(readJson(join(labels, "issues.json")));
  return [
    ...issues.map(({ query, files, functions, ...task }): Task => {
      return { ...task, language: "python", queries: [{ set: "issues", query, files, spans: functions }] };
    }),
    ...readRequests("polyglot", join(labels, "polyglot.json")),
    ...readRequests("apps", join(labels, "apps.json")),
    ...readRequests("own", join(import.meta.dirname, "applications.json")),
  ];
}

/** A request that has guesses is asked twice: alone, and with them. */
function readRequests(set: RequestSet, file: string): Task[] {
  const requests = z.array(requestSchema).parse(readJson(file));
  const guesses = z.record(z.string(), guessesSchema).parse(readJson(join(import.meta.dirname, "guesses.json")));
  return requests.map(({ id, query, changed, ...task }) => {
    const { terms, pattern } = guesses[id] ?? task;
    const files = changed.map(({ path }) => ({ path }));
    const spans = changed.flatMap(({ path, lines }) =>
      lines.map((line) => ({ path, start_line: line, end_line: line })),
    );
    const alone: LabelledQuery = { set, query, files, spans };
    return { ...task, queries: terms ? [alone, { ...alone, terms, pattern }] : [alone] };
  });
}

/** Each commit's subject, and its whole message where that says much more. */
export function queriesOfCommits(commits: LabelledCommit[]): LabelledQuery[] {
  return commits.flatMap(({ subject, body, lines }): LabelledQuery[] => {
    const labels = { files: [...new Set(lines.map(({ path }) => path))].map((path) => ({ path })), spans: lines };
    const short: LabelledQuery = { set: "lines", query: subject, ...labels };
    if (body.length < MIN_BODY_LENGTH) return [short];
    return [short, { set: "messages", query: `${subject}\n\n${body}`, ...labels }];
  });
}

function readQueries(labels: string, name: string): LabelledQuery[] {
  return (["questions", "commits"] as const).flatMap((set) => {
    const file = join(labels, set, `${name}.json`);
    const queries = existsSync(file) ? z.array(querySchema).parse(readJson(file)) : [];
    return queries.map(({ query, category, relevant }) => ({ set, query, category, files: relevant, spans: [] }));
  });
}

function kept(file: string | undefined, mine: () => LabelledCommit[]): LabelledCommit[] {
  if (!file) return mine();
  if (!existsSync(file)) writeFileSync(file, JSON.stringify(mine()));
  return JSON.parse(readFileSync(file, "utf8"));
}

function readJson(path: string): unknown {
  return JSON.parse(readFileSync(path, "utf8"));
}
