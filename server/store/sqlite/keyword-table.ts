import { LRUCache } from "lru-cache";
import { CHUNKS_PER_FILE } from "../search-store.ts";
import type { Database } from "./database.ts";

// The rows hold terms from our own tokeniser, which `ascii` only has to split at the spaces. Counts and lengths are in
// each file's `TermIndex`, so this keeps none. A chunk's key is its rowid.
// A long run ends with one merge of everything, so merging eagerly on the way would only repeat work.
const SCHEMA = `
  CREATE VIRTUAL TABLE IF NOT EXISTS chunk_words USING fts5(
    words, content='', contentless_delete=1, detail=none, tokenize='ascii');
  INSERT INTO chunk_words (chunk_words, rank) VALUES ('automerge', 12)`;

const MERGE_PAGES = 200;
const CACHED_FREQUENCIES = 20_000;
const CACHED_POSTINGS = 500_000;
/** What an entry costs beside its postings, in their terms. */
const ENTRY_SIZE = 20;

/** The FTS5 index, which tells the chunks that hold a term. */
export class KeywordTable {
  private readonly frequencies = new LRUCache<string, number>({ max: CACHED_FREQUENCIES });
  private readonly postings = new LRUCache<string, number[]>({
    maxSize: CACHED_POSTINGS,
    sizeCalculation: (keys) => keys.length + ENTRY_SIZE,
  });

  constructor(private readonly db: Database) {
    db.exec(SCHEMA);
  }

  insert(fileId: number, chunkWords: string[]): void {
    chunkWords.forEach((words, chunk) => {
      this.db.run("INSERT INTO chunk_words (rowid, words) VALUES (?, ?)", fileId * CHUNKS_PER_FILE + chunk, words);
    });
    this.dropCaches();
  }

  remove(fileId: number, chunkCount: number): void {
    for (let chunk = 0; chunk < chunkCount; chunk++) {
      this.db.run("DELETE FROM chunk_words WHERE rowid = CAST(? AS INTEGER)", fileId * CHUNKS_PER_FILE + chunk);
    }
    this.dropCaches();
  }

  /** Merges the table's segments into one, in steps short enough for the daemon to answer between them. */
  *merge(): Generator<void> {
    const changes = (): number => this.db.first<{ count: number }>("SELECT total_changes() AS count")?.count ?? 0;
    // A negative count starts a merge of everything; a step that changes under two rows had nothing left to do.
    for (let pages = -MERGE_PAGES; ; pages = MERGE_PAGES) {
      const before = changes();
      this.db.run("INSERT INTO chunk_words (chunk_words, rank) VALUES ('merge', CAST(? AS INTEGER))", pages);
      if (changes() - before < 2) break;
      yield;
    }
  }

  /** For each term, the number of chunks that hold it. */
  frequenciesOf(terms: string[]): Map<string, number> {
    const counts = this.lookUp("count(*)", terms.map(quoted), this.frequencies);
    return new Map(terms.map((term, position) => [term, counts[position] ?? 0]));
  }

  /** For each group of terms, the keys of the chunks that hold them all, ascending. */
  chunksWith(groups: string[][]): number[][] {
    const expressions = groups.map((terms) => terms.map(quoted).join(" AND "));
    return this.lookUp("json_group_array(rowid)", expressions, this.postings);
  }

  dropCaches(): void {
    // Clearing takes time even when there is nothing to clear, and indexing does it for every file.
    for (const cache of [this.frequencies, this.postings]) if (cache.size > 0) cache.clear();
  }

  /** What is not cached is read in one statement, since each takes and frees a lock. */
  private lookUp<Value extends {}>(column: string, expressions: string[], cache: LRUCache<string, Value>): Value[] {
    const found = new Map(expressions.map((expression) => [expression, cache.get(expression)]));
    const missing = [...found.keys()].filter((expression) => found.get(expression) === undefined);
    const sql = `SELECT value AS expression, (SELECT ${column} FROM chunk_words WHERE chunk_words MATCH value) AS json
      FROM json_each(?)`;
    type Row = { expression: string; json: string };
    for (const { expression, json } of missing.length > 0 ? this.db.all<Row>(sql, JSON.stringify(missing)) : []) {
      const value: Value = JSON.parse(json);
      found.set(expression, value);
      cache.set(expression, value);
    }
    return expressions.map((expression) => found.get(expression)).filter((value) => value !== undefined);
  }
}

/** As an FTS5 string, a term is never read as an operator. */
function quoted(term: string): string {
  return `"${term.replaceAll('"', '""')}"`;
}
