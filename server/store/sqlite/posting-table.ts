import type { FilePostings } from "../postings.ts";
import type { Database } from "./database.ts";
import { type Block, PostingBuffer, type PostingVisitor, readBlock } from "./posting-blocks.ts";

interface Segment {
  id: number;
  /** How many postings were written to it. */
  size: number;
}

/** Segments are merged once there are about this many of a size. Fewer would rewrite each posting more often. */
const MERGE_WIDTH = 16;
/** A step of a merge blocks the daemon, for some tens of milliseconds. */
const POSTINGS_PER_STEP = 300_000;
const HASH_COUNT = 2 ** 32;

/**
 * An inverted index from 32-bit hashes to files. FTS5 does this job for text, and spends most of its time on the text.
 *
 * Each transaction writes a segment of its own. A lookup reads every segment, and a merge moves one range of hashes at a
 * time, so the table is whole after any step. Postings are not deleted: a changed file has a new id, and those of ids that
 * have gone are passed over, then dropped by a merge.
 */
export class PostingTable {
  private added = new PostingBuffer();
  private readonly segments: string;
  private readonly blocks: string;

  constructor(
    private readonly db: Database,
    name: "word" | "name",
    private readonly exists: (fileId: number) => boolean,
  ) {
    [this.segments, this.blocks] = [`${name}_segments`, `${name}_blocks`];
    db.exec(`
      CREATE TABLE IF NOT EXISTS ${this.segments} (id INTEGER PRIMARY KEY, size INTEGER NOT NULL);
      CREATE TABLE IF NOT EXISTS ${this.blocks} (
        segment INTEGER NOT NULL, first_hash INTEGER NOT NULL, bytes BLOB NOT NULL, UNIQUE (segment, first_hash))`);
  }

  /** Takes effect with `flush`. */
  add(fileId: number, { hashes, slots }: FilePostings): void {
    for (let at = 0; at < hashes.length; at++) this.added.add(hashes[at] ?? 0, fileId, slots[at] ?? 0);
  }

  flush(): void {
    if (this.added.length > 0) this.write(this.addSegment(), this.added);
  }

  /** Forgets what was added since the last `flush`, and frees its memory. */
  discard(): void {
    this.added = new PostingBuffer();
  }

  /** Visits the postings of some hashes, mostly in the order of their files. It is told a hash's position among those. */
  visit(hashes: readonly number[], visit: (position: number, fileId: number, slot: number) => void): void {
    const positions = new Map(hashes.map((hash, position) => [hash >>> 0, position]));
    const rows = this.db.all<{ bytes: ArrayBuffer }>(
      `SELECT bytes FROM ${this.blocks} WHERE rowid IN (
         SELECT (SELECT rowid FROM ${this.blocks} WHERE segment = held.id AND first_hash <= value ORDER BY first_hash DESC LIMIT 1)
         FROM ${this.segments} AS held, json_each(?)) ORDER BY segment`,
      JSON.stringify([...positions.keys()]),
    );
    let position = -1;
    const isWanted = (hash: number): boolean => {
      position = positions.get(hash) ?? -1;
      return position >= 0;
    };
    const visitLive = this.ofExistingFiles((_, fileId, slot) => visit(position, fileId, slot));
    for (const { bytes } of rows) readBlock(new Uint8Array(bytes), isWanted, visitLive);
  }

  /** Merges the segments that are due, or all of them. Each step is a transaction, and other writes may come between. */
  *merge(extent: "due" | "all"): Generator<void> {
    const all = this.db.all<Segment>(`SELECT id, size FROM ${this.segments} ORDER BY id`);
    const sources = extent === "all" ? all : dueAmong(all);
    const first = sources[0];
    if (!first || sources.length === 1) return;
    const target = this.addSegment();
    const steps = Math.ceil(sizeOf(sources) / POSTINGS_PER_STEP) || 1;
    const buffer = new PostingBuffer();
    for (let step = 1; step <= steps; step++) {
      this.db.transaction(() => {
        for (const { id } of sources) this.take(id, Math.ceil((HASH_COUNT * step) / steps), buffer);
        this.write(target, buffer);
        if (step === steps) this.db.run(`DELETE FROM ${this.segments} WHERE id >= ? AND id < ?`, first.id, target);
      });
      yield;
    }
  }

  /** Moves a segment's postings of hashes below `end` into a buffer. */
  private take(segment: number, end: number, buffer: PostingBuffer): void {
    const range = `FROM ${this.blocks} WHERE segment = ? AND first_hash < ?`;
    const rows = this.db.all<{ bytes: ArrayBuffer }>(`SELECT bytes ${range} ORDER BY first_hash`, segment, end);
    this.db.run(`DELETE ${range}`, segment, end);
    const keep = this.ofExistingFiles(buffer.add);
    for (const { bytes } of rows) {
      const rest = readBlock(new Uint8Array(bytes), () => true, keep, end);
      if (rest) this.insert(segment, rest);
    }
  }

  private ofExistingFiles(visit: PostingVisitor): PostingVisitor {
    let lastId = -1;
    let exists = false;
    return (hash, fileId, slot) => {
      if (fileId !== lastId) exists = this.exists(fileId);
      lastId = fileId;
      if (exists) visit(hash, fileId, slot);
    };
  }

  private addSegment(): number {
    return this.db.run(`INSERT INTO ${this.segments} (size) VALUES (0)`).rowId;
  }

  private write(segment: number, postings: PostingBuffer): void {
    this.db.run(`UPDATE ${this.segments} SET size = size + ? WHERE id = ?`, postings.length, segment);
    for (const block of postings.takeBlocks()) this.insert(segment, block);
  }

  private insert(segment: number, { firstHash, bytes }: Block): void {
    this.db.run(`INSERT INTO ${this.blocks} VALUES (?, ?, ?)`, segment, firstHash, bytes);
  }
}

/** The longest run of the newest segments that has enough of them, and none that outweighs a few of the others. */
function dueAmong(segments: Segment[]): Segment[] {
  for (let first = 0; first + MERGE_WIDTH <= segments.length; first++) {
    const run = segments.slice(first);
    if (Math.max(...run.map(({ size }) => size)) <= sizeOf(run) / 4) return run;
  }
  // Sizes that keep falling would never be due.
  return segments.length > 4 * MERGE_WIDTH ? segments.slice(-2 * MERGE_WIDTH) : [];
}

function sizeOf(segments: Segment[]): number {
  return segments.reduce((sum, { size }) => sum + size, 0);
}
