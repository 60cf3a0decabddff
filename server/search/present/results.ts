import { posix } from "node:path";
import { stableUuid } from "../../platform/uuid.ts";
import type { QueryResult, ResultMetadata } from "../../protocol/search.ts";
import type { Chunk, FileContent, FileRecord } from "../../store/format/file-record.ts";
import type { SearchStore } from "../../store/search-store.ts";
import type { SymbolFact } from "../../syntax/facts.ts";
import { writtenParameters } from "../../syntax/facts.ts";
import { tokenise } from "../../text/tokens.ts";
import type { PlacedNote } from "../annotations.ts";
import type { PreparedQuery } from "../query/prepared-query.ts";
import type { Contributions } from "../rank/rank.ts";
import { sourceTypeOf } from "../retrieve/candidate.ts";
import { type Focus, focusOn } from "./focus.ts";
import { type Passage, passageAt } from "./passage.ts";

/** A ranked chunk, from whichever mode. */
export interface Hit {
  file: FileRecord;
  chunk: number;
  /** 0–1. */
  score: number;
  contributions: Contributions;
  sideScores: { vector?: number; bm25?: number; graph?: number };
  /** A line that is known to matter. */
  anchorLine?: number;
  /** The lines of its file that hold the pattern, a literal or a translation's key. */
  matchedLines?: number[];
  /** It holds a text of the query that few others do. */
  isExact?: boolean;
  relatedEntities?: string[];
  relationshipPath?: string[];
}

/** A hit in its file's text. */
export interface PlacedHit extends Focus {
  hit: Hit;
  content: FileContent;
  chunk: Chunk;
  passage: Passage;
}

interface Presentation {
  notes: readonly PlacedNote[];
  explain: boolean;
}

/** The best `count` hits. One that an earlier hit's passage holds is left out, so that each definition comes once. */
export async function placeHits(
  hits: Hit[],
  count: number,
  prepared: PreparedQuery,
  store: SearchStore,
): Promise<PlacedHit[]> {
  const placed: PlacedHit[] = [];
  for (const hit of hits) {
    if (placed.length === count) break;
    const content = await store.content(hit.file.id);
    const chunk = content?.chunks[hit.chunk];
    if (!chunk || isFalseMatch(hit, chunk, content, prepared)) continue;
    const holds = (other: PlacedHit): boolean =>
      other.hit.file.id === hit.file.id && other.passage.start <= chunk.start && chunk.end <= other.passage.end;
    const passage = placed.some(holds) ? null : passageAt(hit.file, content, hit.chunk);
    if (passage) placed.push({ hit, content, chunk, passage, ...focusOn(content, chunk, prepared, hit) });
  }
  return placed;
}

/** The index knows words by their hashes, which two can share. So the weightiest one that it gave a hit is looked for. */
function isFalseMatch(hit: Hit, chunk: Chunk, content: FileContent, { terms }: PreparedQuery): boolean {
  const claimed = terms.find(({ hashes }) => hit.file.terms.isInChunk(hashes.text, hit.chunk));
  if (!claimed || hit.anchorLine !== undefined || hit.isExact) return false;
  const symbol = chunk.symbol === undefined ? undefined : content.symbols[chunk.symbol];
  const indexed = [
    content.text.slice(chunk.start, chunk.end),
    chunk.heading,
    chunk.summary,
    symbol?.parent,
    symbol?.name,
  ];
  return !tokenise(indexed.join("\n")).includes(claimed.term);
}

export function resultOf(
  { hit, content, chunk, passage, symbol, keyLines }: PlacedHit,
  { notes, explain }: Presentation,
): QueryResult {
  const { file, sideScores } = hit;
  const isOwn = (lines: PlacedNote["lines"]): boolean =>
    !lines || (lines.start === symbol?.startLine && lines.end === symbol.endLine);
  const ownNotes = notes.filter(({ path, lines }) => path === file.path && isOwn(lines));
  const metadata: ResultMetadata = {
    file_name: posix.basename(file.path),
    path: file.path,
    start_line: passage.startLine,
    end_line: passage.endLine,
    key_lines: keyLines,
    ...(symbol && symbolMetadata(symbol)),
    heading: chunk.heading,
    page: chunk.page,
    cell: chunk.cell,
    section_summary: chunk.summary || undefined,
    notes: ownNotes.length > 0 ? ownNotes.map((note) => note.text) : undefined,
  };
  return {
    text: content.text.slice(passage.start, passage.end),
    source: file.absolutePath,
    score: hit.score,
    vector_score: sideScores.vector ?? null,
    bm25_score: sideScores.bm25 ?? null,
    graph_score: sideScores.graph ?? null,
    chunk_id: stableUuid(file.absolutePath, chunk.start, content.text.slice(chunk.start, chunk.end)),
    source_type: sourceTypeOf(file, chunk),
    language: file.language,
    related_entities: hit.relatedEntities ?? null,
    relationship_path: hit.relationshipPath ?? null,
    metadata,
    explanation: explain ? sharesOf(hit.contributions()) : null,
  };
}

function symbolMetadata(symbol: SymbolFact): Partial<ResultMetadata> {
  return {
    symbol_name: symbol.name,
    symbol_kind: symbol.kind,
    parent: symbol.parent ?? undefined,
    signature: symbol.signature,
    parameters: writtenParameters(symbol) ?? undefined,
    return_type: symbol.returnType ?? undefined,
    docstring: symbol.doc ?? undefined,
    namespace: symbol.namespace ?? undefined,
  };
}

function sharesOf(contributions: ReturnType<Contributions>): Record<string, number> {
  const total = contributions.reduce((sum, [, value]) => sum + Math.abs(value), 0);
  const shares = contributions
    .filter(([, value]) => value !== 0)
    .sort(([, a], [, b]) => b - a)
    .map(([name, value]) => [name, Math.round((1000 * value) / total) / 1000]);
  return Object.fromEntries(shares);
}
