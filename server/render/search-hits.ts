// The body of a search's answer: the best definitions with their lines, and what lies around them.

import { groupBy } from "../platform/group-by.ts";
import type { ExcerptLine, QueryResult, Reading } from "../protocol/search.ts";
import { tokensInLines } from "./budget.ts";
import { type Foldable, fold, MAX_CODE_LINE } from "./folding.ts";
import { dedented, excerptAround, rangeOf } from "./rows.ts";
import { type Entry, entriesOf, type HitOptions, headingOf } from "./search-entries.ts";

export interface PrintedHits {
  lines: string[];
  /** Results that have no line at all, and with `full` the lines that were wanted and did not fit. */
  leftOut: { results: number; lines: number };
  isPrinted(path: string, line: number): boolean;
}

/** A line is not worth reading unless 1,000 tokens like it would hold the answer at least this often. */
const LEAST_YIELD = 0.03 / 1000;
/** Of the room, what headings may take before any code is printed. */
const HEADINGS_SHARE = 0.6;

export function printHits(results: QueryResult[], reading: Reading | undefined, options: HitOptions): PrintedHits {
  const all = entriesOf(results, options.full ? undefined : reading, options);
  let headings = 0;
  let room = options.room;
  const entries = all.filter((entry, position) => {
    if (!entry.isResult) return true;
    const isFurther = all.findIndex(({ source }) => source === entry.source) < position;
    headings += tokensInLines([...headingOf(entry, isFurther, options), ...entry.relations]);
    const fits = position === 0 || headings <= options.room * HEADINGS_SHARE;
    if (fits) room = options.room - headings;
    return fits;
  });
  // Folding only estimates what it spends, so its room is corrected by what was really printed.
  for (;;) {
    const chosen = fold(entries, room, options.full ? 0 : LEAST_YIELD);
    const lines = layOut(entries, chosen, options);
    const excess = tokensInLines(lines) - options.room;
    if (excess > 0 && room > 0) {
      room -= Math.max(excess, options.room / 100);
      continue;
    }
    const isPrinted = (path: string, line: number): boolean =>
      entries.some((entry) => entry.path === path && chosen.get(entry)?.has(line));
    const wanted = options.full
      ? entries.flatMap((entry) => entry.lines.filter(({ number }) => !isPrinted(entry.path, number)))
      : [];
    return { lines, leftOut: { results: all.length - entries.length, lines: wanted.length }, isPrinted };
  }
}

/** Files in the order of their best entries, and after them those that have only headings. */
function layOut(entries: Entry[], chosen: Map<Foldable, Set<number>>, options: HitOptions): string[] {
  const hasLines = (entry: Entry): boolean => Boolean(chosen.get(entry)?.size);
  const listed = entries.filter((entry) => entry.isResult || hasLines(entry));
  const files = [...groupBy(listed, ({ source }) => source).values()];
  const withCode = files.filter((own) => own.some(hasLines));
  const named = files.filter((own) => !own.some(hasLines));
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

function printLines(lines: ExcerptLine[], { paint, words, full }: HitOptions): string[] {
  const width = String(lines.at(-1)?.number).length;
  const texts = dedented(lines.map(({ text }) => text));
  return lines.flatMap(({ number }, position) => {
    const text = texts[position] ?? "";
    const expected = (lines[position - 1]?.number ?? number) + 1;
    const gap = number > expected ? [paint.dim(`… ${rangeOf(expected, number - 1)}`)] : [];
    return [...gap, `${paint.dim(String(number).padStart(width))} ${full ? text : shortened(text, words)}`.trimEnd()];
  });
}

function shortened(line: string, words: string[]): string {
  if (line.length <= MAX_CODE_LINE) return line;
  const lower = line.toLowerCase();
  const match = words.map((word) => lower.indexOf(word)).find((position) => position >= 0) ?? 0;
  return excerptAround(line, match, MAX_CODE_LINE).text;
}
