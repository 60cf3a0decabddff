import type { WordVectors } from "../providers/word-vectors.ts";
import type { Chunk, FileAnalysis, FileContent } from "../store/format/file-record.ts";
import { FileVectors } from "../store/format/file-vectors.ts";
import { filePostingsOf } from "../store/format/postings.ts";
import { type ChunkKind, type ChunkShape, TermIndex } from "../store/format/term-index.ts";
import { isCallableKind, isTypeKind, type SymbolFact } from "../syntax/facts.ts";
import {
  definitionStrength,
  definitionTerm,
  LICENCE_WORDING,
  lastSegmentOf,
  memberTerm,
  nameTerm,
  pathTerm,
  spellingTerm,
  withoutExtension,
} from "../text/fields.ts";
import { hashText } from "../text/hash.ts";
import { countTerms, type TermCounts } from "../text/term-counts.ts";

/** All that is indexed of one chunk. */
interface AnalysedChunk {
  chunk: Chunk;
  shape: ChunkShape;
  words: TermCounts;
  /** The terms of `fields.ts`, by their hashes, with their counts. */
  fields: Map<number, number>;
  /** Those of them by which it is also nominated. */
  keys: Set<number>;
}

/** Turns a file into terms and, with the built-in embedder, vectors. Its text is tokenised once for both. */
export function analyseFile(path: string, content: FileContent, wordVectors: WordVectors | null): FileAnalysis {
  const chunks = analyseChunks(content);
  addDeclarations(chunks, content.symbols);
  for (const hash of fieldHashes(path, pathTerm)) chunks[0]?.keys.add(hash);
  const vectors =
    wordVectors &&
    FileVectors.encode({
      path: wordVectors.embed(countTerms(withoutExtension(path))),
      names: wordVectors.embed(countTerms(namesOf(content).join(" "))),
      chunks: chunks.map(({ words }) => wordVectors.embed(words)),
    });
  const postings = chunks.map(({ words, fields }) => ({
    hashes: words.hashes.concat([...fields.keys()]),
    counts: words.counts.concat([...fields.values()]),
  }));
  const shapes = chunks.map(({ shape }) => shape);
  return {
    terms: TermIndex.encode(postings, shapes),
    postings: filePostingsOf(chunks.map(({ words, keys }) => words.hashes.concat([...keys]))),
    chunkCount: chunks.length,
    termCount: shapes.reduce((sum, { length }) => sum + length, 0),
    vectors,
  };
}

/** What a file is about, in its own words: the names that it defines, or its headings. */
export function namesOf({ symbols, chunks }: FileContent): string[] {
  return [...new Set([...symbols.map(({ name }) => name), ...chunks.flatMap((chunk) => ownHeadingOf(chunk) ?? [])])];
}

function analyseChunks(content: FileContent): AnalysedChunk[] {
  const { text, chunks, symbols } = content;
  const firstPieces = new Map<number, ChunkShape>();
  const owners = new Map<string, number>();
  const analysed: AnalysedChunk[] = [];
  for (const [position, chunk] of chunks.entries()) {
    const symbol = chunk.symbol === undefined ? undefined : symbols[chunk.symbol];
    const previous = analysed.at(-1);
    const continuesSection = chunk.heading && chunk.heading === previous?.chunk.heading;
    const first = continuesSection ? analysed[previous.shape.definition]?.shape : firstPieces.get(chunk.symbol ?? -1);
    const kind = position === 0 && startsWithLicence(content) ? "licence" : kindOf(chunk, symbol);
    const ownerName = kind === "type" ? symbol?.name : symbol?.parent;
    // A method is also about its type, and a later piece about its function.
    const context = [chunk.heading, chunk.summary, symbol?.parent, first && symbol?.name];
    const words = countTerms([text.slice(chunk.start, chunk.end), ...context].join("\n"));
    const name = countTerms(symbol ? lastSegmentOf(symbol.name) : (ownHeadingOf(chunk) ?? ""));

    const fields = new Map<number, number>();
    if (!first) for (const term of name.terms) fields.set(hashText(nameTerm(term)), 1);
    const keys = new Set(fields.keys());
    if (ownerName && !owners.has(ownerName)) owners.set(ownerName, position);
    const shape: ChunkShape = {
      kind,
      length: words.counts.reduce((sum, count) => sum + count, 0),
      definition: first?.definition ?? position,
      definitionLength: 0,
      owner: (ownerName ? owners.get(ownerName) : null) ?? null,
      nameHash: (symbol && name.hashes[0]) ?? 0,
      nameLength: name.terms.length,
      prose: chunk.prose ?? 0,
      isDocumented: !!symbol?.doc,
      isTest: chunk.isTest ?? false,
    };
    (first ?? shape).definitionLength += shape.length;
    if (!first && chunk.symbol !== undefined) firstPieces.set(chunk.symbol, shape);
    analysed.push({ chunk, shape, words, fields, keys });
  }
  for (const { shape } of analysed)
    shape.definitionLength = (analysed[shape.definition]?.shape ?? shape).definitionLength;
  return analysed;
}

/** Indexes each name that the file defines with the chunk that holds it. */
function addDeclarations(chunks: AnalysedChunk[], symbols: readonly SymbolFact[]): void {
  let position = 0;
  for (const symbol of symbols.toSorted((a, b) => a.nameLine - b.nameLine)) {
    const { name, kind, parent, nameLine } = symbol;
    while ((chunks[position]?.chunk.endLine ?? nameLine) < nameLine) position++;
    const holder = chunks[position];
    if (!holder) return;
    const { chunk, fields, keys } = holder;
    const own = lastSegmentOf(name);
    const strength = definitionStrength(kind, parent !== null);
    const key = hashText(definitionTerm(own));
    const qualified = parent || own !== name ? hashText(definitionTerm(`${parent ?? ""}${name}`)) : key;
    for (const hash of [key, hashText(spellingTerm(own)), qualified]) {
      fields.set(hash, Math.max(fields.get(hash) ?? 0, strength));
    }
    keys.add(key);
    if (chunk.symbol !== undefined && symbols[chunk.symbol]?.name === name) continue;
    for (const hash of fieldHashes(own, memberTerm)) fields.set(hash, 1);
  }
}

function fieldHashes(text: string, inField: (term: string) => string): number[] {
  return countTerms(text).terms.map((term) => hashText(inField(term)));
}

function kindOf(chunk: Chunk, symbol: SymbolFact | undefined): ChunkKind {
  if (!symbol) return chunk.heading ? "section" : "other";
  if (symbol.kind === "constructor") return "constructor";
  if (isTypeKind(symbol.kind) || symbol.kind === "module") return "type";
  return isCallableKind(symbol.kind) ? "function" : "value";
}

function startsWithLicence({ text, chunks: [first, second], symbols: [symbol] }: FileContent): boolean {
  if (!first || !second || first.heading || (symbol && symbol.start < first.end)) return false;
  return LICENCE_WORDING.test(text.slice(first.start, first.end));
}

function ownHeadingOf({ heading }: Chunk): string | undefined {
  return heading?.split(" > ").at(-1);
}
