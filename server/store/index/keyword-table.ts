import { LRUCache } from "lru-cache";
import { hashText } from "../../text/hash.ts";
import type { PostingTable } from "./posting-table.ts";

const CACHED_FREQUENCIES = 5000;
const UNKNOWN = -1;

/**
 * Tells the chunks that hold a term. A posting's slot is its chunk; counts and lengths are in each file's `TermIndex`.
 * Terms are known by their hashes: among a million, one in 4,000 shares its hash, and is taken for a little more common.
 */
export class KeywordTable {
  /** The commonest terms take the longest to count, and are asked for again and again. */
  private readonly frequencies = new LRUCache<string, number>({ max: CACHED_FREQUENCIES });

  constructor(private readonly postings: PostingTable) {}

  /** For each term, the number of chunks that hold it. */
  frequenciesOf(terms: string[]): Map<string, number> {
    const found = new Map(terms.map((term) => [term, this.frequencies.get(term) ?? UNKNOWN]));
    const missing = [...found.keys()].filter((term) => found.get(term) === UNKNOWN);
    const counts = missing.length > 0 ? this.postings.count(missing.map(hashText)) : [];
    for (const [position, term] of missing.entries()) {
      found.set(term, counts[position] ?? 0);
      this.frequencies.set(term, counts[position] ?? 0);
    }
    return found;
  }

  /** For each group of terms, the keys of the chunks that hold them all, ascending. */
  chunksWith(groups: string[][]): number[][] {
    const lists = this.postings.keys(groups.flat().map(hashText));
    return groups.map((terms) =>
      lists
        .splice(0, terms.length)
        .sort((a, b) => a.length - b.length)
        .reduce(inBoth),
    );
  }

  dropCaches(): void {
    // Clearing takes time even when there is nothing to clear.
    if (this.frequencies.size > 0) this.frequencies.clear();
  }
}

function inBoth(fewer: number[], more: number[]): number[] {
  let at = 0;
  return fewer.filter((key) => {
    while (at < more.length && (more[at] ?? 0) < key) at++;
    return more[at] === key;
  });
}
