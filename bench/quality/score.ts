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

/** `questions` and `commits` are labelled with files, `lines` and `messages` with lines, `issues` with functions. */
export const QUERY_SETS = ["questions", "commits", "lines", "messages", "issues"] as const;
export type QuerySet = (typeof QUERY_SETS)[number];

export interface LabelledQuery {
  set: QuerySet;
  query: string;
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
  const shown = hits.slice(0, 5).map((hit) => ({
    ...hit,
    endLine: Math.min(hit.endLine, hit.startLine + MAX_HIT_LINES - 1),
  }));
  const hasAny = (labels: Label[]): number => Number(labels.some((label) => shown.some((hit) => meets(label, hit))));
  return { "lines@5": hasAny(spans), "file@5": hasAny(files) };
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
