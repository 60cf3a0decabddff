import { setImmediate } from "node:timers/promises";
import { LRUCache } from "lru-cache";
import type { ProjectPaths } from "../../platform/project-paths.ts";
import type { FileChange, IndexedFile } from "../file-change.ts";
import type { Chunk, FileAnalysis, FileContent, FileRecord } from "../format/file-record.ts";
import { FileVectors } from "../format/file-vectors.ts";
import type { FilePostings } from "../format/postings.ts";
import { TermIndex } from "../format/term-index.ts";
import type { Database } from "../sqlite.ts";
import { CodeTables } from "./code-tables.ts";
import { ContentTable } from "./content-table.ts";
import { FileCatalogue } from "./file-catalogue.ts";
import { readMeta, writeMeta } from "./index-file.ts";
import { KeywordTable } from "./keyword-table.ts";
import { PostingTable } from "./posting-table.ts";
import { VectorTable } from "./vector-table.ts";

const SCHEMA = "CREATE TABLE IF NOT EXISTS file_terms (file_id INTEGER PRIMARY KEY, terms BLOB NOT NULL)";

interface RecordRow {
  id: number;
  terms: ArrayBuffer;
  vectors: ArrayBuffer | null;
}

/** The C library keeps whatever memory this has once taken. */
const RECORD_CACHE_BYTES = 24 * 1024 * 1024;
/** Below either, free pages are left for the next writes to fill. */
const WASTEFUL = { share: 0.25, pages: 128 };
/** Giving this many pages back blocks the daemon for some tens of milliseconds. */
const PAGES_PER_STEP = 1000;

/** index.db: keeps the tables of files, words, vectors and code in step. One process writes it. */
export class IndexDatabase {
  readonly files: FileCatalogue;
  readonly keywords: KeywordTable;
  readonly vectors: VectorTable;
  readonly code: CodeTables;
  /** Grows with every change to what a read can see, so that derived data knows when it is out of date. */
  generation = 0;
  /** Told of each file that was added, changed or removed. */
  onTouch: ((id: number) => void) | null = null;
  private readonly records = new LRUCache<number, FileRecord>({
    maxSize: RECORD_CACHE_BYTES,
    sizeCalculation: ({ terms, vectors }) => terms.buffer.byteLength + (vectors?.buffer.byteLength ?? 0) + 1000,
  });
  private readonly contents: ContentTable;
  private readonly words: PostingTable;
  private readonly names: PostingTable;
  private merging: Promise<unknown> = Promise.resolve();
  private isClosed = false;

  constructor(
    private readonly db: Database,
    paths: ProjectPaths,
  ) {
    db.exec(SCHEMA);
    this.files = new FileCatalogue(db, paths);
    this.words = new PostingTable(db, "word", this.files);
    this.names = new PostingTable(db, "name", this.files);
    this.keywords = new KeywordTable(this.words);
    this.vectors = new VectorTable(db);
    this.contents = new ContentTable(db);
    this.code = new CodeTables(db, this.contents, this.names);
  }

  get lastIndexedAt(): string | null {
    return readMeta(this.db, "last_indexed_at");
  }

  /** Drops the vectors of any other embedder. */
  useEmbedder(id: string): void {
    if (readMeta(this.db, "embedder") === id) return;
    this.write(() => {
      this.vectors.clear();
      this.records.clear();
      writeMeta(this.db, "embedder", id);
    });
  }

  /** All of the changes, or none. */
  apply(changes: FileChange[]): void {
    this.write(() => {
      for (const { path, stamp, recipe, outcome } of changes) {
        if (outcome.kind === "unchanged") this.files.restamp(path, stamp);
        else this.remove(path);
        if (outcome.kind === "indexed") this.insert({ path, stamp, recipe }, outcome.file);
        if (outcome.kind === "skipped") {
          this.files.addSkipped({ path, stamp, recipe, reason: outcome.reason, warning: outcome.warning });
        }
        if (outcome.failed) this.files.markFailed(path);
      }
      writeMeta(this.db, "last_indexed_at", new Date().toISOString());
    });
  }

  /** Does nothing if the file has changed since `id` was read. */
  setVectors(id: number, vectors: Uint8Array): void {
    if (!this.files.byId.has(id)) return;
    this.write(() => this.vectors.put(id, vectors));
    this.touch(id);
  }

  /** Stores chunks that now have summaries, with the words of those. Does nothing if the file has changed. */
  setSummarised(id: number, chunks: Chunk[], analysis: FileAnalysis): void {
    const before = this.record(id)?.terms;
    if (!before) return;
    this.write(() => {
      this.putAnalysis(id, { ...analysis, postings: postingsAdded(before, analysis) });
      this.contents.setChunks(id, chunks);
    });
    this.touch(id);
  }

  record(id: number): FileRecord | null {
    return this.recordsOf([id])[0] ?? null;
  }

  /** Leaves out the files that have gone. The rest are read in one statement, since each takes and frees a lock. */
  recordsOf(ids: number[]): FileRecord[] {
    const found = new Map(ids.map((id) => [id, this.records.get(id)]));
    const missing = ids.filter((id) => !found.get(id));
    const sql = `SELECT file_id AS id, terms, vectors FROM file_terms LEFT JOIN file_vectors USING (file_id)
      WHERE file_id IN (SELECT value FROM json_each(?))`;
    for (const row of missing.length > 0 ? this.db.all<RecordRow>(sql, JSON.stringify(missing)) : []) {
      const entry = this.files.byId.get(row.id);
      if (!entry) continue;
      const { id, path, absolutePath, language, sourceType, generated } = entry;
      const terms = new TermIndex(row.terms);
      const vectors = row.vectors && new FileVectors(row.vectors);
      const record = { id, path, absolutePath, language, sourceType, generated, terms, vectors };
      this.records.set(id, record);
      found.set(id, record);
    }
    return ids.flatMap((id) => found.get(id) ?? []);
  }

  content(id: number): FileContent | null {
    const entry = this.files.byId.get(id);
    const content = entry && this.contents.get(id);
    if (!content) return null;
    const { code, files } = this;
    return {
      ...content,
      // Unpacked only if asked for, by when the file may have changed.
      get symbols() {
        return files.byId.has(id) ? code.outline(entry).symbols : [];
      },
    };
  }

  /** Whether so much has been removed that `compact` would shrink the file. */
  get isWasteful(): boolean {
    const free = this.countPages("freelist_count");
    return free >= WASTEFUL.pages && free >= WASTEFUL.share * this.countPages("page_count");
  }

  /**
   * Merges all posting lists, which speeds every query and drops those of files that have gone. Then gives the free
   * pages back to the disk, and empties the write-ahead log.
   */
  async compact(): Promise<void> {
    await this.merge("all");
    if (this.isClosed) return;
    for (let free = this.countPages("freelist_count"); free > 0; free -= PAGES_PER_STEP) {
      this.db.transaction(() => this.db.all(`PRAGMA incremental_vacuum(${PAGES_PER_STEP})`));
      await setImmediate();
      if (this.isClosed) return;
    }
    this.db.exec("PRAGMA wal_checkpoint(TRUNCATE)");
  }

  dropCaches(): void {
    this.records.clear();
    this.keywords.dropCaches();
    this.words.discard();
    this.names.discard();
    this.contents.dropCaches();
    this.code.dropCaches();
    this.db.exec("PRAGMA shrink_memory");
  }

  close(): void {
    this.isClosed = true;
    this.db.close();
  }

  private countPages(pragma: "freelist_count" | "page_count"): number {
    return this.db.first<Record<string, number>>(`PRAGMA ${pragma}`)?.[pragma] ?? 0;
  }

  private write(work: () => void): void {
    this.keywords.dropCaches();
    try {
      this.db.transaction(() => {
        work();
        this.words.flush();
        this.names.flush();
      });
    } catch (error) {
      this.words.discard();
      this.names.discard();
      this.files.reload();
      this.vectors.reload();
      throw error;
    }
    // A merge that fails loses nothing, and whatever stopped it will stop the next write.
    this.merge("due").catch(() => {});
  }

  /** One at a time, in steps between which the daemon answers. */
  private merge(extent: "due" | "all"): Promise<void> {
    const merged = this.merging.then(async () => {
      for (const steps of [this.words.merge(extent), this.names.merge(extent)]) {
        do await setImmediate();
        while (!this.isClosed && !steps.next().done);
      }
    });
    this.merging = merged.catch(() => {});
    return merged;
  }

  private insert(version: Omit<FileChange, "outcome">, file: IndexedFile): void {
    const { hash, language, sourceType, generated, textStart, warning, analysis } = file;
    const counts = { chunkCount: analysis.chunkCount, termCount: analysis.termCount };
    const { id } = this.files.addIndexed({
      ...version,
      ...counts,
      hash,
      language,
      sourceType,
      generated,
      textStart,
      warning,
    });
    this.contents.insert(id, file.chunks, file.text);
    this.putAnalysis(id, analysis);
    this.code.insert({ id, path: version.path, language }, file.code);
    this.touch(id);
  }

  private remove(path: string): void {
    const entry = this.files.indexed.get(path);
    if (entry) {
      this.code.remove(entry);
      this.vectors.remove(entry.id);
      this.db.run("DELETE FROM file_terms WHERE file_id = ?", entry.id);
      this.contents.remove(entry.id);
      this.touch(entry.id);
    }
    this.files.remove(path);
  }

  private putAnalysis(id: number, analysis: FileAnalysis): void {
    this.db.run("INSERT OR REPLACE INTO file_terms VALUES (?, ?)", id, analysis.terms);
    this.words.add(id, analysis.postings);
    if (analysis.vectors) this.vectors.put(id, analysis.vectors);
  }

  private touch(id: number): void {
    this.records.delete(id);
    this.generation++;
    this.onTouch?.(id);
  }
}

/** A summary only adds words to its chunk. */
function postingsAdded(before: TermIndex, { terms, postings: { hashes, slots } }: FileAnalysis): FilePostings {
  const after = new TermIndex(Uint8Array.from(terms).buffer);
  const isAdded = (_: number, at: number): boolean => {
    const hash = hashes[at] ?? 0;
    const chunk = slots[at] ?? 0;
    return after.isInChunk(hash, chunk) && !before.isInChunk(hash, chunk);
  };
  return { hashes: hashes.filter(isAdded), slots: slots.filter(isAdded) };
}
