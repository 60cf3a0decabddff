import { posix } from "node:path";
import type { SymbolFact } from "../../languages/facts.ts";
import { stableUuid } from "../../platform/uuid.ts";
import type { QueryResult, ResultMetadata } from "../../protocol/search.ts";
import type { FileContent, FileInfo } from "../../store/file-record.ts";
import type { PlacedNote } from "../annotations.ts";
import type { PreparedQuery } from "../query/prepared-query.ts";
import type { Contributions } from "../rank/rank.ts";
import { focusOn } from "./focus.ts";

/** A ranked chunk, from whichever mode. */
export interface Hit {
  file: FileInfo;
  chunk: number;
  /** 0–1. */
  score: number;
  contributions: Contributions;
  sideScores: { vector?: number; bm25?: number; graph?: number };
  /** A line that is known to matter. */
  anchorLine?: number;
  relatedEntities?: string[];
  relationshipPath?: string[];
}

interface Presentation {
  prepared: PreparedQuery;
  notes: readonly PlacedNote[];
  explain: boolean;
}

export function resultOf(
  hit: Hit,
  content: FileContent,
  { prepared, notes, explain }: Presentation,
): QueryResult | null {
  const { file, sideScores } = hit;
  const chunk = content.chunks[hit.chunk];
  if (!chunk) return null;
  const text = content.text.slice(chunk.start, chunk.end);
  const { symbol, keyLines } = focusOn(content, chunk, prepared, hit.anchorLine);
  const isOwn = (lines: PlacedNote["lines"]): boolean =>
    !lines || (lines.start === symbol?.startLine && lines.end === symbol.endLine);
  const ownNotes = notes.filter(({ path, lines }) => path === file.path && isOwn(lines));
  const metadata: ResultMetadata = {
    file_name: posix.basename(file.path),
    path: file.path,
    start_line: chunk.startLine,
    end_line: chunk.endLine,
    key_lines: keyLines,
    ...(symbol && symbolMetadata(symbol)),
    heading: chunk.heading,
    page: chunk.page,
    cell: chunk.cell,
    section_summary: chunk.summary || undefined,
    notes: ownNotes.length > 0 ? ownNotes.map((note) => note.text) : undefined,
  };
  return {
    text,
    source: file.absolutePath,
    score: hit.score,
    vector_score: sideScores.vector ?? null,
    bm25_score: sideScores.bm25 ?? null,
    graph_score: sideScores.graph ?? null,
    chunk_id: stableUuid(file.absolutePath, chunk.start, text),
    source_type: file.sourceType,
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
    parameters: symbol.parameters ?? undefined,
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
