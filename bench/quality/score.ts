import type { QueryResult } from "../../server/protocol/search.ts";

/** A right answer: a file, or some lines of it. */
export interface Label {
  path: string;
  start_line?: number;
  end_line?: number;
}

/** Where a hit is. */
export interface Place {
  /** Absolute. */
  path: string;
  startLine: number;
  endLine: number;
}

/** Requests whose labels are the lines that a fix changed. `own` are the applications of `applications.json`. */
const REQUEST_SETS = ["polyglot", "apps", "own"] as const;
export type RequestSet = (typeof REQUEST_SETS)[number];

/** `questions` and `commits` are labelled with files, `lines` and `messages` with lines, `issues` with functions. */
export type QuerySet = "questions" | "commits" | "lines" | "messages" | "issues" | RequestSet;

export function isRequestSet(set: QuerySet): set is RequestSet {
  return REQUEST_SETS.some((one) => one === set);
}

export interface LabelledQuery {
  set: QuerySet;
  query: string;
  /** An agent's guesses. */
  terms?: string;
  pattern?: string;
  category?: string;
  files: Label[];
  /** Lines or functions. */
  spans: Label[];
}

/** The most that a request may ask for. It is nearly always enough to see five files. */
export const HITS_ASKED = 50;

const NDCG_DEPTH = 10;
/** A longer hit does not count as having found a function, or a line beyond this many. */
const MAX_EXCESS_LINES = 40;
const MAX_HIT_LINES = 80;
const CHARACTERS_READ = 6000;
/** A shorter line may be printed by chance, so the nearest longer one above it stands in. */
const TELLING_LINE = { length: 15, reach: 3 };

/** Each measure of the query's set, from 0 to 1. */
export function scoresOf({ set, files, spans }: LabelledQuery, hits: Place[]): Record<string, number> {
  if (set === "questions" || set === "commits") return { "NDCG@10": ndcg(files, hits) };
  if (set === "issues") {
    const paths = [...new Set(hits.map(({ path }) => path))];
    const hasFiles = (depth: number): number =>
      Number(files.every((file) => paths.slice(0, depth).some((path) => isIn(file, path))));
    const hasFunctions = spans.every((span) => hits.slice(0, 10).some((hit) => showsFunction(span, hit)));
    const byFile = { "file@1": hasFiles(1), "file@5": hasFiles(5) };
    return spans.length > 0 ? { "function@10": Number(hasFunctions), ...byFile } : byFile;
  }
  const cut = hits.map((hit) => ({ ...hit, endLine: Math.min(hit.endLine, hit.startLine + MAX_HIT_LINES - 1) }));
  const hasAny = (labels: Label[], depth: number): number =>
    Number(labels.some((label) => cut.slice(0, depth).some((hit) => meets(label, hit))));
  const inFive = { "lines@5": hasAny(spans, 5), "file@5": hasAny(files, 5) };
  return isRequestSet(set) ? { "lines@10": hasAny(spans, 10), ...inFive } : inFive;
}

/** Whether the start of a text answer names a changed file and prints one of its changed lines. */
export function isShown({ spans }: LabelledQuery, answer: string, linesOf: (path: string) => string[]): boolean {
  const read = answer.slice(0, CHARACTERS_READ);
  return spans.some(({ path, start_line: line = 0 }) => {
    if (!read.includes(path)) return false;
    const nearestFirst = linesOf(path)
      .slice(Math.max(0, line - 1 - TELLING_LINE.reach), line)
      .reverse();
    const telling = nearestFirst.map((text) => text.trim()).find(({ length }) => length >= TELLING_LINE.length);
    return telling !== undefined && read.includes(telling);
  });
}

export function meets(label: Label, place: Place): boolean {
  const { start_line = 0, end_line = Number.POSITIVE_INFINITY } = label;
  return isIn(label, place.path) && place.startLine <= end_line && place.endLine >= start_line;
}

export function placeOf({ source, metadata }: QueryResult): Place {
  return { path: source, startLine: metadata.start_line, endLine: metadata.end_line };
}

function isIn(label: Label, path: string): boolean {
  return path.endsWith(`/${label.path}`);
}

function showsFunction(label: Label, hit: Place): boolean {
  const { start_line = 0, end_line = 0 } = label;
  return meets(label, hit) && hit.endLine - hit.startLine <= end_line - start_line + MAX_EXCESS_LINES;
}

/** Each label counts at its first match. Two labels that are met at once earn one gain. */
function ndcg(labels: Label[], hits: Place[]): number {
  const gainAt = (rank: number): number => (rank < 0 || rank >= NDCG_DEPTH ? 0 : 1 / Math.log2(rank + 2));
  const sum = (ranks: number[]): number => ranks.reduce((total, rank) => total + gainAt(rank), 0);
  const ranks = new Set(labels.map((label) => hits.findIndex((hit) => meets(label, hit))));
  return sum([...ranks]) / sum([...labels.keys()]);
}
