import { type HashedTerms, hashText } from "../text/hash.ts";

const HEADER_WORDS = 3;
const MAX_COUNT = 255;

/**
 * One file's inverted index: for each term, the chunks that hold it and how often.
 * It is read in place from its stored bytes, so ranking a file costs a binary search for each query term.
 * Terms are kept as hashes: within one file a collision is rare, and costs only a slightly wrong score.
 */
export class TermIndex {
  /** The number of terms in each chunk. */
  readonly chunkLengths: Uint32Array;
  /** The number of terms in the file. */
  readonly length: number;
  private readonly hashes: Int32Array;
  private readonly offsets: Uint32Array;
  private readonly chunks: Uint16Array;
  private readonly counts: Uint8Array;

  constructor(readonly buffer: ArrayBuffer) {
    const [chunkCount = 0, termCount = 0, postingCount = 0] = new Uint32Array(buffer, 0, HEADER_WORDS);
    this.chunkLengths = new Uint32Array(buffer, HEADER_WORDS * 4, chunkCount);
    this.hashes = new Int32Array(buffer, endOf(this.chunkLengths), termCount);
    this.offsets = new Uint32Array(buffer, endOf(this.hashes), termCount + 1);
    this.chunks = new Uint16Array(buffer, endOf(this.offsets), postingCount);
    this.counts = new Uint8Array(buffer, endOf(this.chunks), postingCount);
    this.length = this.chunkLengths.reduce((sum, length) => sum + length, 0);
  }

  /** `chunkTerms` holds each chunk's term counts, which are capped at 255. */
  static encode(chunkTerms: HashedTerms[], chunkLengths: number[]): Uint8Array {
    const postings = sortedPostings(chunkTerms);
    const postingCount = postings.length / 2;
    const starts: number[] = [];
    for (let posting = 0; posting < postingCount; posting++) {
      if (posting === 0 || postings[2 * posting + 1] !== postings[2 * posting - 1]) starts.push(posting);
    }

    const words = HEADER_WORDS + chunkLengths.length + 2 * starts.length + 1;
    const buffer = new ArrayBuffer(4 * words + 3 * postingCount);
    new Uint32Array(buffer, 0, HEADER_WORDS).set([chunkLengths.length, starts.length, postingCount]);
    const { chunkLengths: lengths, hashes, offsets, chunks, counts } = new TermIndex(buffer);
    lengths.set(chunkLengths);
    hashes.set(starts.map((posting) => postings[2 * posting + 1] ?? 0));
    offsets.fill(postingCount).set(starts);
    for (let posting = 0; posting < postingCount; posting++) {
      chunks[posting] = (postings[2 * posting] ?? 0) >> 8;
      counts[posting] = (postings[2 * posting] ?? 0) & MAX_COUNT;
    }
    return new Uint8Array(buffer);
  }

  /** Calls `visit` for each chunk that holds the term, and returns the term's count in the whole file. */
  visit(term: string, visit: (chunk: number, count: number) => void): number {
    const position = this.positionOf(hashText(term));
    if (position < 0) return 0;
    let total = 0;
    const end = this.offsets[position + 1] ?? 0;
    for (let posting = this.offsets[position] ?? 0; posting < end; posting++) {
      const count = this.counts[posting] ?? 0;
      visit(this.chunks[posting] ?? 0, count);
      total += count;
    }
    return total;
  }

  private positionOf(hash: number): number {
    let low = 0;
    let high = this.hashes.length - 1;
    while (low <= high) {
      const middle = (low + high) >> 1;
      const found = this.hashes[middle] ?? 0;
      if (found === hash) return middle;
      if (found < hash) low = middle + 1;
      else high = middle - 1;
    }
    return -1;
  }
}

/** Two numbers for each: its chunk and count, then its term's hash. Read as one 64-bit number, they sort by hash and chunk. */
function sortedPostings(chunkTerms: HashedTerms[]): Int32Array {
  const postings = new Int32Array(2 * chunkTerms.reduce((sum, { hashes }) => sum + hashes.length, 0));
  let next = 0;
  chunkTerms.forEach(({ hashes, counts }, chunk) => {
    for (let term = 0; term < hashes.length; term++) {
      postings[next++] = (chunk << 8) | Math.min(counts[term] ?? 0, MAX_COUNT);
      postings[next++] = hashes[term] ?? 0;
    }
  });
  new BigInt64Array(postings.buffer).sort();
  return postings;
}

function endOf(view: ArrayBufferView): number {
  return view.byteOffset + view.byteLength;
}
