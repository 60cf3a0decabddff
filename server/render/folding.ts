// Chooses which lines of a search's hits to print: those likeliest to matter for what they cost.

import type { Excerpt, ExcerptLine } from "../protocol/search.ts";
import { tokensInLine } from "./budget.ts";

/** A definition that may be printed whole, folded, or not at all. */
export interface Foldable extends Excerpt {
  /** Lines are told apart by this and their number, and none is paid for twice. */
  source: string;
  /** The chance that it is what the reader wants. */
  odds: number;
  /** It is folded only if it would take more tokens than this. */
  wholeUpTo: number;
  /** What printing any of it costs besides its lines. */
  overhead: number;
}

/** Lines that are printed together or not at all. */
interface Block {
  owner: Foldable;
  lines: ExcerptLine[];
  odds: number;
}

const BLOCK_LINES = { least: 3, most: 5 };
/** The line that marks a gap. */
const GAP_TOKENS = 5;
/** A longer line is cut. */
export const MAX_CODE_LINE = 300;

/** The numbers of the lines to print of each. `leastYield` is the odds for each token below which room is left unused. */
export function fold(foldables: Foldable[], budget: number, leastYield: number): Map<Foldable, Set<number>> {
  const chosen = new Map(foldables.map((each) => [each, new Set<number>()]));
  const paid = new Set<string>();
  const yieldOf = ({ lines, odds }: Block): number => odds / (costOf(lines) + GAP_TOKENS);
  const blocks = foldables.flatMap(blocksOf).map((block) => ({ ...block, yield: yieldOf(block) }));
  // The best hit is never crowded out by several small ones.
  const [first] = blocks.filter(({ owner }) => owner === foldables[0]).sort((a, b) => b.yield - a.yield);
  if (first) first.yield = Number.MAX_VALUE;

  let room = budget;
  for (const block of blocks.filter((each) => each.yield >= leastYield).sort((a, b) => b.yield - a.yield)) {
    const { owner } = block;
    const own = chosen.get(owner) ?? new Set();
    const isFrame = ({ number }: ExcerptLine): boolean => number === owner.firstLine || number === owner.lastLine;
    const frame = own.size === 0 ? owner.lines.filter((line) => isFrame(line) && !block.lines.includes(line)) : [];
    const lines = [...block.lines, ...frame];
    const gaps = gapsIn([...own, ...lines.map(({ number }) => number)]) - gapsIn([...own]);
    const unpaid = (part: ExcerptLine[]): number =>
      costOf(part.filter(({ number }) => !paid.has(`${number} ${owner.source}`)));
    const cost = unpaid(block.lines) + frame.reduce((sum, line) => sum + unpaid([line]), 0) + gaps * GAP_TOKENS;
    const total = cost + (own.size === 0 ? owner.overhead : 0);
    if (total > room) continue;
    room -= total;
    for (const { number } of lines) {
      own.add(number);
      paid.add(`${number} ${owner.source}`);
    }
  }
  for (const [owner, own] of chosen) fillShortGaps(owner.lines, own);
  return chosen;
}

/** Marking a gap of one line would save next to nothing. */
function fillShortGaps(lines: ExcerptLine[], chosen: Set<number>): void {
  for (const { number } of lines) if (chosen.has(number - 1) && chosen.has(number + 1)) chosen.add(number);
}

/** The least of the lines that are not blank. */
export function indentOf(texts: string[]): number {
  return texts.reduce((least, text) => (text.trim() ? Math.min(least, text.search(/\S/)) : least), Infinity);
}

function blocksOf(owner: Foldable): Block[] {
  const total = owner.lines.reduce((sum, { weight }) => sum + weight, 0);
  const block = (lines: ExcerptLine[]): Block => {
    const weight = lines.reduce((sum, line) => sum + line.weight, 0);
    return { owner, lines, odds: (owner.odds * weight) / total };
  };
  const comment = owner.lines.filter(({ number }) => number < owner.firstLine);
  const body = owner.lines.slice(comment.length);
  if (costOf(body) > owner.wholeUpTo) return [...paragraphsOf(comment), ...paragraphsOf(body)].map(block);
  const isBrief = comment.length <= BLOCK_LINES.least;
  return (isBrief ? [owner.lines] : [body, comment]).map(block);
}

/** Runs of a few lines, which end at a blank line where there is one. */
function paragraphsOf(lines: ExcerptLine[]): ExcerptLine[][] {
  const paragraphs: ExcerptLine[][] = [];
  for (const line of lines) {
    const open = paragraphs.at(-1) ?? [];
    const last = open.at(-1);
    const isFull = open.length >= (last?.text.trim() ? BLOCK_LINES.most : BLOCK_LINES.least);
    if (last?.number === line.number - 1 && !isFull) open.push(line);
    else paragraphs.push([line]);
  }
  return paragraphs;
}

/** An estimate, since how much indentation can go depends on the lines that are printed beside these. */
function costOf(lines: ExcerptLine[]): number {
  const indent = indentOf(lines.map(({ text }) => text));
  return lines.reduce(
    (sum, { number, text }) => sum + tokensInLine(`${number} ${text.slice(indent, indent + MAX_CODE_LINE)}`),
    0,
  );
}

function gapsIn(numbers: number[]): number {
  const all = new Set(numbers);
  return Math.max(0, [...all].filter((number) => !all.has(number - 1)).length - 1);
}
