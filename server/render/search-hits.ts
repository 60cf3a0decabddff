// The body of a search's answer: the best definitions with their lines, and what lies around them.

import { groupBy } from "../platform/group-by.ts";
import type { Excerpt, ExcerptLine, QueryResult, Reading, Related } from "../protocol/search.ts";
import { tokensInLines } from "./budget.ts";
import { type Foldable, fold, indentOf, MAX_CODE_LINE } from "./folding.ts";
import { dedented, excerptAround, MAX_NOTE_LENGTH, oneLine } from "./rows.ts";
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

export interface PrintedHits {
  lines: string[];
  /** Results that have no line at all, and with `full` the lines that were wanted and did not fit. */
  leftOut: { results: number; lines: number };
  isPrinted(path: string, line: number): boolean;
}

interface Entry extends Foldable {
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
/** A line is not worth reading unless 1,000 tokens like it would hold the answer at least this often. */
const LEAST_YIELD = 0.03 / 1000;
/** Dozens of signals add a little to every hit. The JSON has them all. */
const LEAST_SHARE_SHOWN = 0.02;
const KEPT_INDENT = 2;
/** Of the room, what headings may take before any code is printed. */
const HEADINGS_SHARE = 0.6;

export function printHits(results: QueryResult[], reading: Reading | undefined, options: HitOptions): PrintedHits {
  const all = entriesOf(results, options.full ? undefined : reading, options);
  let spent = 0;
  const entries = all.filter((entry, position) => {
    if (!entry.isResult) return true;
    spent += entry.overhead;
    entry.overhead = 0;
    return spent <= options.room * (position === 0 ? 1 : HEADINGS_SHARE);
  });
  const print = (room: number): PrintedHits => {
    const chosen = fold(entries, room, options.full ? 0 : LEAST_YIELD);
    const printed = new Set(
      entries.flatMap((entry) => [...(chosen.get(entry) ?? [])].map((line) => `${line} ${entry.path}`)),
    );
    const isPrinted = (path: string, line: number): boolean => printed.has(`${line} ${path}`);
    const wanted = options.full
      ? entries.flatMap(({ path, lines }) => lines.filter(({ number }) => !isPrinted(path, number)))
      : [];
    return {
      lines: layOut(entries, chosen, options),
      leftOut: { results: all.length - entries.length, lines: wanted.length },
      isPrinted,
    };
  };
  // Folding only estimates what it spends, so the room is corrected by what was really printed.
  for (
    let room =
      options.room -
      tokensInLines(entries.flatMap((entry) => (entry.isResult ? headingOf(entry, false, options) : [])));
    ;
  ) {
    const printed = print(room);
    const excess = tokensInLines(printed.lines) - options.room;
    if (excess <= 0 || room <= 0) return printed;
    room -= Math.max(excess, options.room / 100);
  }
}

function entriesOf(results: QueryResult[], reading: Reading | undefined, options: HitOptions): Entry[] {
  const odds = oddsOf(results);
  const entries: Entry[] = [];
  for (const [position, result] of results.entries()) {
    const { source, metadata } = result;
    const excerpt = reading?.excerpts[position] ?? excerptOf(result);
    const own = odds[position] ?? 0;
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
  for (const entry of [...entries, ...helpers]) {
    entry.overhead = tokensInLines(["", ...headingOf(entry, false, options), ...entry.relations]);
  }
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
    return paint.dim(`  ${role}: ${named.join(", ")}`);
  });
}

/** Files in the order of their best entries, and after them those that have only headings. */
function layOut(entries: Entry[], chosen: Map<Foldable, Set<number>>, options: HitOptions): string[] {
  const hasLines = (entry: Entry): boolean => Boolean(chosen.get(entry)?.size);
  const listed = entries.filter((entry) => entry.isResult || hasLines(entry));
  const files = [...groupBy(listed, ({ source }) => source).values()];
  const [withCode, named] = [files.filter((own) => own.some(hasLines)), files.filter((own) => !own.some(hasLines))];
  return [
    ...withCode.flatMap((own) => ["", ...printFile(own, chosen, options)]),
    ...(named.length > 0 ? [""] : []),
    ...named.flatMap((own) => printFile(own, chosen, options)),
  ];
}

/** No line comes twice: definitions that share printed lines, as a function and one inside it do, come together. */
function printFile(entries: Entry[], chosen: Map<Foldable, Set<number>>, options: HitOptions): string[] {
  const linesOf = (entry: Entry): ExcerptLine[] => entry.lines.filter(({ number }) => chosen.get(entry)?.has(number));
  let groups: Entry[][] = [];
  for (const entry of entries) {
    const overlaps = (group: Entry[]): boolean =>
      group.some((other) => linesOf(entry).some(({ number }) => chosen.get(other)?.has(number)));
    const [first, ...others] = groups.filter(overlaps);
    first?.push(...others.flat(), entry);
    groups = first ? groups.filter((group) => !others.includes(group)) : [...groups, [entry]];
  }
  return groups.flatMap((group) => {
    const lines = new Map(group.flatMap(linesOf).map((line) => [line.number, line]));
    return [
      ...group.flatMap((entry) => headingOf(entry, entry !== entries[0], options)),
      ...printLines(
        [...lines.values()].sort((a, b) => a.number - b.number),
        options,
      ),
      ...group.flatMap(({ relations }) => relations),
    ];
  });
}

/** Deep in a function, indentation is most of a line. So each run of lines keeps only a little of what it shares. */
function printLines(lines: ExcerptLine[], { paint, words, full }: HitOptions): string[] {
  const width = String(lines.at(-1)?.number).length;
  // Consecutive lines are all as far from their place in the list.
  const runs = groupBy([...lines.entries()], ([position, { number }]) => number - position);
  const outermost = indentOf(lines.map(({ text }) => text));
  let previous: number | undefined;
  return [...runs.values()].flatMap((run) => {
    const own = run.map(([, { text }]) => text);
    const kept = " ".repeat(Math.min(KEPT_INDENT, Math.max(0, indentOf(own) - outermost || 0)));
    const texts = dedented(own).map((text) => kept + text);
    return run.flatMap(([, { number }], offset) => {
      const text = texts[offset] ?? "";
      const gap =
        previous !== undefined && number > previous + 1 ? [paint.dim(`… ${rangeOf(previous + 1, number - 1)}`)] : [];
      previous = number;
      return [...gap, `${paint.dim(String(number).padStart(width))} ${full ? text : shortened(text, words)}`.trimEnd()];
    });
  });
}

function shortened(line: string, words: string[]): string {
  if (line.length <= MAX_CODE_LINE) return line;
  const lower = line.toLowerCase();
  const match = words.map((word) => lower.indexOf(word)).find((position) => position >= 0) ?? 0;
  return excerptAround(line, match, MAX_CODE_LINE).text;
}

function headingOf(entry: Entry, isFurther: boolean, { paint, pathOf }: HitOptions): string[] {
  const range = rangeOf(entry.firstLine, entry.lastLine);
  const place = isFurther ? `  also :${range}` : `${oneLine(pathOf(entry), 500)}:${range}`;
  return [`${paint.cyan(place)}  ${entry.title}`, ...entry.details.map((detail) => paint.dim(`  ${detail}`))];
}

export function rangeOf(first: number, last: number): string {
  return last > first ? `${first}-${last}` : `${first}`;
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
