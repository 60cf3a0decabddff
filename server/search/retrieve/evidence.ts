import type { FileRecord } from "../../store/format/file-record.ts";
import type { Cosines } from "../../store/format/file-vectors.ts";
import type { ChunkShape } from "../../store/format/term-index.ts";
import { STRONGEST_DEFINITION } from "../../text/fields.ts";
import { hashText } from "../../text/hash.ts";
import type { PreparedQuery, QueryIdentifier, WeightedTerm } from "../query/prepared-query.ts";
import { prominenceOf } from "../query/query.ts";
import type { LineMatches } from "./line-matches.ts";

// BM25 is on a scale where each of the query's terms, once in a text of average length, gives 1.

/** How a function, a type or a section matches the query, over all its pieces. */
export class DefinitionEvidence {
  /** BM25 of its text. */
  words = 0;
  /** The same, with each term also counted by how rare it is in this file. */
  distinctWords = 0;
  /** BM25 against the title alone. */
  titleWords = 0;
  /** The weighted share of the query's terms that it holds, and the weight of the weightiest. */
  coverage = 0;
  rarest = 0;
  /** The weighted share of the title's terms that are in its name, and the number of the query's that are. */
  titleInName = 0;
  nameTerms = 0;
  /** How surely an identifier in the query means it, for less if that is used all over the project. */
  mentioned = 0;
  mentionedInProse = 0;
  mentionedInCode = 0;
  /** The query names it with its type. */
  isQualified = false;
  branches = 0;
  /** What matches in any of its pieces, and on how many lines the pattern does. */
  readonly matches: LineMatches[] = [];
  patternLines = 0;
  // See `links.ts`.
  usedByLeaders = 0;
  usesLeaders = 0;
  usedByTests = 0;
  nearLeaders = 0;
  /** The chunks that match, in no order. */
  readonly pieces: ChunkEvidence[] = [];
  /** The count of the term that is being weighed. */
  pending = 0;

  constructor(readonly shape: ChunkShape) {}
}

export class ChunkEvidence {
  words = 0;
  coverage = 0;
  /** The weighted share of the query's terms in the names of the fields and constants that it declares. */
  members = 0;
  /** How fully it defines an identifier of the query. */
  defines = 0;
  /** How rare the rarest of the query's identifiers is that it holds whole: 1 if no other chunk does. */
  identifier = 0;
  branches = 0;

  constructor(
    readonly position: number,
    readonly shape: ChunkShape,
    readonly definition: DefinitionEvidence,
    readonly cosine: number,
  ) {}
}

/** BM25's k1 and b. The longer the kind of text, the more repeats it takes to say that it is about a term. */
const BM25 = {
  chunk: { saturation: 1.2, lengthEffect: 0.5 },
  definition: { saturation: 2, lengthEffect: 0.85 },
  file: { saturation: 5, lengthEffect: 0.8 },
};
/** A definition is about this many chunks long. */
const AVERAGE_PIECES = 1.5;
/** Added to a file's chunks, so that the terms of a tiny file are not all taken for common in it. */
const CHUNKS_ASSUMED = 5;
const BRANCH_WORD = hashText("if");

/** How a file matches the query, as a whole and definition by definition. */
export class FileEvidence {
  /** BM25 against the query's title, against its prose with its title, and against its code. */
  titleWords = 0;
  proseWords = 0;
  codeWords = 0;
  coverage = 0;
  readonly cosines: Cosines | null;
  /** Those that match, in no order. */
  readonly definitions: DefinitionEvidence[] = [];
  /** By position. A generated file has thousands of chunks, and few of them match. */
  private readonly chunks: (ChunkEvidence | undefined)[];

  constructor(
    readonly record: FileRecord,
    private readonly prepared: PreparedQuery,
  ) {
    this.cosines = (prepared.vector && record.vectors?.cosines(prepared.vector.values)) ?? null;
    this.chunks = new Array(record.terms.chunkCount);
    for (const term of prepared.terms) if (term.frequency > 0) this.weighTerm(term);
    for (const identifier of prepared.identifiers) this.weighIdentifier(identifier);
  }

  chunkAt(position: number): ChunkEvidence {
    const known = this.chunks[position];
    if (known) return known;
    const shape = this.record.terms.shapeOf(position);
    const isFirst = shape.definition === position;
    const definition = isFirst ? new DefinitionEvidence(shape) : this.chunkAt(shape.definition).definition;
    const chunk = new ChunkEvidence(position, shape, definition, this.cosines?.chunks[position] ?? 0);
    if (isFirst) this.definitions.push(definition);
    definition.pieces.push(chunk);
    this.chunks[position] = chunk;
    return chunk;
  }

  /** The type that a definition is a member of, if this file defines it and it matches. */
  typeOf({ shape }: DefinitionEvidence): DefinitionEvidence | undefined {
    const first = shape.owner === null ? undefined : this.chunks[shape.owner]?.definition;
    return first?.shape.kind === "type" ? first : undefined;
  }

  /** Those of the matching definitions that hold a term. */
  definitionsWith(hash: number): DefinitionEvidence[] {
    const holders: DefinitionEvidence[] = [];
    this.record.terms.visit(hash, (position) => {
      const holder = this.definitionAt(position);
      if (holder && holder !== holders.at(-1)) holders.push(holder);
    });
    return holders;
  }

  /** Code that decides things is more often what a task is about. Call it once all candidates are known. */
  countBranches(): void {
    this.record.terms.visit(BRANCH_WORD, (position, count) => {
      const chunk = this.chunks[position];
      const definition = this.definitionAt(position);
      if (chunk) chunk.branches = count;
      if (definition) definition.branches += count;
    });
  }

  private definitionAt(position: number): DefinitionEvidence | undefined {
    return this.chunks[this.record.terms.definitionOf(position)]?.definition;
  }

  private weighTerm({ hashes, weight, titleWeight, proseWeight, codeWeight, isCompound }: WeightedTerm): void {
    const { terms } = this.record;
    const { fileCount, chunkCount, termCount } = this.prepared.statistics;
    const averageChunk = termCount / chunkCount;
    const share = isCompound ? 0 : weight;
    const holders: DefinitionEvidence[] = [];
    const uses = terms.visit(hashes.text, (position, count) => {
      const chunk = this.chunkAt(position);
      chunk.words += weight * saturate(count, chunk.shape.length / averageChunk, BM25.chunk);
      chunk.coverage += share;
      if (chunk.definition.pending === 0) holders.push(chunk.definition);
      chunk.definition.pending += count;
    });
    if (uses === 0) return;

    const rarityInFile = Math.log(1 + (terms.chunkCount + CHUNKS_ASSUMED) / holders.length);
    for (const definition of holders) {
      const length = definition.shape.definitionLength / (AVERAGE_PIECES * averageChunk);
      const match = saturate(definition.pending, length, BM25.definition);
      definition.words += weight * match;
      definition.titleWords += titleWeight * match;
      definition.distinctWords += weight * match * rarityInFile;
      definition.coverage += share;
      definition.rarest = Math.max(definition.rarest, weight);
      definition.pending = 0;
    }
    terms.visit(hashes.name, (position) => {
      const { definition } = this.chunkAt(position);
      definition.titleInName += titleWeight;
      definition.nameTerms++;
    });
    terms.visit(hashes.member, (position) => {
      this.chunkAt(position).members += weight;
    });
    const match = saturate(uses, (terms.length * fileCount) / termCount, BM25.file);
    this.titleWords += titleWeight * match;
    this.proseWords += proseWeight * match;
    this.codeWords += codeWeight * match;
    this.coverage += share;
  }

  private weighIdentifier({ spellings, definitions, whole, occurrences, rarity }: QueryIdentifier): void {
    const { terms } = this.record;
    if (whole) {
      terms.visit(whole.hashes.text, (position) => {
        const chunk = this.chunkAt(position);
        chunk.identifier = Math.max(chunk.identifier, 1 / Math.sqrt(whole.frequency));
      });
    }
    for (const { hash, fidelity, isQualified } of definitions > 0 ? spellings : []) {
      terms.visit(hash, (position, strength) => {
        const chunk = this.chunkAt(position);
        const { definition } = chunk;
        chunk.defines = Math.max(chunk.defines, fidelity * Math.sqrt(strength / STRONGEST_DEFINITION));
        // A name with its type is not made doubtful by its namesakes.
        const sureness = isQualified ? fidelity : fidelity / Math.sqrt(definitions);
        definition.mentioned = Math.max(definition.mentioned, sureness * rarity * prominenceOf(occurrences));
        if (occurrences.title + occurrences.prose > 0) {
          definition.mentionedInProse = Math.max(definition.mentionedInProse, sureness);
        } else definition.mentionedInCode = Math.max(definition.mentionedInCode, sureness);
        definition.isQualified ||= isQualified;
      });
    }
  }
}

/** BM25's term frequency part. */
function saturate(count: number, relativeLength: number, { saturation, lengthEffect }: typeof BM25.chunk): number {
  return (count * (saturation + 1)) / (count + saturation * (1 - lengthEffect + lengthEffect * relativeLength));
}
