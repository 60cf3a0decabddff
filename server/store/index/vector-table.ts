import { best, bestPositions } from "../../platform/top-k.ts";
import { BitTables } from "../../simd/bit-tables.ts";
import { FileVectors } from "../format/file-vectors.ts";
import { roughQuery, sketchOf, sketchScorer } from "../format/sketches.ts";
import type { Database } from "../sqlite.ts";

const SCHEMA = `
  CREATE TABLE IF NOT EXISTS file_vectors (file_id INTEGER PRIMARY KEY, vectors BLOB NOT NULL);
  CREATE TABLE IF NOT EXISTS file_sketches (file_id INTEGER PRIMARY KEY, sketch BLOB NOT NULL);`;

/** How many times more files than are wanted the rough pass keeps. */
const SHORTLIST_FACTOR = 8;

/** Each file's vectors on disk, and their sketches in memory. */
export class VectorTable {
  private readonly sketches = new BitTables();

  constructor(private readonly db: Database) {
    db.exec(SCHEMA);
    this.reload();
  }

  /** The number of files that have vectors. */
  get size(): number {
    return this.sketches.size;
  }

  reload(): void {
    this.sketches.clear();
    for (const row of this.db.all<{ file_id: number; sketch: ArrayBuffer }>("SELECT * FROM file_sketches")) {
      this.sketches.set(row.file_id, new Uint8Array(row.sketch));
    }
  }

  has(fileId: number): boolean {
    return this.sketches.has(fileId);
  }

  put(fileId: number, encoded: Uint8Array): void {
    const sketch = sketchOf(new FileVectors(Uint8Array.from(encoded).buffer));
    this.db.run("INSERT OR REPLACE INTO file_vectors VALUES (?, ?)", fileId, encoded);
    this.db.run("INSERT OR REPLACE INTO file_sketches VALUES (?, ?)", fileId, sketch);
    this.sketches.set(fileId, sketch);
  }

  remove(fileId: number): void {
    this.db.run("DELETE FROM file_vectors WHERE file_id = ?", fileId);
    this.db.run("DELETE FROM file_sketches WHERE file_id = ?", fileId);
    this.sketches.delete(fileId);
  }

  clear(): void {
    this.db.exec("DELETE FROM file_vectors; DELETE FROM file_sketches");
    this.sketches.clear();
  }

  /** The files whose sketches are nearest to the query, nearest first. */
  nearest(query: Float32Array, allowed: number[] | null, limit: number): number[] {
    const { sketches } = this;
    const { signs, strong } = roughQuery(query);
    const { ids, distances } = sketches.scan(signs, strong, allowed && new Set(allowed));
    const positions = bestPositions(ids.length, SHORTLIST_FACTOR * limit, (position) => -(distances[position] ?? 0));
    const shortlist = positions.map((position) => ids[position] ?? 0);
    const scoreOf = sketchScorer(query);
    return best(shortlist, limit, (id) => scoreOf(sketches.get(id)));
  }
}
