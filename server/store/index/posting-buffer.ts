import type { BlockWriter } from "../format/posting-blocks.ts";
import type { FilePostings } from "../format/postings.ts";

/** A posting is three words: hash, file and slot. */
const WORDS = 3;
const RADIX_BITS = 11;
const DIGIT_MASK = (1 << RADIX_BITS) - 1;

/** Gathers the postings of some files, and sorts them by hash. It keeps its memory for the next. */
export class PostingBuffer {
  private words = new Int32Array();
  private spare = new Int32Array();
  private used = 0;

  get isEmpty(): boolean {
    return this.used === 0;
  }

  add(fileId: number, { hashes, slots }: FilePostings): void {
    const needed = this.used + WORDS * hashes.length;
    if (needed > this.words.length) {
      const larger = new Int32Array(2 * needed);
      larger.set(this.words);
      this.words = larger;
      this.spare = new Int32Array(larger.length);
    }
    const { words } = this;
    for (let posting = 0, at = this.used; at < needed; posting++, at += WORDS) {
      words[at] = hashes[posting] ?? 0;
      words[at + 1] = fileId;
      words[at + 2] = slots[posting] ?? 0;
    }
    this.used = needed;
  }

  /** Empties the buffer. Each list keeps the order in which its postings were added. */
  drainTo(writer: BlockWriter): void {
    // A radix sort is stable, and several times as fast as the built-in one.
    for (let shift = 0; shift < 32; shift += RADIX_BITS) {
      sortByDigit(this.words, this.spare, this.used, shift);
      [this.words, this.spare] = [this.spare, this.words];
    }
    const { words, used } = this;
    this.used = 0;
    for (let at = 0; at < used; at += WORDS) {
      if (at > 0 && words[at] !== words[at - WORDS]) writer.endList();
      writer.add(words[at] ?? 0, words[at + 1] ?? 0, words[at + 2] ?? 0);
    }
  }
}

function sortByDigit(from: Int32Array, to: Int32Array, length: number, shift: number): void {
  const places = new Int32Array(DIGIT_MASK + 2);
  for (let at = 0; at < length; at += WORDS) {
    const after = (((from[at] ?? 0) >>> shift) & DIGIT_MASK) + 1;
    places[after] = (places[after] ?? 0) + WORDS;
  }
  for (let digit = 1; digit <= DIGIT_MASK; digit++) places[digit] = (places[digit] ?? 0) + (places[digit - 1] ?? 0);
  for (let at = 0; at < length; at += WORDS) {
    const digit = ((from[at] ?? 0) >>> shift) & DIGIT_MASK;
    const place = places[digit] ?? 0;
    places[digit] = place + WORDS;
    to[place] = from[at] ?? 0;
    to[place + 1] = from[at + 1] ?? 0;
    to[place + 2] = from[at + 2] ?? 0;
  }
}
