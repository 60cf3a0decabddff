import type { Chunk } from "../../store/format/file-record.ts";
import type { Span } from "../../syntax/facts.ts";

/** A line that is not blank, or a part of one that is too long for a chunk. It ends before its line break. */
export interface Line extends Span {
  /** 1-based. */
  number: number;
  /** What it costs to start a chunk here. */
  cost: number;
}

/** The costs of a border. Within each kind, every level of nesting adds one. */
export const BORDER = { definition: 0, paragraph: 1000, line: 2000, withinLine: 3000 } as const;

const MAX_INDENT = 999;
/** Marks, joiners, variation selectors and skin tones belong to the character before them. */
const CONTINUES_CHARACTER = /^(?:\p{M}|\u200d|\p{Surrogate}|\p{Emoji_Modifier})/u;
const LONGEST_CHARACTER = 32;

export function linesOf(text: string, maxLength: number): Line[] {
  const lines: Line[] = [];
  let followsBlank = true;
  for (let start = 0, number = 1; start < text.length; number++) {
    const lineBreak = text.indexOf("\n", start);
    const next = lineBreak < 0 ? text.length : lineBreak;
    const end = text[next - 1] === "\r" ? next - 1 : next;
    const indent = text.slice(start, end).search(/\S/);
    let cost = (followsBlank ? BORDER.paragraph : BORDER.line) + Math.min(indent, MAX_INDENT);
    followsBlank = indent < 0;
    for (let from = start; indent >= 0 && from < end; cost = BORDER.withinLine) {
      const to = end - from <= maxLength ? end : breakBefore(text, from, from + maxLength);
      lines.push({ start: from, end: to, number, cost });
      from = to;
    }
    start = next + 1;
  }
  return lines;
}

/** After a space if one is near, and otherwise between two characters as a reader sees them. */
function breakBefore(text: string, from: number, limit: number): number {
  const space = text.slice(from, limit).lastIndexOf(" ");
  if (space > (limit - from) / 2) return from + space + 1;
  for (let at = limit; at > limit - LONGEST_CHARACTER; at--) {
    if (text[at - 1] !== "\u200d" && !CONTINUES_CHARACTER.test(text.slice(at, at + 2))) return at;
  }
  return /[\udc00-\udfff]/.test(text.charAt(limit)) ? limit - 1 : limit;
}

export interface ChunkSize {
  /** In characters. No chunk is longer. */
  limit: number;
  /** What a chunk repeats of the one before, where a definition or a section had to be cut. */
  overlap: number;
}

/** A chunk is at least this full before it ends at anything less than a definition. */
const LEAST_FILL = 0.4;

/** Groups consecutive lines into chunks, each ending at the cheapest border within reach. */
export function pack(lines: Line[], size: ChunkSize): Chunk[] {
  const chunks: Chunk[] = [];
  let isContinuation = false;
  for (let from = 0, fresh = 0; fresh < lines.length; ) {
    const to = borderAfter(lines, { from, fresh, isContinuation }, size.limit);
    const first = lines[from];
    const last = lines[to - 1];
    const next = lines[to];
    if (!first || !last) break;
    chunks.push({ start: first.start, end: last.end, startLine: first.number, endLine: last.number });

    isContinuation = next !== undefined && next.cost >= BORDER.paragraph;
    const repeated = Math.min(size.overlap, (last.end - first.start) / 2);
    const earliest = next && isContinuation ? Math.max(last.end - repeated, next.end - size.limit) : last.end;
    for (from = to; (lines[from - 1]?.start ?? -1) >= earliest; ) from--;
    fresh = to;
  }
  return chunks;
}

interface Opening {
  from: number;
  /** The first line that no earlier chunk holds. */
  fresh: number;
  isContinuation: boolean;
}

function borderAfter(lines: Line[], { from, fresh, isContinuation }: Opening, limit: number): number {
  const start = lines[from]?.start ?? 0;
  let best = { position: fresh + 1, cost: Number.POSITIVE_INFINITY };
  for (let position = fresh + 1; ; position++) {
    const last = lines[position - 1];
    const next = lines[position];
    if (!last || last.end - start > limit) return best.position;
    if (!next) return position;
    const isFilled = last.end - start >= limit * LEAST_FILL;
    const isDefinition = next.cost < BORDER.paragraph;
    // The rest of a long definition is not mixed with the ones after it, unless it is only a few closing lines.
    if (isContinuation && isDefinition && isFilled) return position;
    const cost = isFilled || isDefinition ? next.cost : BORDER.withinLine + 1;
    if (cost <= best.cost) best = { position, cost };
  }
}
