import { BrainError } from "../../platform/errors.ts";
import type { ChunksReply, PeekReply } from "../../protocol/navigation.ts";
import { allSymbolsIn, type Navigation } from "../navigation.ts";
import { notedFile, rowOf } from "../symbols/rows.ts";
import { unmaskedText } from "./file-text.ts";
import { findFile, splitLines } from "./find-file.ts";

interface PeekRequest {
  /** It may end in `:line` or `:first-last`, which count from 1. */
  file: string;
  /** From 0; `end` is exclusive. */
  start?: number | undefined;
  end?: number | undefined;
}

interface ChunksRequest {
  file: string;
  size: number;
  overlap: number;
}

const DEFAULT_PEEK_LINES = 100;
/** How many lines `file:line` shows before and after that line. */
const AROUND = { before: 10, after: 30 };
const MAX_CHUNKS = 100_000;

export function peek(navigation: Navigation, request: PeekRequest): PeekReply {
  const { file, start = 0, end = start + DEFAULT_PEEK_LINES } = withLinesApart(navigation, request);
  if (start > end) throw new BrainError("invalid", `start (${start}) is after end (${end}). Swap them.`);
  const { path } = findFile(navigation, file);
  const source = unmaskedText(navigation, path);
  const lines = source.lines(start + 1, end);
  const overlapping = allSymbolsIn(navigation, path).filter(
    ({ symbol }) => symbol.startLine <= end && symbol.endLine > start,
  );
  return {
    ...notedFile(navigation, path),
    start_line: start + 1,
    end_line: Math.min(end, source.lineCount),
    total_lines: source.lineCount,
    content: lines.map((line, offset) => `${String(start + 1 + offset).padStart(6)} │ ${line}`).join("\n"),
    annotated_symbols: overlapping.map((located) => rowOf(navigation, located)).filter((row) => row.definition),
  };
}

function withLinesApart(navigation: Navigation, request: PeekRequest): PeekRequest {
  const { file, first, last } = splitLines(navigation, request.file);
  if (first === undefined) return request;
  if ((request.start ?? request.end) !== undefined) {
    throw new BrainError("invalid", "Give the lines once: as file:first-last, or by start and end.");
  }
  if (last === undefined) return { file, start: Math.max(0, first - 1 - AROUND.before), end: first + AROUND.after };
  if (first > last) throw new BrainError("invalid", `Line ${first} is after line ${last}. Write ${last}-${first}.`);
  return { file, start: Math.max(0, first - 1), end: last };
}

/** Byte ranges that cover a file and split no character. */
export function chunkIndices(navigation: Navigation, { file, size, overlap }: ChunksRequest): ChunksReply {
  if (overlap >= size) {
    throw new BrainError("invalid", `overlap (${overlap}) must be less than size (${size}). Lower the overlap.`);
  }
  const { path } = findFile(navigation, file);
  const { text, textStart } = unmaskedText(navigation, path);
  const bytes = Buffer.from(textStart ? `\ufeff${text}` : text);
  const chunks: ChunksReply["chunks"] = [];
  for (let start = 0, end = 0; end < bytes.length; start = borderNear(bytes, end - overlap, start)) {
    if (chunks.length === MAX_CHUNKS) {
      throw new BrainError("invalid", `That makes over ${MAX_CHUNKS} chunks. Raise the size, or lower the overlap.`);
    }
    end = borderNear(bytes, Math.min(start + size, bytes.length), start);
    chunks.push({ index: chunks.length, start, end });
  }
  return { file: path, total_bytes: bytes.length, chunk_size: size, overlap, chunks };
}

/** The last border between characters up to `wanted`, but at least the first one past `after`. */
function borderNear(bytes: Buffer, wanted: number, after: number): number {
  const isInsideCharacter = (at: number): boolean => ((bytes[at] ?? 0) & 0xc0) === 0x80;
  let border = wanted;
  while (isInsideCharacter(border)) border--;
  border = Math.max(border, after + 1);
  while (isInsideCharacter(border)) border++;
  return border;
}
