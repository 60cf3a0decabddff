import { type HashedTerms, hashText } from "./hash.ts";
import { analyseWord, detached, wordsOf } from "./tokens.ts";

/** The distinct terms of a text, in the order in which they first appear. */
export interface TermCounts extends HashedTerms {
  terms: string[];
}

/** A run is the text between two characters that no word can hold. */
const ENDS_RUN = Uint8Array.from({ length: 128 }, (_, code) => Number(/[^\w+#]/.test(String.fromCharCode(code))));
const SLOT_BITS = 16;
/** A slot holds a run's second hash, the number of its terms, then their ids. */
const SLOT_SIZE = 16;
const MOST_TERMS = 100_000;

/**
 * Indexing counts millions of words, nearly all seen before, and following a pointer costs more than hashing a word.
 * So terms are numbered, and the ids of a recent run are found in one flat table by two hashes of its text.
 */
class Lexicon {
  readonly terms: string[] = [];
  /** For each term, its tally and its hash. All tallies are 0 between texts. */
  private entries = new Int32Array(2048);
  private readonly ids = new Map<string, number>();
  private readonly slots = new Int32Array(SLOT_SIZE << SLOT_BITS);

  count(text: string): TermCounts {
    const met = this.tallyRuns(text, unitsOf(text));
    const { entries } = this;
    const counts: TermCounts = { terms: [], hashes: [], counts: [] };
    for (const id of met) {
      counts.terms.push(this.terms[id] ?? "");
      counts.counts.push(entries[2 * id] ?? 0);
      counts.hashes.push(entries[2 * id + 1] ?? 0);
      entries[2 * id] = 0;
    }
    return counts;
  }

  /** Returns the ids that it met. */
  private tallyRuns(text: string, units: Uint16Array): number[] {
    const { slots } = this;
    const { length } = text;
    const met: number[] = [];
    for (let start = 0, end = 0; start < length; start = ++end) {
      let place = 1;
      let check = 1;
      for (; end < length; end++) {
        const code = units[end] ?? 0;
        if (code < 128 && ENDS_RUN[code] === 1) break;
        place = Math.imul(place ^ code, 0x9e3779b1);
        check = Math.imul(check ^ (check >>> 15) ^ code, 0x85ebca6b);
      }
      if (end === start) continue;
      const slot = (place >>> (32 - SLOT_BITS)) * SLOT_SIZE;
      if (slots[slot] !== check) this.learn(text.slice(start, end), slot, check, met);
      else for (let next = 0; next < (slots[slot + 1] ?? 0); next++) this.tally(slots[slot + 2 + next] ?? 0, met);
    }
    return met;
  }

  private tally(id: number, met: number[]): void {
    const before = this.entries[2 * id] ?? 0;
    if (before === 0) met.push(id);
    this.entries[2 * id] = before + 1;
  }

  private learn(run: string, slot: number, check: number, met: number[]): void {
    const ids: number[] = [];
    for (const word of wordsOf(run))
      for (const term of analyseWord(word)) ids.push(this.ids.get(term) ?? this.add(term));
    if (ids.length <= SLOT_SIZE - 2) this.slots.set([check, ids.length, ...ids], slot);
    for (const id of ids) this.tally(id, met);
  }

  private add(term: string): number {
    const copy = detached(term);
    const id = this.terms.length;
    this.terms.push(copy);
    this.ids.set(copy, id);
    if (2 * id === this.entries.length) {
      const larger = new Int32Array(4 * id);
      larger.set(this.entries);
      this.entries = larger;
    }
    this.entries[2 * id + 1] = hashText(copy);
    return id;
  }
}

const scratch = Buffer.alloc(64 * 1024);
const scratchUnits = new Uint16Array(scratch.buffer);

/** V8 has many kinds of string, and a loop that meets them all reads each character slowly. Valid until the next call. */
function unitsOf(text: string): Uint16Array {
  if (text.length > scratchUnits.length) return new Uint16Array(Buffer.alloc(2 * text.length, text, "utf16le").buffer);
  scratch.write(text, "utf16le");
  return scratchUnits;
}

let lexicon: Lexicon | undefined;

/** Counts the terms that `tokenise` gives. */
export function countTerms(text: string): TermCounts {
  if (!lexicon || lexicon.terms.length > MOST_TERMS) lexicon = new Lexicon();
  return lexicon.count(text);
}
