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
  private readonly hashes: number[] = [];
  /** All 0 between texts. */
  private readonly tallies: number[] = [];
  private readonly ids = new Map<string, number>();
  private readonly slots = new Int32Array(SLOT_SIZE << SLOT_BITS);

  count(text: string): TermCounts {
    const { slots, tallies } = this;
    const met: number[] = [];
    const tally = (id: number): void => {
      if (tallies[id] === 0) met.push(id);
      tallies[id] = (tallies[id] ?? 0) + 1;
    };
    for (let start = 0, end = 0; start < text.length; start = ++end) {
      let [place, check] = [1, 1];
      for (; end < text.length; end++) {
        const code = text.charCodeAt(end);
        if (code < 128 && ENDS_RUN[code]) break;
        place = Math.imul(place ^ code, 0x9e3779b1);
        check = Math.imul(check ^ (check >>> 15) ^ code, 0x85ebca6b);
      }
      if (end === start) continue;
      const slot = (place >>> (32 - SLOT_BITS)) * SLOT_SIZE;
      if (slots[slot] !== check) this.learn(text.slice(start, end), slot, check).forEach(tally);
      else for (let next = 0; next < (slots[slot + 1] ?? 0); next++) tally(slots[slot + 2 + next] ?? 0);
    }

    const counts: TermCounts = { terms: [], hashes: [], counts: [] };
    for (const id of met) {
      counts.terms.push(this.terms[id] ?? "");
      counts.hashes.push(this.hashes[id] ?? 0);
      counts.counts.push(tallies[id] ?? 0);
      tallies[id] = 0;
    }
    return counts;
  }

  private learn(run: string, slot: number, check: number): number[] {
    const ids: number[] = [];
    for (const word of wordsOf(run))
      for (const term of analyseWord(word)) ids.push(this.ids.get(term) ?? this.add(term));
    if (ids.length <= SLOT_SIZE - 2) this.slots.set([check, ids.length, ...ids], slot);
    return ids;
  }

  private add(term: string): number {
    const copy = detached(term);
    this.ids.set(copy, this.terms.length);
    this.hashes.push(hashText(copy));
    this.tallies.push(0);
    return this.terms.push(copy) - 1;
  }
}

let lexicon: Lexicon | undefined;

/** Counts the terms that `tokenise` gives. */
export function countTerms(text: string): TermCounts {
  if (!lexicon || lexicon.terms.length > MOST_TERMS) lexicon = new Lexicon();
  return lexicon.count(text);
}
