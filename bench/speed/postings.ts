import { readFileSync } from "node:fs";
import { join } from "node:path";
import { extractFile } from "../../server/indexing/extract.ts";
import { filePostingsOf } from "../../server/store/format/postings.ts";
import { PostingTable } from "../../server/store/index/posting-table.ts";
import { CHUNKS_PER_FILE } from "../../server/store/search-store.ts";
import { Database } from "../../server/store/sqlite.ts";
import { hashText } from "../../server/text/hash.ts";
import { countTerms, type TermCounts } from "../../server/text/term-counts.ts";
import { percentile, type Row } from "../support/statistics.ts";

/** As in a cold index. */
const BATCH_FILES = 100;
const CHUNKING = { chunk_size: 512, chunk_overlap: 50, code_chunk_strategy: "text_based" } as const;

interface FileTerms {
  id: number;
  chunks: TermCounts[];
}

interface InvertedIndex {
  /** Does what a parser process would, and returns what is left for the daemon. */
  prepare(batch: FileTerms[]): () => void;
  compact(): void;
  /** For each term, the keys of the chunks that hold it. */
  lookUp(terms: string[]): number[][];
}

interface Trial {
  name: string;
  db: Database;
  index: InvertedIndex;
  writes: number[];
  lookups: number[];
  found: number;
}

/** Both get the same terms, and take turns. The times are the processor's. */
export async function comparePostings(
  corpus: string,
  files: string[],
  queries: string[],
  scratch: string,
): Promise<Row[]> {
  const trials = Object.entries({ "Posting lists": postingLists, FTS5: fts5 }).map(([name, open]): Trial => {
    const db = new Database(join(scratch, `${name}.db`));
    db.exec(
      "PRAGMA page_size = 8192; PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL; PRAGMA cache_size = -2000",
    );
    return { name, db, index: open(db), writes: [], lookups: [], found: 0 };
  });
  for (let first = 0; first < files.length; first += BATCH_FILES) {
    const batch: FileTerms[] = [];
    for (const path of files.slice(first, first + BATCH_FILES)) {
      batch.push({ id: first + batch.length + 1, chunks: await chunksOf(corpus, path) });
    }
    for (const { index, writes } of trials) writes.push(processorMilliseconds(index.prepare(batch)));
  }
  for (const { index, writes } of trials) writes.push(processorMilliseconds(index.compact));
  for (const query of queries) {
    const { terms } = countTerms(query);
    for (const trial of trials) {
      const lookUp = (): void => {
        for (const keys of trial.index.lookUp(terms)) trial.found += keys.length;
      };
      trial.lookups.push(processorMilliseconds(lookUp));
    }
  }
  return trials.map(({ name, db, writes, lookups, found }) => ({
    Index: name,
    "Write, s": (writes.reduce((sum, each) => sum + each, 0) / 1000).toFixed(2),
    "Size, MB": megabytesUsed(db).toFixed(1),
    "A query's lookups, p50, ms": percentile(lookups, 0.5).toFixed(2),
    "p95, ms": percentile(lookups, 0.95).toFixed(2),
    "Postings found": found,
  }));
}

function postingLists(db: Database): InvertedIndex {
  const table = new PostingTable(db, "word", { has: () => true });
  return {
    prepare(batch) {
      const files = batch.map(({ id, chunks }) => ({
        id,
        postings: filePostingsOf(chunks.map(({ hashes }) => hashes)),
      }));
      return () => {
        for (const { id, postings } of files) table.add(id, postings);
        db.transaction(() => table.flush());
        Array.from(table.merge("due"));
      };
    },
    compact: () => Array.from(table.merge("all")),
    lookUp: (terms) => table.keys(terms.map(hashText)),
  };
}

/** At its cheapest: no text, positions or lengths, no way to delete, and one statement for a batch or a list. */
function fts5(db: Database): InvertedIndex {
  db.exec("CREATE VIRTUAL TABLE words USING fts5(terms, content='', detail=none, columnsize=0, tokenize='ascii')");
  const insert = "INSERT INTO words (rowid, terms) SELECT CAST(key AS INTEGER), value FROM json_each(?)";
  const select = "SELECT json_group_array(rowid) AS keys FROM words WHERE words MATCH ?";
  return {
    prepare(batch) {
      const rows = batch.flatMap(({ id, chunks }) =>
        chunks.map(({ terms }, slot) => `"${id * CHUNKS_PER_FILE + slot}":${JSON.stringify(terms.join(" "))}`),
      );
      const json = `{${rows.join()}}`;
      return () => db.transaction(() => db.run(insert, json));
    },
    compact: () => db.exec("INSERT INTO words (words) VALUES ('optimize')"),
    lookUp: (terms) => terms.map((term) => JSON.parse(db.first<{ keys: string }>(select, `"${term}"`)?.keys ?? "[]")),
  };
}

async function chunksOf(corpus: string, path: string): Promise<TermCounts[]> {
  const file = await extractFile({ path, bytes: readFileSync(join(corpus, path)), options: CHUNKING }, null);
  return "skipped" in file ? [] : file.chunks.map(({ start, end }) => countTerms(file.text.slice(start, end)));
}

function processorMilliseconds(work: () => void): number {
  const before = process.cpuUsage();
  work();
  const { user, system } = process.cpuUsage(before);
  return (user + system) / 1000;
}

function megabytesUsed(db: Database): number {
  const sql = `SELECT (page_count - freelist_count) * page_size AS bytes
    FROM pragma_page_count, pragma_freelist_count, pragma_page_size`;
  return (db.first<{ bytes: number }>(sql)?.bytes ?? 0) / 1e6;
}
