import { type Block, BlockReader, BlockWriter, END_OF_HASHES } from "../format/posting-blocks.ts";
import type { FilePostings } from "../format/postings.ts";
import { CHUNKS_PER_FILE } from "../search-store.ts";
import type { Database } from "../sqlite.ts";
import { PostingBuffer } from "./posting-buffer.ts";

interface Segment {
  id: number;
  /** How many postings were written to it. */
  size: number;
}

/** Segments are merged once there are about this many of a size. Fewer would rewrite each posting more often. */
const MERGE_WIDTH = 16;
/** A step of a merge blocks the daemon, for some tens of milliseconds. */
const POSTINGS_PER_STEP = 300_000;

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
    private readonly files: { has(id: number): boolean },
  ) {
    this.segments = `${name}_segments`;
    this.blocks = `${name}_blocks`;
    db.exec(`
      CREATE TABLE IF NOT EXISTS ${this.segments} (id INTEGER PRIMARY KEY, size INTEGER NOT NULL);
      CREATE TABLE IF NOT EXISTS ${this.blocks} (
        segment INTEGER NOT NULL, first_hash INTEGER NOT NULL, bytes BLOB NOT NULL, UNIQUE (segment, first_hash))`);
  }

  /** Takes effect with `flush`. */
  add(fileId: number, postings: FilePostings): void {
    this.added.add(fileId, postings);
  }

  flush(): void {
    if (!this.added.isEmpty) this.write(this.addSegment(), (writer) => this.added.drainTo(writer));
  }

  /** Forgets what was added since the last `flush`, and frees its memory. */
  discard(): void {
    this.added = new PostingBuffer();
  }

  /** For each hash, the number of its postings. */
  count(hashes: number[]): number[] {
    const counts = new Map(hashes.map((hash) => [hash, 0]));
    this.forEachList(counts, (list, before) => {
      let count = before;
      while (list.nextPosting()) if (this.files.has(list.fileId)) count++;
      counts.set(list.hash | 0, count);
    });
    return hashes.map((hash) => counts.get(hash) ?? 0);
  }

  /** For each hash, its postings in ascending order, each as its file's id times `CHUNKS_PER_FILE`, plus its slot. */
  keys(hashes: number[]): number[][] {
    const lists = new Map(hashes.map((hash): [number, number[]] => [hash, []]));
    this.forEachList(lists, (list, keys) => {
      while (list.nextPosting()) if (this.files.has(list.fileId)) keys.push(list.fileId * CHUNKS_PER_FILE + list.slot);
    });
    return hashes.map((hash) => ascending(lists.get(hash) ?? []));
  }

  /** Merges the segments that are due, or all, even if that is one. Each step is a transaction, and other writes may come between. */
  *merge(extent: "due" | "all"): Generator<void> {
    const all = this.db.all<Segment>(`SELECT id, size FROM ${this.segments} ORDER BY id`);
    const sources = extent === "all" ? all : dueAmong(all);
    const first = sources[0];
    if (!first) return;
    const target = this.addSegment();
    const steps = Math.ceil(sizeOf(sources) / POSTINGS_PER_STEP) || 1;
    for (let step = 1; step <= steps; step++) {
      this.db.transaction(() => {
        this.move(sources, target, Math.ceil((END_OF_HASHES * step) / steps));
        if (step === steps) this.db.run(`DELETE FROM ${this.segments} WHERE id >= ? AND id < ?`, first.id, target);
      });
      yield;
    }
  }

  /** Visits each segment's list for each hash that has a value in `wanted`. */
  private forEachList<Value>(wanted: Map<number, Value>, visit: (list: BlockReader, value: Value) => void): void {
    const rows = this.db.all<{ bytes: ArrayBuffer }>(
      `SELECT bytes FROM ${this.blocks} WHERE rowid IN (
         SELECT (SELECT rowid FROM ${this.blocks} WHERE segment = held.id AND first_hash <= value ORDER BY first_hash DESC LIMIT 1)
         FROM ${this.segments} AS held, json_each(?)) ORDER BY segment`,
      JSON.stringify([...wanted.keys()].map((hash) => hash >>> 0)),
    );
    for (const list = new BlockReader(rows.map(({ bytes }) => bytes)); list.hash !== END_OF_HASHES; list.nextList()) {
      const value = wanted.get(list.hash | 0);
      if (value !== undefined) visit(list, value);
    }
  }

  /** Moves the postings of hashes below `end`. */
  private move(sources: Segment[], target: number, end: number): void {
    const range = `FROM ${this.blocks} WHERE segment = ? AND first_hash < ?`;
    const lists = sources.map(({ id }) => {
      const rows = this.db.all<{ bytes: ArrayBuffer }>(`SELECT bytes ${range} ORDER BY first_hash`, id, end);
      this.db.run(`DELETE ${range}`, id, end);
      return new BlockReader(rows.map(({ bytes }) => bytes));
    });
    this.write(target, (writer) => this.interleave(lists, writer, end));
    for (const [position, { id }] of sources.entries()) {
      const list = lists[position];
      if (list && list.hash !== END_OF_HASHES) this.insert(id, list.rest());
    }
  }

  private interleave(lists: BlockReader[], writer: BlockWriter, end: number): void {
    for (let hash = 0, next = END_OF_HASHES; hash < end; hash = next, next = END_OF_HASHES) {
      for (const list of lists) {
        if (list.hash === hash) {
          while (list.nextPosting()) if (this.files.has(list.fileId)) writer.add(hash, list.fileId, list.slot);
          list.nextList();
        }
        if (list.hash < next) next = list.hash;
      }
      writer.endList();
    }
  }

  private addSegment(): number {
    return this.db.run(`INSERT INTO ${this.segments} (size) VALUES (0)`).rowId;
  }

  private write(segment: number, fill: (writer: BlockWriter) => void): void {
    const writer = new BlockWriter((block) => this.insert(segment, block));
    fill(writer);
    writer.finish();
    this.db.run(`UPDATE ${this.segments} SET size = size + ? WHERE id = ?`, writer.count, segment);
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

/** Keys are out of order only during a merge, or after a file's postings were added to. */
function ascending(keys: number[]): number[] {
  for (let at = 1; at < keys.length; at++) if ((keys[at] ?? 0) < (keys[at - 1] ?? 0)) return keys.sort((a, b) => a - b);
  return keys;
}
