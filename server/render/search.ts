import { isAbsolute, relative } from "node:path";
import { groupBy } from "../platform/group-by.ts";
import { toPosix } from "../platform/project-paths.ts";
import type { QueryReply, QueryResult } from "../protocol/search.ts";
import { fitLines, tokensInLine } from "./budget.ts";
import { excerptAround, MAX_LINE_LENGTH, MAX_NOTE_LENGTH, oneLine, partialWarning } from "./rows.ts";
import { type Paint, type Palette, palette, printable } from "./terminal.ts";

export const DEFAULT_SEARCH_BUDGET = 1400;

interface SearchTextOptions {
  query: string;
  /** A hard limit, in tokens. By default 1,400, and none with `full`. */
  budget?: number;
  /** Whole chunks rather than their key lines. */
  full?: boolean;
  scores?: boolean;
  colour?: boolean;
  /** Hints then name no `brain` command. */
  forTool?: boolean;
  /** Paths are shown relative to this folder; by default, to the project root. */
  cwd?: string;
}

/** Kept free for the closing line that says what was left out. */
const FOOTER_TOKENS = 40;
/** Dozens of signals add a little to every hit. The JSON has them all. */
const LEAST_SHARE_SHOWN = 0.02;

interface Hit {
  source: string;
  heading: string[];
  /** Rendered lines by number, in the order in which they deserve room. */
  offered: [number, string][];
  shown: [number, string][];
}

/**
 * Each hit as `path:line`, its symbol, and the lines that matter, with a file's hits together.
 * Every hit gets a line before any gets a second.
 */
export function renderSearch(reply: QueryReply, options: SearchTextOptions): string {
  const paint = palette(options.colour ?? false);
  const budget = options.budget ?? (options.full ? Number.POSITIVE_INFINITY : DEFAULT_SEARCH_BUDGET);
  const preamble = preambleOf(reply, options, paint);
  const hits = reply.results.map((result) => {
    const isFurther = reply.results.find(({ source }) => source === result.source) !== result;
    return hitOf(result, isFurther, options, paint);
  });

  let room = budget - FOOTER_TOKENS - preamble.reduce((sum, line) => sum + tokensInLine(line), 0);
  const spend = (lines: string[]): boolean => {
    const cost = lines.reduce((sum, line) => sum + tokensInLine(line), 0);
    if (cost > room) return false;
    room -= cost;
    return true;
  };
  const firstUnlisted = hits.findIndex((hit) => !spend(hit.heading));
  const listed = firstUnlisted < 0 ? hits : hits.slice(0, firstUnlisted);
  const rounds = Math.max(0, ...listed.map((hit) => hit.offered.length));
  for (let round = 0; round < rounds; round++) {
    for (const { offered, shown } of listed) {
      const line = offered[round];
      if (line && shown.length === round && spend([line[1]])) shown.push(line);
    }
  }

  const body = [...groupBy(listed, ({ source }) => source).values()]
    .flat()
    .flatMap(({ heading, shown }) => [...heading, ...shown.sort(([a], [b]) => a - b).map(([, line]) => line)]);
  const footer = footerOf(hits, listed.length).map(paint.dim);
  return fitLines([...preamble, ...body, ...footer], budget, () => "… cut: raise the budget");
}

function preambleOf(reply: QueryReply, { query, forTool }: SearchTextOptions, paint: Palette): string[] {
  const count = reply.results.length;
  const subject = `"${oneLine(query, 80)}"`;
  const advice = forTool
    ? "Try other words, or grep for exact text."
    : "Try other words, a lower --threshold, or `brain grep` for exact text. `brain status` shows what is indexed.";
  const lines: string[] = [];
  if (count > 0) {
    const time = Math.round(reply.query_time_ms);
    lines.push(paint.dim(`Found ${count} result${count === 1 ? "" : "s"} for ${subject} in ${time} ms`));
  } else if (reply.partial) lines.push(`No results yet for ${subject}: indexing is unfinished.`);
  else lines.push(`No matching documents found for ${subject}.`, paint.dim(advice));
  if (reply.partial) lines.push(paint.yellow(partialWarning(reply.progress_percent)));
  return [...lines, ...reply.warnings.map((warning) => paint.yellow(`Warning: ${oneLine(warning, 300)}`))];
}

function footerOf(hits: Hit[], listed: number): string[] {
  const lines = hits.slice(0, listed).reduce((sum, hit) => sum + hit.offered.length - hit.shown.length, 0);
  const missing = [hits.length > listed && `${hits.length - listed} results`, lines > 0 && `${lines} lines`].filter(
    Boolean,
  );
  return missing.length ? ["", `… ${missing.join(" and ")} left out: raise the budget`] : [];
}

/** A further hit in a file goes under the first, without its path. */
function hitOf(result: QueryResult, isFurther: boolean, options: SearchTextOptions, paint: Palette): Hit {
  const { metadata } = result;
  const lines = result.text.split(/\r?\n/);
  const numbers = options.full ? lines.map((_, offset) => metadata.start_line + offset) : metadata.key_lines;
  const textOf = (number: number): string => printable(lines[number - metadata.start_line] ?? "").trimEnd();
  const indents = numbers.map(textOf).flatMap((text) => (text ? text.search(/\S/) : []));
  const indent = indents.reduce((least, width) => Math.min(least, width), Number.POSITIVE_INFINITY);
  const offered = numbers.map((number): [number, string] => {
    const text = textOf(number).slice(indent);
    return [number, `${paint.dim(String(number).padStart(5))} ${options.full ? text : excerpt(text, options.query)}`];
  });
  const line = metadata.key_lines[0] ?? metadata.start_line;
  const place = isFurther ? `  also line ${line}` : `${oneLine(pathOf(result, options), 500)}:${line}`;
  return {
    source: result.source,
    heading: [...(isFurther ? [] : [""]), titleOf(result, place, paint), ...detailsOf(result, options).map(paint.dim)],
    offered,
    shown: [],
  };
}

function pathOf({ metadata, source }: QueryResult, { cwd }: SearchTextOptions): string {
  const nearby = cwd ? toPosix(relative(cwd, source)) : metadata.path;
  return isAbsolute(metadata.path) && nearby.startsWith("..") ? source : nearby;
}

function titleOf({ metadata, score }: QueryResult, place: string, paint: Palette): string {
  const name = [metadata.parent, metadata.symbol_name].filter(Boolean).join(".");
  const subject = metadata.symbol_name ? `${metadata.symbol_kind} ${name}` : metadata.heading;
  return [
    paint.cyan(place),
    metadata.page !== undefined && `page ${metadata.page}`,
    metadata.cell !== undefined && `cell ${metadata.cell}`,
    subject && paint.bold(oneLine(subject, 100)),
    scorePaint(score, paint)(`${Math.round(score * 100)}%`),
  ]
    .filter(Boolean)
    .join("  ");
}

function detailsOf(result: QueryResult, { scores }: SearchTextOptions): string[] {
  const { metadata, explanation } = result;
  const sides = { V: result.vector_score, B: result.bm25_score, G: result.graph_score };
  const measured = Object.entries(sides).flatMap(([side, score]) =>
    score === null ? [] : `${side}: ${score.toFixed(2)}`,
  );
  const shares = Object.entries(explanation ?? {})
    .filter(([, share]) => Math.abs(share) >= LEAST_SHARE_SHOWN)
    .map(([signal, share]) => `${signal} ${Math.round(share * 100)}%`);
  const unshown = Object.keys(explanation ?? {}).length - shares.length;
  if (unshown > 0) shares.push(`${unshown} smaller`);
  return [
    scores && `[${measured.join(" ")}]`,
    explanation && `why: ${shares.join(", ")}`,
    ...(result.relationship_path ?? []).slice(0, 2).map((step) => `via: ${oneLine(step, MAX_NOTE_LENGTH)}`),
    metadata.section_summary && `summary: ${oneLine(metadata.section_summary, MAX_NOTE_LENGTH)}`,
    ...(metadata.notes ?? []).map((note) => `note: ${oneLine(note, MAX_NOTE_LENGTH)}`),
  ].flatMap((detail) => (detail ? `      ${detail}` : []));
}

function scorePaint(score: number, paint: Palette): Paint {
  if (score >= 0.9) return paint.green;
  return score >= 0.8 ? paint.yellow : paint.orange;
}

/** Of a long line, the part around the query's longest word. */
function excerpt(line: string, query: string): string {
  if (line.length <= MAX_LINE_LENGTH) return line;
  const lower = line.toLowerCase();
  const words = query
    .toLowerCase()
    .split(/\s+/)
    .sort((a, b) => b.length - a.length);
  const match = words.map((word) => lower.indexOf(word)).find((position) => position >= 0) ?? 0;
  return excerptAround(line, match, MAX_LINE_LENGTH).text;
}
