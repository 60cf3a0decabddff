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

interface PricedLine extends ExcerptLine {
  tokens: number;
}

/** Lines that are printed together or not at all. */
interface Block {
  owner: Foldable;
  lines: PricedLine[];
  /** A definition's first and last line, which come with any other. */
  frame: PricedLine[];
  /** Its odds for each token. */
  yield: number;
}

const BLOCK_LINES = { least: 3, most: 5 };
/** The line that marks a gap. */
const GAP_TOKENS = 5;
/** A longer line is cut. */
export const MAX_CODE_LINE = 300;

/** The numbers of the lines to print of each. Room is left unused rather than spent on a yield below `leastYield`. */
export function fold(foldables: Foldable[], budget: number, leastYield: number): Map<Foldable, Set<number>> {
  const chosen = new Map(foldables.map((each) => [each, new Set<number>()]));
  const blocks = foldables.flatMap(blocksOf).sort((a, b) => b.yield - a.yield);
  // The best hit is never crowded out by several small ones.
  const first = blocks.find(
    ({ owner, lines }) => owner === foldables[0] && lines.some(({ number }) => number >= owner.firstLine),
  );
  const worthwhile = blocks.filter((block) => block !== first && block.yield >= leastYield);

  const paid = new Set<string>();
  let room = budget;
  for (const { owner, lines, frame } of first ? [first, ...worthwhile] : worthwhile) {
    const own = chosen.get(owner) ?? new Set();
    const added = [...new Set([...lines, ...frame])];
    const gaps = gapsIn([...own, ...added.map(({ number }) => number)]) - gapsIn([...own]);
    const unpaid = added.filter(({ number }) => !paid.has(`${number} ${owner.source}`));
    const cost = costOf(unpaid) + gaps * GAP_TOKENS + (own.size === 0 ? owner.overhead : 0);
    if (cost > room) continue;
    room -= cost;
    for (const { number } of added) {
      own.add(number);
      paid.add(`${number} ${owner.source}`);
    }
  }
  // Marking a gap of one line would save next to nothing.
  for (const [{ lines }, own] of chosen) {
    for (const { number } of lines) if (own.has(number - 1) && own.has(number + 1)) own.add(number);
  }
  return chosen;
}

function blocksOf(owner: Foldable): Block[] {
  const indent = Math.max(0, owner.lines[0]?.text.search(/\S/) ?? 0);
  const all = owner.lines.map((line): PricedLine => {
    return { ...line, tokens: tokensInLine(`${line.number} ${line.text.slice(indent, indent + MAX_CODE_LINE)}`) };
  });
  const isEnd = ({ number }: ExcerptLine): boolean => number === owner.firstLine || number === owner.lastLine;
  const frame = owner.isDefinition ? all.filter(isEnd) : [];
  const total = weightOf(all);
  const block = (lines: PricedLine[]): Block => {
    return { owner, lines, frame, yield: (owner.odds * weightOf(lines)) / total / (costOf(lines) + GAP_TOKENS) };
  };
  const comment = all.filter(({ number }) => number < owner.firstLine);
  const body = all.slice(comment.length);
  if (costOf(body) > owner.wholeUpTo) return [...paragraphsOf(comment), ...paragraphsOf(body)].map(block);
  // A long doc comment is a block of its own, which brings the body with it.
  return comment.length <= BLOCK_LINES.least ? [block(all)] : [block(body), { ...block(comment), frame: body }];
}

/** Runs of a few lines, which end at a blank line where there is one. */
function paragraphsOf(lines: PricedLine[]): PricedLine[][] {
  const paragraphs: PricedLine[][] = [];
  for (const line of lines) {
    const open = paragraphs.at(-1) ?? [];
    const last = open.at(-1);
    const isFull = open.length >= (last?.text.trim() ? BLOCK_LINES.most : BLOCK_LINES.least);
    if (last?.number === line.number - 1 && !isFull) open.push(line);
    else paragraphs.push([line]);
  }
  return paragraphs;
}

function costOf(lines: PricedLine[]): number {
  return lines.reduce((sum, { tokens }) => sum + tokens, 0);
}

function weightOf(lines: ExcerptLine[]): number {
  return lines.reduce((sum, { weight }) => sum + weight, 0);
}

function gapsIn(numbers: number[]): number {
  const all = new Set(numbers);
  return Math.max(0, [...all].filter((number) => !all.has(number - 1)).length - 1);
}
