import { LRUCache } from "lru-cache";
import type { Chunk, FileContent } from "../format/file-record.ts";
import { unpackText } from "../format/packing.ts";
import type { Database } from "../sqlite.ts";

const SCHEMA =
  "CREATE TABLE IF NOT EXISTS file_contents (file_id INTEGER PRIMARY KEY, chunks TEXT NOT NULL, text BLOB NOT NULL)";

const CACHE_CHARACTERS = 16 * 1024 * 1024;

type Content = Omit<FileContent, "symbols">;

/** Each file's text and the borders of its chunks. */
export class ContentTable {
  private readonly recent = new LRUCache<number, Content>({
    maxSize: CACHE_CHARACTERS,
    sizeCalculation: ({ text }) => text.length + 1000,
  });

  constructor(private readonly db: Database) {
    db.exec(SCHEMA);
  }

  get(fileId: number): Content | undefined {
    const known = this.recent.get(fileId);
    if (known) return known;
    const sql = "SELECT chunks, text FROM file_contents WHERE file_id = ?";
    const row = this.db.first<{ chunks: string; text: ArrayBuffer }>(sql, fileId);
    const content = row && { text: unpackText(row.text), chunks: JSON.parse(row.chunks) };
    if (content) this.recent.set(fileId, content);
    return content;
  }

  /** `chunks` is JSON, and `text` is packed. */
  insert(fileId: number, chunks: string, text: Uint8Array): void {
    this.db.run("INSERT INTO file_contents VALUES (?, ?, ?)", fileId, chunks, text);
    this.recent.delete(fileId);
  }

  setChunks(fileId: number, chunks: Chunk[]): void {
    this.db.run("UPDATE file_contents SET chunks = ? WHERE file_id = ?", JSON.stringify(chunks), fileId);
    this.recent.delete(fileId);
  }

  remove(fileId: number): void {
    this.db.run("DELETE FROM file_contents WHERE file_id = ?", fileId);
    this.recent.delete(fileId);
  }

  dropCaches(): void {
    this.recent.clear();
  }
}
