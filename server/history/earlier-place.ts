// Where some lines were before a change. It reads text alone, so it works for every language.

import { groupBy } from "../platform/group-by.ts";
import type { Hunk } from "./patch.ts";

/** Inclusive, and counted from 1. */
export interface Lines {
  path: string;
  first: number;
  last: number;
}

/** A line of the version before a change. */
export interface OldLine {
  path: string;
  line: number;
  text: string;
  /** If the change kept it: its position among the lines that are followed. */
  keptAt?: number;
}

/** An old line, and the position of the followed line that it became. */
interface Pair {
  old: OldLine;
  position: number;
}

/** The lines on each side that tell a short line from its twins. */
const CONTEXT = 3;
/** Less text than this is the same in two places by chance. */
const LEAST_MOVED_LENGTH = 30;
/** A line that is repeated more often says nothing of a place. */
const MAX_REPEATS = 4;
/** How many more lines an edited start or end may have had. */
const SLACK = 5;
const LEAST_SHARED_WORDS = 0.5;

/** Among `before`, which stood in the code's place: if the change kept its heading, or half of its text. */
export function keptPlace(code: string[], before: OldLine[]): Lines | undefined {
  const pairs = keptPairs(before);
  const hasHeading = pairs.some(({ position }) => position === headingOf(code));
  return hasHeading || holdsHalf(code, pairs) ? spanOf(code, pairs, before) : undefined;
}

/** Among lines that a change removed anywhere: where half of the code's text stood. `file` has the lines after it. */
export function movedPlace(file: string[], { first, last }: Lines, removed: OldLine[]): Lines | undefined {
  const code = file.slice(first - 1, last);
  const start = Math.max(0, first - 1 - CONTEXT);
  const around = file.slice(start, last + CONTEXT).map((text, at) => ({ text, position: start + at - (first - 1) }));
  const byText = groupBy(around, ({ text }) => text.trim());
  const matches = removed.flatMap((old): Pair[] => {
    const same = byText.get(old.text.trim()) ?? [];
    return same.length > MAX_REPEATS || !old.text.trim() ? [] : same.map(({ position }) => ({ old, position }));
  });
  const shiftOf = ({ old, position }: Pair): number => old.line - position;
  const isInside = ({ position }: Pair): boolean => position >= 0 && position < code.length;
  const [[anchor] = []] = [...groupBy(matches, (pair) => `${shiftOf(pair)} ${pair.old.path}`).values()]
    .filter((run) => run.some(isInside))
    .sort((a, b) => lengthOf(b) - lengthOf(a));
  if (!anchor) return undefined;
  const distanceOf = (pair: Pair): number => Math.abs(shiftOf(pair) - shiftOf(anchor));
  const near = matches
    .filter((pair) => pair.old.path === anchor.old.path && distanceOf(pair) <= code.length / 2)
    .sort((a, b) => distanceOf(a) - distanceOf(b));
  const nearest = [...groupBy(near, ({ position }) => position).values()].flatMap(([pair]) => pair ?? []);
  const pairs = nearest.filter(isInside);
  const telling = code.map((text) => ((byText.get(text.trim())?.length ?? 0) > MAX_REPEATS ? "" : text));
  return lengthOf(nearest) >= LEAST_MOVED_LENGTH && holdsHalf(telling, pairs)
    ? spanOf(code, pairs, removed)
    : undefined;
}

/** Among `before`: from the line that is most like the code's heading, if one is like it at all. */
export function rewrittenPlace(code: string[], before: OldLine[]): Lines | undefined {
  const position = headingOf(code);
  const words = wordsOf(code[position] ?? "");
  const [best] = before
    .map((old) => {
      const own = wordsOf(old.text);
      return { old, share: (2 * [...own].filter((word) => words.has(word)).length) / (own.size + words.size || 1) };
    })
    .sort((a, b) => b.share - a.share);
  // One line that took the place of one line is an edit of it, whatever it says.
  const isEdit = code.length === 1 && before.length === 1;
  if (!best || (best.share < LEAST_SHARED_WORDS && !isEdit)) return undefined;
  return spanOf(code, [{ old: best.old, position }, ...keptPairs(before)], before);
}

/** What a diff without context removed from a file. */
export function removedBy(path: string, hunks: Hunk[]): OldLine[] {
  let growth = 0;
  return hunks.flatMap(({ line, added, removed }) => {
    const start = (added === 0 ? line + 1 : line) - growth;
    growth += added - removed.length;
    return removed.map((text, offset) => ({ path, line: start + offset, text }));
  });
}

/** What stood in the place of some lines of `file` before such a diff, in order. */
export function replacedBy(file: string[], { path, first, last }: Lines, hunks: Hunk[]): OldLine[] {
  const before: OldLine[][] = [];
  let growth = 0;
  let next = first;
  const keepBefore = (end: number): void => {
    for (; next < Math.min(end, last + 1); next++) {
      before.push([{ path, line: next - growth, text: file[next - 1] ?? "", keptAt: next - first }]);
    }
  };
  for (const { line, added, removed } of hunks) {
    const start = added === 0 ? line + 1 : line;
    keepBefore(start);
    if (start <= last && start + added > first) {
      before.push(removed.map((text, offset) => ({ path, line: start - growth + offset, text })));
    }
    next = Math.max(next, start + added);
    growth += added - removed.length;
  }
  keepBefore(last + 1);
  return before.flat();
}

function keptPairs(before: OldLine[]): Pair[] {
  return before.flatMap((old) => (old.keptAt === undefined ? [] : { old, position: old.keptAt }));
}

/** The first line that starts with a word, so not a decorator or a comment. */
function headingOf(code: string[]): number {
  return Math.max(
    0,
    code.findIndex((text) => /^\s*\p{L}/u.test(text)),
  );
}

function wordsOf(text: string): Set<string> {
  return new Set(text.match(/[\p{L}\p{N}]+/gu));
}

function lengthOf(pairs: Pair[]): number {
  return pairs.reduce((sum, { old }) => sum + old.text.trim().length, 0);
}

function holdsHalf(code: string[], pairs: Pair[]): boolean {
  return 2 * lengthOf(pairs) >= code.reduce((sum, text) => sum + text.trim().length, 0);
}

/** From the first pair to the last, and beyond them over what the code's start and end may have been. */
function spanOf(code: string[], pairs: Pair[], among: OldLine[]): Lines | undefined {
  const sorted = pairs.toSorted((a, b) => a.old.line - b.old.line);
  const [top] = sorted;
  const bottom = sorted.at(-1);
  if (!top || !bottom) return undefined;
  const { path } = top.old;
  const texts = new Map(among.filter((old) => old.path === path).map(({ line, text }) => [line, text.trim()]));
  const reach = (from: number, step: number, unpaired: string[]): number => {
    // A blank line parts the code from its neighbour, unless the code has one there too.
    let blanks = unpaired.filter((text) => !text.trim()).length;
    let reached = from;
    for (let steps = 1; unpaired.length > 0 && steps <= unpaired.length + SLACK; steps++) {
      const text = texts.get(from + steps * step);
      if (text === "") blanks -= 1;
      if (text === undefined || blanks < 0) break;
      if (text) reached = from + steps * step;
    }
    return reached;
  };
  return {
    path,
    first: reach(top.old.line, -1, code.slice(0, top.position)),
    last: reach(bottom.old.line, 1, code.slice(bottom.position + 1)),
  };
}
