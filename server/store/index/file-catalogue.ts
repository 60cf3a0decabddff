import type { ProjectPaths } from "../../platform/project-paths.ts";
import type { SkipReason } from "../../protocol/indexing.ts";
import type { FileVersion } from "../file-change.ts";
import type { FileInfo } from "../format/file-record.ts";
import type { Database } from "../sqlite.ts";

export interface IndexedEntry extends FileInfo, FileVersion {
  hash: string;
  generated: boolean;
  textStart: number | null;
  chunkCount: number;
  termCount: number;
  warning: string | null;
}

interface SkippedEntry extends FileVersion {
  path: string;
  reason: SkipReason;
  warning: string | null;
}

type IndexedRow = Omit<IndexedEntry, "absolutePath" | "generated"> & { generated: number };

const SCHEMA = `
  CREATE TABLE IF NOT EXISTS files (
    id INTEGER PRIMARY KEY AUTOINCREMENT, path TEXT NOT NULL UNIQUE, language TEXT, source_type TEXT NOT NULL,
    generated INTEGER NOT NULL, stamp TEXT NOT NULL, recipe TEXT NOT NULL, hash TEXT NOT NULL,
    chunk_count INTEGER NOT NULL, term_count INTEGER NOT NULL, warning TEXT, text_start INTEGER
  );
  CREATE TABLE IF NOT EXISTS skipped_files (
    path TEXT PRIMARY KEY, reason TEXT NOT NULL, stamp TEXT NOT NULL, recipe TEXT NOT NULL, warning TEXT
  ) WITHOUT ROWID;
  CREATE TABLE IF NOT EXISTS failed_reads (path TEXT PRIMARY KEY) WITHOUT ROWID;`;

/** Every file that the index knows, indexed or skipped. It is mirrored in memory for scans and filters. */
export class FileCatalogue {
  readonly indexed = new Map<string, IndexedEntry>();
  readonly read: ReadonlyMap<string, IndexedEntry> = this.indexed;
  readonly byId = new Map<number, IndexedEntry>();
  readonly skipped = new Map<string, SkippedEntry>();
  /** The paths of those, indexed or skipped, whose outcome was `failed`. */
  readonly failed = new Set<string>();
  chunkCount = 0;
  termCount = 0;
  /** By id, 1 for each file that is there. */
  private presence = new Uint8Array(1024);

  constructor(
    private readonly db: Database,
    private readonly paths: ProjectPaths,
  ) {
    db.exec(SCHEMA);
    this.reload();
  }

  /** Reads the mirror anew, as it must be after a transaction was rolled back. */
  reload(): void {
    for (const mirror of [this.indexed, this.byId, this.skipped, this.failed]) mirror.clear();
    this.presence.fill(0);
    this.chunkCount = 0;
    this.termCount = 0;
    const rows = this.db.all<IndexedRow>(
      `SELECT id, path, language, source_type AS sourceType, generated, stamp, recipe, hash,
              chunk_count AS chunkCount, term_count AS termCount, warning, text_start AS textStart FROM files`,
    );
    for (const row of rows) this.remember(row);
    for (const entry of this.db.all<SkippedEntry>("SELECT * FROM skipped_files")) this.skipped.set(entry.path, entry);
    for (const { path } of this.db.all<{ path: string }>("SELECT path FROM failed_reads")) this.failed.add(path);
  }

  /** As `byId.has`, and quick enough to ask of every posting. */
  has(id: number): boolean {
    return this.presence[id] === 1;
  }

  versionOf(path: string): FileVersion | undefined {
    return this.indexed.get(path) ?? this.skipped.get(path);
  }

  addIndexed(entry: Omit<IndexedEntry, "id" | "absolutePath">): IndexedEntry {
    const generated = Number(entry.generated);
    const { rowId } = this.db.run(
      `INSERT INTO files (path, language, source_type, generated, stamp, recipe, hash, chunk_count, term_count, warning,
         text_start) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)`,
      ...[entry.path, entry.language, entry.sourceType, generated, entry.stamp, entry.recipe, entry.hash],
      ...[entry.chunkCount, entry.termCount, entry.warning, entry.textStart],
    );
    return this.remember({ ...entry, id: rowId, generated });
  }

  addSkipped(entry: SkippedEntry): void {
    const { path, reason, stamp, recipe, warning } = entry;
    this.db.run("INSERT INTO skipped_files VALUES (?, ?, ?, ?, ?)", path, reason, stamp, recipe, warning);
    this.skipped.set(path, entry);
  }

  markFailed(path: string): void {
    this.db.run("INSERT INTO failed_reads VALUES (?)", path);
    this.failed.add(path);
  }

  restamp(path: string, stamp: string): void {
    const entry = this.indexed.get(path);
    if (!entry || entry.stamp === stamp) return;
    this.db.run("UPDATE files SET stamp = ? WHERE id = ?", stamp, entry.id);
    entry.stamp = stamp;
  }

  remove(path: string): void {
    if (this.failed.delete(path)) this.db.run("DELETE FROM failed_reads WHERE path = ?", path);
    if (this.skipped.delete(path)) this.db.run("DELETE FROM skipped_files WHERE path = ?", path);
    const entry = this.indexed.get(path);
    if (!entry) return;
    this.db.run("DELETE FROM files WHERE id = ?", entry.id);
    this.indexed.delete(path);
    this.byId.delete(entry.id);
    this.presence[entry.id] = 0;
    this.chunkCount -= entry.chunkCount;
    this.termCount -= entry.termCount;
  }

  private remember(row: IndexedRow): IndexedEntry {
    const entry: IndexedEntry = {
      id: row.id,
      path: row.path,
      absolutePath: this.paths.absolute(row.path),
      language: row.language,
      sourceType: row.sourceType,
      generated: row.generated === 1,
      textStart: row.textStart,
      stamp: row.stamp,
      recipe: row.recipe,
      hash: row.hash,
      chunkCount: row.chunkCount,
      termCount: row.termCount,
      warning: row.warning,
    };
    this.indexed.set(entry.path, entry);
    this.byId.set(entry.id, entry);
    if (entry.id >= this.presence.length) {
      const larger = new Uint8Array(2 * entry.id);
      larger.set(this.presence);
      this.presence = larger;
    }
    this.presence[entry.id] = 1;
    this.chunkCount += entry.chunkCount;
    this.termCount += entry.termCount;
    return entry;
  }
}
