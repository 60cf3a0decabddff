import type { Excerpt, ExcerptLine } from "../../protocol/search.ts";
import type { FileContent } from "../../store/format/file-record.ts";
import { isCallableKind } from "../../syntax/facts.ts";
import { tokenise } from "../../text/tokens.ts";
import { type PreparedQuery, shareOf } from "../query/prepared-query.ts";
import { layerOf } from "../retrieve/layers.ts";
import { isReadWhole } from "./passage.ts";
import type { Hit, PlacedHit } from "./results.ts";

/** What any line of a hit weighs, and what it gains beside the 1 that its best line gets for its words. */
const LINE_WEIGHTS = { any: 0.15, match: 1, anchor: 4, outsideChunk: 0.6, outsidePassage: 0.25, comment: 0.3 };
/** A line that weighs twice as much is four times as likely to be wanted. */
const SHARPNESS = 2;
/** Of a very long definition, so many lines on each side of the hit may be shown. */
const REACH = 200;

/** The hit's whole definition, with a weight for each line by which it can be folded. */
export function excerptOf({ hit, content, chunk, passage }: PlacedHit, { terms }: PreparedQuery): Excerpt {
  const inChunk = (line: number): boolean => line >= chunk.startLine && line <= chunk.endLine;
  const own = chunk.symbol === undefined ? undefined : content.symbols[chunk.symbol];
  // The messages beside one have nothing to do with it.
  const isMessages = layerOf(hit.file) === "messages" && !(own && isCallableKind(own.kind));
  const message = isMessages ? hit.matchedLines?.find(inChunk) : undefined;
  if (message !== undefined) {
    const text = content.text.split(/\r?\n/, message).at(-1) ?? "";
    return {
      firstLine: message,
      lastLine: message,
      lines: [{ number: message, text, weight: 1 }],
      isExact: hit.isExact,
    };
  }

  const whole = own ?? looseLinesAround(content, hit) ?? passage;
  const firstLine = whole.startLine;
  const lastLine = Math.max(passage.endLine, whole.endLine);
  const texts = content.text.split(/\r?\n/, lastLine);
  const from = Math.max(Math.min(firstLine, passage.startLine), chunk.startLine - REACH);
  const to = Math.min(lastLine, chunk.endLine + REACH);
  const numbers = Array.from({ length: to - from + 1 }, (_, offset) => from + offset);
  if (firstLine < from) numbers.unshift(firstLine);
  if (lastLine > to) numbers.push(lastLine);

  const shares = numbers.map((number) => shareOf(terms, new Set(tokenise(texts[number - 1] ?? ""))));
  const most = Math.max(Number.MIN_VALUE, ...shares);
  const lines = numbers.map((number, position): ExcerptLine => {
    let weight = LINE_WEIGHTS.any + (shares[position] ?? 0) / most;
    if (hit.matchedLines?.includes(number)) weight += LINE_WEIGHTS.match;
    if (number === hit.anchorLine) weight += LINE_WEIGHTS.anchor;
    if (number < firstLine) weight *= LINE_WEIGHTS.comment;
    if (number < passage.startLine || number > passage.endLine) weight *= LINE_WEIGHTS.outsidePassage;
    else if (!inChunk(number)) weight *= LINE_WEIGHTS.outsideChunk;
    return { number, text: texts[number - 1] ?? "", weight: weight ** SHARPNESS };
  });
  return { firstLine, lastLine, isDefinition: own !== undefined, lines, isExact: hit.isExact };
}

/** In a template, all the lines between the definitions on each side of the hit. */
function looseLinesAround(
  { chunks }: FileContent,
  { file, chunk }: Hit,
): { startLine: number; endLine: number } | null {
  if (!isReadWhole(file)) return null;
  let first = chunk;
  let last = chunk;
  while (first > 0 && chunks[first - 1]?.symbol === undefined) first--;
  while (last < chunks.length - 1 && chunks[last + 1]?.symbol === undefined) last++;
  return { startLine: chunks[first]?.startLine ?? 1, endLine: chunks[last]?.endLine ?? 1 };
}
