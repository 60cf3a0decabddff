import { hashText } from "../../text/hash.ts";
import { CHUNKS_PER_FILE } from "../search-store.ts";
import type { PostingTable } from "./posting-table.ts";

/**
 * Tells the chunks that hold a term. A posting's slot is its chunk; counts and lengths are in each file's `TermIndex`.
 * Terms are known by their hashes: among a million, one in 4,000 shares its hash, and is taken for a little more common.
 */
export class KeywordTable {
  constructor(private readonly postings: PostingTable) {}

  /** For each term, the number of chunks that hold it. */
  frequenciesOf(terms: string[]): Map<string, number> {
    const hashes = terms.map(hashText);
    const counts = new Int32Array(terms.length);
    this.postings.visit(hashes, (position) => {
      counts[position] = (counts[position] ?? 0) + 1;
    });
    return new Map(terms.map((term) => [term, counts[hashes.lastIndexOf(hashText(term))] ?? 0]));
  }

  /** For each group of terms, the keys of the chunks that hold them all, ascending. */
  chunksWith(groups: string[][]): number[][] {
    const hashes = [...new Set(groups.flat().map(hashText))];
    const lists = hashes.map((): number[] => []);
    this.postings.visit(hashes, (position, fileId, chunk) => lists[position]?.push(fileId * CHUNKS_PER_FILE + chunk));
    const keysByHash = new Map(hashes.map((hash, position) => [hash, ascending(lists[position] ?? [])]));
    return groups.map((terms) =>
      terms
        .map((term) => keysByHash.get(hashText(term)) ?? [])
        .sort((a, b) => a.length - b.length)
        .reduce(inBoth),
    );
  }
}

/** They are out of order only during a merge, or after summaries were added. */
function ascending(keys: number[]): number[] {
  for (let at = 1; at < keys.length; at++) if ((keys[at] ?? 0) < (keys[at - 1] ?? 0)) return keys.sort((a, b) => a - b);
  return keys;
}

function inBoth(fewer: number[], more: number[]): number[] {
  let at = 0;
  return fewer.filter((key) => {
    while (at < more.length && (more[at] ?? 0) < key) at++;
    return more[at] === key;
  });
}
