import { bestPositions } from "../store/best.ts";
import type { FileRecord } from "../store/file-record.ts";
import { definitionTerm, LICENCE_TERM, nameTerm, STRONGEST_DEFINITION, spellingTerm } from "../text/fields.ts";
import type { Probe } from "./probe.ts";
import { segmentsOf } from "./query.ts";

/** How one chunk matches the query. */
export interface ChunkEvidence {
  position: number;
  /** BM25, on a scale where each of the query's terms, once in a chunk of average length, gives 1. */
  keywords: number;
  /** The weighted share of the query's terms that it holds. */
  coverage: number;
  /** The weighted share of the query's terms in the names that it defines. */
  names: number;
  /** How fully it defines the query's identifiers, 0–1. */
  definition: number;
  cosine: number;
}

/** How a file matches the query, as a whole and chunk by chunk. */
export interface FileEvidence {
  record: FileRecord;
  keywords: number;
  names: number;
  cosines: { whole: number; path: number };
  /** The most promising chunks, best first. */
  chunks: ChunkEvidence[];
}

const SATURATION = 1.2;
const CHUNK_LENGTH_EFFECT = 0.5;
const FILE_LENGTH_EFFECT = 0.6;
/** A definition in another case counts for less, and for little if the query took the trouble of capitals. */
const OTHER_CASE = { afterLowerCase: 0.6, afterCapitals: 0.25 };
const CHUNKS_PER_FILE = 6;

export function weighFile(record: FileRecord, probe: Probe): FileEvidence {
  const { terms, vectors } = record;
  const { fileCount, chunkCount, termCount } = probe.statistics;
  const cosines = probe.vector && vectors?.cosines(probe.vector.values);
  // A generated file has thousands of chunks, and few of them match.
  const chunks: (ChunkEvidence | undefined)[] = new Array(terms.chunkLengths.length);
  const chunkAt = (position: number): ChunkEvidence => {
    const cosine = cosines?.chunks[position] ?? 0;
    chunks[position] ??= { position, keywords: 0, coverage: 0, names: 0, definition: 0, cosine };
    return chunks[position];
  };
  const visit = (term: string, add: (chunk: ChunkEvidence, count: number) => void): number =>
    terms.visit(term, (position, count) => add(chunkAt(position), count));

  let keywords = 0;
  let names = 0;
  for (const { term, weight, isCompound } of probe.terms) {
    const uses = visit(term, (chunk, count) => {
      const relativeLength = ((terms.chunkLengths[chunk.position] ?? 0) * chunkCount) / termCount;
      chunk.keywords += weight * saturate(count, relativeLength, CHUNK_LENGTH_EFFECT);
      if (!isCompound) chunk.coverage += weight;
    });
    const usesInNames = visit(nameTerm(term), (chunk) => {
      chunk.names += weight;
    });
    const relativeLength = (terms.length * fileCount) / termCount;
    keywords += weight * saturate(uses, relativeLength, FILE_LENGTH_EFFECT);
    names += weight * saturate(usesInNames, relativeLength, FILE_LENGTH_EFFECT / 2);
  }

  const identifiers = probe.terms.length > 0 ? probe.query.identifiers : [];
  for (const identifier of identifiers) {
    const fullest = new Map<ChunkEvidence, number>();
    for (const [term, fidelity] of definitionTermsOf(identifier)) {
      visit(term, (chunk, strength) => {
        fullest.set(chunk, Math.max(fullest.get(chunk) ?? 0, fidelity * Math.sqrt(strength / STRONGEST_DEFINITION)));
      });
    }
    for (const [chunk, value] of fullest) chunk.definition += value / identifiers.length;
  }

  const opensWithLicence = !probe.query.wants.licence && terms.visit(LICENCE_TERM, () => {}) > 0;
  const promising = bestPositions(chunks.length, CHUNKS_PER_FILE, (position) => {
    if (position === 0 && opensWithLicence) return Number.NEGATIVE_INFINITY;
    const chunk = chunks[position];
    return chunk ? promiseOf(chunk, probe) : (cosines?.chunks[position] ?? 0);
  });
  return {
    record,
    keywords,
    names,
    cosines: { whole: cosines?.whole ?? 0, path: cosines?.path ?? 0 },
    chunks: promising.map(chunkAt),
  };
}

/** The terms under which a definition of the identifier may be indexed, each with how surely it is the one meant. */
function definitionTermsOf(identifier: string): [string, number][] {
  const segments = segmentsOf(identifier);
  const name = segments.at(-1) ?? identifier;
  // The qualifier may be a package or a variable, so the bare name counts too, for less.
  const bare = segments.length > 1 ? 0.7 : 1;
  const terms: [string, number][] = [
    [spellingTerm(name), bare],
    [definitionTerm(name), bare * (/\p{Lu}/u.test(name) ? OTHER_CASE.afterCapitals : OTHER_CASE.afterLowerCase)],
  ];
  return segments.length > 1 ? [...terms, [definitionTerm(segments.slice(-2).join("")), 1.2]] : terms;
}

/** BM25's term frequency part. */
function saturate(count: number, relativeLength: number, lengthEffect: number): number {
  if (count === 0) return 0;
  return (count * (SATURATION + 1)) / (count + SATURATION * (1 - lengthEffect + lengthEffect * relativeLength));
}

function promiseOf({ keywords, cosine, names, definition }: ChunkEvidence, { query }: Probe): number {
  // Someone who types an identifier wants its definition before its uses.
  return keywords + cosine + 0.5 * names + (query.isSymbol ? 8 : 0.5) * definition;
}
