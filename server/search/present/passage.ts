import type { Chunk, FileContent, FileKind } from "../../store/format/file-record.ts";
import { isTypeKind, type Span, type SymbolFact } from "../../syntax/facts.ts";
import { contains } from "../../syntax/offsets.ts";
import { layerOf } from "../retrieve/layers.ts";

/** Consecutive lines of a file. They are 1-based and inclusive. */
export interface Passage extends Span {
  startLine: number;
  endLine: number;
}

const MAX_PASSAGE = { lines: 80, characters: 8000 };

/** What a hit on a chunk holds: its whole definition or, of a long one, as much as fits around the chunk. */
export function passageAt(file: FileKind, content: FileContent, position: number): Passage | null {
  const { chunks } = content;
  const chunk = chunks[position];
  if (!chunk || (chunk.symbol === undefined && !isReadWhole(file))) return chunk ?? null;
  const symbol = chunk.symbol === undefined ? undefined : content.symbols[chunk.symbol];
  // A type's members are hits of their own, while a function is read with those inside it.
  const isInside = ({ start }: Chunk): boolean => !!symbol && !hasMembers(symbol) && contains(symbol, start);
  const belongs = (other: Chunk): boolean => other.symbol === chunk.symbol || isInside(other);

  let passage: Passage = chunk;
  const join = (other: Chunk | undefined): boolean => {
    if (!other || !belongs(other) || other.cell !== chunk.cell) return false;
    const joined = {
      start: Math.min(passage.start, other.start),
      end: Math.max(passage.end, other.end),
      startLine: Math.min(passage.startLine, other.startLine),
      endLine: Math.max(passage.endLine, other.endLine),
    };
    const fits =
      joined.endLine - joined.startLine < MAX_PASSAGE.lines && joined.end - joined.start <= MAX_PASSAGE.characters;
    if (fits) passage = joined;
    return fits;
  };
  let goesOn = true;
  let goesBack = true;
  for (let step = 1; goesOn || goesBack; step++) {
    goesOn &&= join(chunks[position + step]);
    goesBack &&= join(chunks[position - step]);
  }
  return passage;
}

/** A template has no definitions, and is read as one rather than as the chunks that it was cut into. */
export function isReadWhole(file: FileKind): boolean {
  return file.sourceType === "code" && layerOf(file) === "view";
}

export function hasMembers({ kind }: SymbolFact): boolean {
  return isTypeKind(kind) || kind === "module";
}
