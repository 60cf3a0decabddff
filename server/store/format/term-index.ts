import type { HashedTerms } from "../../text/hash.ts";

/** `other` is what lies between definitions, such as imports and short constants. */
export const CHUNK_KINDS = ["other", "function", "constructor", "type", "value", "section", "licence"] as const;
export type ChunkKind = (typeof CHUNK_KINDS)[number];

/** What the ranker knows of a chunk without reading its text. */
export interface ChunkShape {
  kind: ChunkKind;
  /** In terms. */
  length: number;
  /** The position of its definition's first chunk, which may be itself. */
  definition: number;
  /** In terms, over all the definition's chunks. */
  definitionLength: number;
  /** The position of the first chunk of the type that it is or belongs to; null if there is none. */
  owner: number | null;
  /** Of the term that its definition's whole name makes; 0 if it has no name. */
  nameHash: number;
  /** The number of terms in that name. */
  nameLength: number;
  /** The percentage of it that is comments and strings. */
  prose: number;
  isDocumented: boolean;
  isTest: boolean;
}

/** The numbers of chunks, of distinct terms, and of terms with repeats. */
const HEADER_BYTES = 12;
const SHAPE_BYTES = 16;
/** A hash, and where its postings start. */
const TERM_BYTES = 8;
/** A chunk's position and a count. */
const POSTING_BYTES = 3;
const FLAGS = { documented: 1, test: 2 };
const MAX_BYTE = 0xff;
const MAX_SHORT = 0xffff;

/**
 * One file's inverted index: for each term, the chunks that hold it and how often.
 * It is read in place from its stored bytes, so ranking a file costs a binary search for each query term.
 * Terms are kept as hashes: within one file a collision is rare, and costs only a slightly wrong score.
 */
export class TermIndex {
  readonly chunkCount: number;
  /** The number of terms in the file. */
  readonly length: number;
  private readonly termCount: number;
  private readonly termsAt: number;
  private readonly view: DataView;

  constructor(readonly buffer: ArrayBuffer) {
    this.view = new DataView(buffer);
    this.chunkCount = this.view.getUint32(0, true);
    this.termCount = this.view.getUint32(4, true);
    this.length = this.view.getUint32(8, true);
    this.termsAt = HEADER_BYTES + this.chunkCount * SHAPE_BYTES;
  }

  static encode(chunkTerms: HashedTerms[], shapes: ChunkShape[]): Uint8Array {
    const postings = sortedPostings(chunkTerms);
    const hashAt = (posting: number): number => postings.getInt32(8 * posting + 4, true);
    const postingCount = postings.byteLength / 8;
    const starts: number[] = [];
    for (let posting = 0; posting < postingCount; posting++) {
      if (posting === 0 || hashAt(posting) !== hashAt(posting - 1)) starts.push(posting);
    }

    const termsAt = HEADER_BYTES + shapes.length * SHAPE_BYTES;
    // One more entry says where the last term's postings end.
    const postingsAt = termsAt + (starts.length + 1) * TERM_BYTES;
    const view = new DataView(new ArrayBuffer(postingsAt + postingCount * POSTING_BYTES));
    view.setUint32(0, shapes.length, true);
    view.setUint32(4, starts.length, true);
    view.setUint32(
      8,
      shapes.reduce((sum, { length }) => sum + length, 0),
      true,
    );
    for (const [position, shape] of shapes.entries()) writeShape(view, HEADER_BYTES + position * SHAPE_BYTES, shape);
    starts.forEach((posting, term) => {
      view.setInt32(termsAt + term * TERM_BYTES, hashAt(posting), true);
      view.setUint32(termsAt + term * TERM_BYTES + 4, postingsAt + posting * POSTING_BYTES, true);
    });
    view.setUint32(postingsAt - 4, view.byteLength, true);
    for (let posting = 0; posting < postingCount; posting++) {
      view.setUint16(postingsAt + posting * POSTING_BYTES, postings.getUint16(8 * posting + 1, true), true);
      view.setUint8(postingsAt + posting * POSTING_BYTES + 2, postings.getUint8(8 * posting));
    }
    return new Uint8Array(view.buffer);
  }

  shapeOf(chunk: number): ChunkShape {
    const { view } = this;
    const at = HEADER_BYTES + chunk * SHAPE_BYTES;
    const owner = view.getUint16(at + 6, true);
    const flags = view.getUint8(at + 15);
    return {
      kind: CHUNK_KINDS[view.getUint8(at + 12)] ?? "other",
      length: view.getUint16(at, true),
      definition: this.definitionOf(chunk),
      definitionLength: view.getUint16(at + 4, true),
      owner: owner === MAX_SHORT ? null : owner,
      nameHash: view.getInt32(at + 8, true),
      nameLength: view.getUint8(at + 13),
      prose: view.getUint8(at + 14),
      isDocumented: (flags & FLAGS.documented) !== 0,
      isTest: (flags & FLAGS.test) !== 0,
    };
  }

  /** As `shapeOf(chunk).definition`, without making the shape. */
  definitionOf(chunk: number): number {
    return this.view.getUint16(HEADER_BYTES + chunk * SHAPE_BYTES + 2, true);
  }

  /** Whether any piece of a definition holds a term. */
  isInDefinition(hash: number, definition: number): boolean {
    const entry = this.entryOf(hash);
    if (entry < 0) return false;
    const end = this.view.getUint32(entry + TERM_BYTES + 4, true);
    for (let at = this.view.getUint32(entry + 4, true); at < end; at += POSTING_BYTES) {
      if (this.definitionOf(this.view.getUint16(at, true)) === definition) return true;
    }
    return false;
  }

  isInChunk(hash: number, chunk: number): boolean {
    let isHeld = false;
    this.visit(hash, (holder) => {
      isHeld ||= holder === chunk;
    });
    return isHeld;
  }

  /** Calls `visit` for each chunk that holds the term with this `hashText`. Returns its count in the whole file. */
  visit(hash: number, visit?: (chunk: number, count: number) => void): number {
    const { view } = this;
    const entry = this.entryOf(hash);
    if (entry < 0) return 0;
    let total = 0;
    const end = view.getUint32(entry + TERM_BYTES + 4, true);
    for (let at = view.getUint32(entry + 4, true); at < end; at += POSTING_BYTES) {
      const count = view.getUint8(at + 2);
      visit?.(view.getUint16(at, true), count);
      total += count;
    }
    return total;
  }

  private entryOf(hash: number): number {
    let low = 0;
    let high = this.termCount - 1;
    while (low <= high) {
      const middle = (low + high) >> 1;
      const entry = this.termsAt + middle * TERM_BYTES;
      const found = this.view.getInt32(entry, true);
      if (found === hash) return entry;
      if (found < hash) low = middle + 1;
      else high = middle - 1;
    }
    return -1;
  }
}

function writeShape(view: DataView, at: number, shape: ChunkShape): void {
  view.setUint16(at, Math.min(shape.length, MAX_SHORT), true);
  view.setUint16(at + 2, shape.definition, true);
  view.setUint16(at + 4, Math.min(shape.definitionLength, MAX_SHORT), true);
  view.setUint16(at + 6, shape.owner ?? MAX_SHORT, true);
  view.setInt32(at + 8, shape.nameHash, true);
  view.setUint8(at + 12, CHUNK_KINDS.indexOf(shape.kind));
  view.setUint8(at + 13, Math.min(shape.nameLength, MAX_BYTE));
  view.setUint8(at + 14, shape.prose);
  view.setUint8(at + 15, (shape.isDocumented ? FLAGS.documented : 0) | (shape.isTest ? FLAGS.test : 0));
}

/** Two words for each: its chunk and count, then its term's hash. Read as one 64-bit number, they sort by hash and chunk. */
function sortedPostings(chunkTerms: HashedTerms[]): DataView {
  const postings = new Int32Array(2 * chunkTerms.reduce((sum, { hashes }) => sum + hashes.length, 0));
  let first = 0;
  chunkTerms.forEach(({ hashes, counts }, chunk) => {
    counts.forEach((count, term) => {
      postings[first + 2 * term] = (chunk << 8) | Math.min(count, MAX_BYTE);
    });
    hashes.forEach((hash, term) => {
      postings[first + 2 * term + 1] = hash;
    });
    first += 2 * hashes.length;
  });
  new BigInt64Array(postings.buffer).sort();
  return new DataView(postings.buffer);
}
