import { readFileSync } from "node:fs";
import { join } from "node:path";
import { BrainError, messageOf } from "../platform/errors.ts";
import { packageRoot } from "../platform/installation.ts";
import { type HashedTerms, hashText } from "../text/hash.ts";
import { type CosineRange, calibrate, scaleToLength } from "./provider.ts";
import { rowsInMemory, rowsOnDisk, type WordRows } from "./word-rows.ts";
import { decodeTable, noisePlaceOf, type StoredTable, weightOfCount } from "./word-table.ts";

/** A made-up word's chance cosines spread by about 0.03, so this keeps them out even of a large project. */
const COSINES: CosineRange = { unrelated: 0, relevant: 0.14 };

/** The share of its cosines that a query keeps when none of its words is familiar. */
const LEAST_CONFIDENCE = 0.45;

export function tablePath(): string {
  return join(packageRoot(), "models", "word-vectors.bin");
}

/** The built-in embedder. A text's vector is the weighted sum of its terms' vectors. */
export class WordVectors {
  readonly id: string;
  readonly dimensions: number;
  /** Pairs of a hash and its row plus 1, found by linear probing. A `Map` is slower, and ten times the size. */
  private readonly rowTable: Int32Array;
  private readonly unknownRow: number;
  private readonly table: Pick<StoredTable, "documentScales" | "queryScales" | "familiarity">;

  private constructor(
    { fingerprint, dimensions, terms, documentScales, queryScales, familiarity }: StoredTable,
    private readonly rows: WordRows,
  ) {
    this.id = `builtin:${fingerprint}`;
    this.dimensions = dimensions;
    this.table = { documentScales, queryScales, familiarity };
    this.unknownRow = terms.length;
    this.rowTable = new Int32Array(4 << (32 - Math.clz32(terms.length)));
    terms.forEach((term, row) => {
      const hash = hashText(term);
      const place = this.placeOf(hash);
      this.rowTable[place] = hash;
      this.rowTable[place + 1] = row + 1;
    });
  }

  /** `inMemory` is for embedding many texts. */
  static load(path: string = tablePath(), { inMemory = false } = {}): WordVectors {
    try {
      const table = decodeTable(readFileSync(path));
      return new WordVectors(table, inMemory ? rowsInMemory(table) : rowsOnDisk(table, path));
    } catch (cause) {
      const advice = /out of memory|allocat/i.test(messageOf(cause))
        ? "Free some memory, or raise `ulimit -v`."
        : "Reinstall Brain.";
      const message = `Cannot load the built-in word vectors from ${path}: ${messageOf(cause)}. ${advice}`;
      throw new BrainError("unavailable", message, { cause });
    }
  }

  /** A vector of length 1, or all zeros if there are no terms. Its last number is always 0. */
  embed(terms: HashedTerms): Float32Array {
    return scaleToLength(this.sum(terms, this.table.documentScales));
  }

  /**
   * As `embed`, but a query of unfamiliar words spends part of its length on the last number, which no document
   * uses. That lowers all its cosines alike: the order stays, and chance likenesses fall under the threshold.
   */
  embedQuery(terms: string[]): Float32Array {
    const hashes = terms.map(hashText);
    const vector = this.sum({ hashes, counts: hashes.map(() => 1) }, this.table.queryScales);
    if (vector.every((value) => value === 0)) return vector;
    const confidence = LEAST_CONFIDENCE + (1 - LEAST_CONFIDENCE) * this.familiarityOf(hashes);
    scaleToLength(vector, confidence);
    vector[this.dimensions - 1] = Math.sqrt(Math.max(0, 1 - confidence ** 2));
    return vector;
  }

  /** Maps a cosine to the 0–1 scale on which 0.7 keeps a relevant hit and drops nonsense. */
  calibrate(cosine: number): number {
    return calibrate(cosine, COSINES);
  }

  private sum({ hashes, counts }: HashedTerms, scales: Float32Array): Float32Array {
    const starts: number[] = [];
    const weights: number[] = [];
    hashes.forEach((hash, term) => {
      const row = this.rowOf(hash);
      starts.push(row * this.dimensions + (row === this.unknownRow ? noisePlaceOf(hash) : 0));
      weights.push(weightOfCount(counts[term] ?? 0) * (scales[row] ?? 0));
    });
    const vector = this.rows(starts, weights);
    vector[this.dimensions - 1] = 0;
    return vector;
  }

  /** The terms' mean familiarity, each counted by its share of the query's vector. */
  private familiarityOf(hashes: number[]): number {
    let familiar = 0;
    let total = 0;
    for (const hash of hashes) {
      const share = this.sum({ hashes: [hash], counts: [1] }, this.table.queryScales).reduce(
        (sum, x) => sum + x * x,
        0,
      );
      familiar += share * (this.table.familiarity[this.rowOf(hash)] ?? 0);
      total += share;
    }
    return familiar / total;
  }

  private rowOf(hash: number): number {
    return (this.rowTable[this.placeOf(hash) + 1] || this.unknownRow + 1) - 1;
  }

  /** Where a hash is in `rowTable`, or would go. */
  private placeOf(hash: number): number {
    const { rowTable } = this;
    const mask = rowTable.length - 1;
    let place = (hash << 1) & mask;
    while (rowTable[place + 1] !== 0 && rowTable[place] !== hash) place = (place + 2) & mask;
    return place;
  }
}
