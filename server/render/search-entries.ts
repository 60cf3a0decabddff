// What a search's answer may print: an entry for each definition, with its heading and its odds.

import { groupBy } from "../platform/group-by.ts";
import type { Excerpt, ExcerptLine, QueryResult, Reading, Related } from "../protocol/search.ts";
import { tokensInLines } from "./budget.ts";
import type { Foldable } from "./folding.ts";
import { MAX_NOTE_LENGTH, oneLine, rangeOf } from "./rows.ts";
import type { Paint, Palette } from "./terminal.ts";

export interface HitOptions {
  /** In tokens. */
  room: number;
  /** Every line of every result, rather than those that are likely to matter. */
  full: boolean;
  scores: boolean;
  paint: Palette;
  /** Of a long line, the part around the first of these that it holds is shown. */
  words: string[];
  pathOf(file: { path: string; source: string }): string;
}

export interface Entry extends Foldable {
  path: string;
  /** What follows its place in its heading, and the lines under that. */
  title: string;
  details: string[];
  /** Is listed even if none of its lines is. */
  isResult: boolean;
  relations: string[];
}

/** Raising the odds of a score to this power gives back the ranker's own, made a little less sure. */
const SHARPNESS = 2.4;
/** The most that is printed unfolded: of the best hit as a share of the room, and of any other, in tokens. */
const WHOLE = { best: 0.7, others: 250 };
/** A helper's odds, as a share of those of the hit that uses it: for any, and for each share of the query that it holds. */
const HELPER_ODDS = { any: 0.04, matching: 0.4 };
/** The least odds of a hit that holds a rare text of the query. */
const EXACT_ODDS = 0.1;
/** Dozens of signals add a little to every hit. The JSON has them all. */
const LEAST_SHARE_SHOWN = 0.02;

export function entriesOf(results: QueryResult[], reading: Reading | undefined, options: HitOptions): Entry[] {
  const odds = oddsOf(results);
  const entries: Entry[] = [];
  for (const [position, result] of results.entries()) {
    const { source, metadata } = result;
    const excerpt = reading?.excerpts[position] ?? excerptOf(result);
    const own = Math.max(odds[position] ?? 0, excerpt.isExact ? EXACT_ODDS : 0);
    const same = entries.find(
      (other) =>
        other.source === source && other.firstLine === excerpt.firstLine && other.lastLine === excerpt.lastLine,
    );
    if (same && excerpt.firstLine < excerpt.lastLine) {
      merge(same, excerpt, own);
      continue;
    }
    const related = reading?.related.filter((each) => each.result === position) ?? [];
    const entry: Entry = {
      ...excerpt,
      source,
      path: metadata.path,
      odds: own,
      wholeUpTo:
        position === 0
          ? WHOLE.best * options.room
          : Math.max(Math.min(WHOLE.others, options.room / 4), own * options.room),
      overhead: 0,
      title: titleOf(result, options.paint),
      details: detailsOf(result, options),
      isResult: true,
      relations: relationsOf(related, source, options),
    };
    entries.push(entry);
  }
  const helpers = (reading?.related ?? []).flatMap((related) =>
    helperOf(related, odds[related.result] ?? 0, entries, options),
  );
  for (const helper of helpers) helper.overhead = tokensInLines(["", ...headingOf(helper, false, options)]);
  return [...entries, ...helpers];
}

/** The shares add up to 1. */
function oddsOf(results: QueryResult[]): number[] {
  const odds = results.map(({ score }) => (score / Math.max(0.01, 1 - score)) ** SHARPNESS + Number.MIN_VALUE);
  const total = odds.reduce((sum, value) => sum + value, 0);
  return odds.map((value) => value / total);
}

function excerptOf({ text, metadata: { start_line, end_line, key_lines } }: QueryResult): Excerpt {
  const lines = text.split(/\r?\n/).map((line, offset): ExcerptLine => {
    return { number: start_line + offset, text: line, weight: key_lines.includes(start_line + offset) ? 1 : 0.1 };
  });
  return { firstLine: start_line, lastLine: end_line, lines };
}

/** Two parts of one long definition are one entry. */
function merge(entry: Entry, other: Excerpt, odds: number): void {
  const scaled = (lines: ExcerptLine[], scale: number): ExcerptLine[] => {
    const total = lines.reduce((sum, { weight }) => sum + weight, 0);
    return lines.map((line) => ({ ...line, weight: (scale * line.weight) / total }));
  };
  const byNumber = groupBy([...scaled(entry.lines, entry.odds), ...scaled(other.lines, odds)], ({ number }) => number);
  entry.lines = [...byNumber]
    .map(([number, same]) => ({
      number,
      text: same[0]?.text ?? "",
      weight: same.reduce((sum, { weight }) => sum + weight, 0),
    }))
    .sort((a, b) => a.number - b.number);
  entry.odds += odds;
}

function helperOf(related: Related, userOdds: number, results: Entry[], { paint }: HitOptions): Entry[] {
  const { lines, source, path, start_line: firstLine, end_line: lastLine, kind, name, role, share } = related;
  if (!lines) return [];
  const odds = userOdds * (role === "tests" ? 1 : HELPER_ODDS.any + HELPER_ODDS.matching * share);
  const result = results.find(
    (other) => other.source === source && other.firstLine === firstLine && other.lastLine >= lastLine,
  );
  if (result) {
    result.odds += odds;
    return [];
  }
  const title = `${paint.bold(oneLine(`${kind} ${name}`, 100))}  (${role === "tests" ? "tested" : "used"} above)`;
  const traits = { wholeUpTo: Infinity, overhead: 0, details: [], isResult: false, relations: [] };
  return [{ source, path, firstLine, lastLine, lines, odds, title, ...traits }];
}

/** A line for each role. A definition in the hit's own file needs no path. */
function relationsOf(related: Related[], source: string, { pathOf, paint }: HitOptions): string[] {
  return [...groupBy(related, ({ role }) => role)].map(([role, own]) => {
    const named = own.map((each) => {
      const file = each.source === source ? "" : oneLine(pathOf(each), 500);
      return `${oneLine(each.name, 100)} ${file}:${rangeOf(each.start_line, each.end_line)}`;
    });
    return paint.dim(`  ${role}: ${named.join(", ")}${own[0]?.isCut ? ", …" : ""}`);
  });
}

export function headingOf(entry: Entry, isFurther: boolean, { paint, pathOf }: HitOptions): string[] {
  const range = rangeOf(entry.firstLine, entry.lastLine);
  const place = isFurther ? `  also :${range}` : `${oneLine(pathOf(entry), 500)}:${range}`;
  return [`${paint.cyan(place)}  ${entry.title}`, ...entry.details.map((detail) => paint.dim(`  ${detail}`))];
}

function titleOf({ metadata, score }: QueryResult, paint: Palette): string {
  const name = [metadata.parent, metadata.symbol_name].filter(Boolean).join(".");
  const subject = metadata.symbol_name ? `${metadata.symbol_kind} ${name}` : metadata.heading;
  return [
    metadata.page !== undefined && `page ${metadata.page}`,
    metadata.cell !== undefined && `cell ${metadata.cell}`,
    subject && paint.bold(oneLine(subject, 100)),
    scorePaint(score, paint)(`${Math.round(score * 100)}%`),
  ]
    .filter(Boolean)
    .join("  ");
}

function detailsOf(result: QueryResult, { scores }: HitOptions): string[] {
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
  ].flatMap((detail) => detail || []);
}

function scorePaint(score: number, paint: Palette): Paint {
  if (score >= 0.9) return paint.green;
  return score >= 0.8 ? paint.yellow : paint.orange;
}
