import { posix } from "node:path";
import { LRUCache } from "lru-cache";
import { type CodeFacts, emptyFacts, type SymbolFact, type TextRanges } from "../../syntax/facts.ts";
import { hashText } from "../../text/hash.ts";
import type {
  CodeFile,
  CodeIndex,
  FileDigest,
  FileOutline,
  FileUsage,
  LocatedSymbol,
  NameRole,
  SymbolFilter,
} from "../code-index.ts";
import { slotsOf } from "../format/code-keys.ts";
import {
  type CodeRow,
  HAS_OUTLINE,
  kindBit,
  type Unpacked,
  unpack,
  unpackDigest,
  unpackRanges,
  unpackUsage,
} from "../format/code-rows.ts";
import { CHUNKS_PER_FILE } from "../search-store.ts";
import type { Database, SqlValue } from "../sqlite.ts";
import type { ContentTable } from "./content-table.ts";
import type { PostingTable } from "./posting-table.ts";

// There is no row for a symbol or a reference: a million of those would take longer to write than to parse.
// The postings find the files that have a name, and a file's facts are read whole.
const SCHEMA = `
  CREATE TABLE IF NOT EXISTS code_paths (file_id INTEGER PRIMARY KEY, folder TEXT NOT NULL, name TEXT NOT NULL);
  CREATE INDEX IF NOT EXISTS code_paths_folder ON code_paths (folder);
  CREATE INDEX IF NOT EXISTS code_paths_name ON code_paths (name);
  CREATE TABLE IF NOT EXISTS code_counts (
    file_id INTEGER PRIMARY KEY, kinds INTEGER NOT NULL, symbols INTEGER NOT NULL, relations INTEGER NOT NULL);
  CREATE TABLE IF NOT EXISTS code_names (file_id INTEGER PRIMARY KEY, folded TEXT NOT NULL, names TEXT NOT NULL);
  CREATE TABLE IF NOT EXISTS code_facts (
    file_id INTEGER PRIMARY KEY, digest BLOB NOT NULL, outline BLOB NOT NULL, usage BLOB NOT NULL, ranges BLOB NOT NULL)`;

const TABLES = ["code_paths", "code_counts", "code_names", "code_facts"];

/** In characters of JSON. Decoded, an outline takes about twice as many bytes, and usage about six times. */
const OUTLINE_CACHE_SIZE = 16_000_000;
const USAGE_CACHE_SIZE = 5_000_000;
/** One answer looks the same few files up again and again. */
const FILE_CACHE_SIZE = 1000;
const DIGESTS_PER_READ = 500;
const CHANGES_KEPT = 200;

export class CodeTables implements CodeIndex {
  version = 0;
  /** How many files, or earlier texts of files, have been taken out. */
  removals = 0;
  /** One for each of the latest versions. */
  private readonly changes: { file: CodeFile; isRemoval: boolean }[] = [];
  private readonly outlines = cacheOf<FileOutline>(OUTLINE_CACHE_SIZE);
  private readonly byPath = new LRUCache<string, CodeFile>({ max: FILE_CACHE_SIZE });
  private readonly usages = cacheOf<FileUsage>(USAGE_CACHE_SIZE);

  constructor(
    private readonly db: Database,
    private readonly contents: ContentTable,
    private readonly names: PostingTable,
  ) {
    db.exec(SCHEMA);
  }

  insert(file: CodeFile, { keys, facts: row }: CodeRow): void {
    const { db } = this;
    const { id: fileId, path } = file;
    this.forget(file, false);
    db.run("INSERT INTO code_paths VALUES (?, ?, ?)", fileId, posix.dirname(path), posix.basename(path));
    this.names.add(fileId, keys);
    if (!row) return;
    db.run("INSERT INTO code_counts VALUES (?, ?, ?, ?)", fileId, row.kinds, row.symbolCount, row.relationCount);
    db.run("INSERT INTO code_names VALUES (?, ?, ?)", fileId, row.names.toLowerCase(), row.names);
    db.run("INSERT INTO code_facts VALUES (?, ?, ?, ?, ?)", fileId, row.digest, row.outline, row.usage, row.ranges);
  }

  remove(file: CodeFile): void {
    this.forget(file, true);
    this.removals++;
    for (const table of TABLES) this.db.run(`DELETE FROM ${table} WHERE file_id = ?`, file.id);
  }

  editsSince(version: number): CodeFile[] | undefined {
    const first = this.changes.length - (this.version - version);
    if (first < 0) return undefined;
    const changes = this.changes.slice(first);
    // An edit is a removal, and then an insertion at the same path.
    const isEdit = ({ file, isRemoval }: (typeof changes)[number], at: number): boolean =>
      isRemoval === (at % 2 === 0) && changes[isRemoval ? at + 1 : at - 1]?.file.path === file.path;
    return changes.every(isEdit) ? changes.map(({ file }) => file) : undefined;
  }

  dropCaches(): void {
    this.byPath.clear();
    this.outlines.clear();
    this.usages.clear();
  }

  reading<Result>(work: () => Result): Result {
    return this.db.reading(work);
  }

  counts(): { entities: number; relationships: number } {
    const sql = "SELECT total(symbols) AS entities, total(relations) AS relationships FROM code_counts";
    return this.db.first(sql) ?? { entities: 0, relationships: 0 };
  }

  symbolsOf(path: string): SymbolFact[] {
    const file = this.file(path);
    return file ? this.outline(file).symbols : [];
  }

  minorSymbolsOf(path: string): SymbolFact[] {
    const file = this.file(path);
    return file ? this.outline(file).minorSymbols : [];
  }

  definitionsOf(name: string, limit = Infinity): LocatedSymbol[] {
    return this.collect(
      this.filesWith("defines", name),
      limit,
      (symbol) => symbol.name === name || symbol.alias === name,
    );
  }

  searchSymbols(text: string, filter: SymbolFilter): LocatedSymbol[] {
    const wanted = text.toLowerCase();
    const rows = this.db.all<CodeFile & { folded: string }>(
      `SELECT id, path, language, folded FROM code_names JOIN code_counts USING (file_id) CROSS JOIN files ON id = file_id
       WHERE instr(folded, ?) AND kinds & ? AND instr(path, ?)`,
      wanted,
      filter.kind ? kindBit(filter.kind) : -1,
      filter.pathContains ?? "",
    );
    const filesByName = new Map<string, CodeFile[]>();
    for (const { folded, ...file } of rows.sort(byPath)) {
      for (const name of new Set(folded.split("\n").filter((line) => line.includes(wanted)))) {
        const files = filesByName.get(name);
        if (files) files.push(file);
        else filesByName.set(name, [file]);
      }
    }
    const rank = (name: string): number => name.length + (name.startsWith(wanted) ? 0 : 1000);
    const found: LocatedSymbol[] = [];
    for (const [name, files] of [...filesByName].sort(([a], [b]) => rank(a) - rank(b))) {
      if (found.length >= filter.limit) break;
      const isWanted = (symbol: SymbolFact): boolean => symbol.name.toLowerCase() === name && hasKind(symbol, filter);
      for (const located of this.collect(files, filter.limit - found.length, isWanted)) found.push(located);
    }
    return found;
  }

  listSymbols(filter: SymbolFilter): LocatedSymbol[] {
    // Each of these files has at least one such symbol.
    const files = this.db.all<CodeFile>(
      `SELECT id, path, language FROM files JOIN code_counts ON id = file_id
       WHERE kinds & ? AND instr(path, ?) ORDER BY path LIMIT CAST(? AS INTEGER)`,
      filter.kind ? kindBit(filter.kind) : HAS_OUTLINE,
      filter.pathContains ?? "",
      Math.min(filter.limit, Number.MAX_SAFE_INTEGER),
    );
    return this.collect(files, filter.limit, (symbol) => hasKind(symbol, filter), filter.kind !== undefined);
  }

  symbolNames(): string[] {
    const rows = this.db.all<{ names: string }>("SELECT names FROM code_names WHERE names <> ''");
    return [...new Set(rows.flatMap(({ names }) => names.split("\n")))];
  }

  factsOf(path: string): CodeFacts | null {
    const file = this.file(path);
    const ranges = this.rangesOf(path);
    return file && ranges ? { ...this.outline(file), ...this.usage(file), ...ranges } : null;
  }

  rangesOf(path: string): TextRanges | null {
    const file = this.file(path);
    const packed = file && this.column("ranges", file);
    return packed ? unpackRanges(packed) : null;
  }

  textOf(path: string): string | null {
    const file = this.file(path);
    return (file && this.contents.get(file.id)?.text) ?? null;
  }

  file(path: string): CodeFile | undefined {
    const file =
      this.byPath.get(path) ?? this.db.first<CodeFile>("SELECT id, path, language FROM files WHERE path = ?", path);
    this.byPath.set(path, file);
    return file;
  }

  filesWith(role: NameRole, name: string): CodeFile[] {
    const slots = slotsOf(role);
    const [keys = []] = this.names.keys([hashText(name)]);
    const ids = keys
      .filter((key) => slots.includes(key % CHUNKS_PER_FILE))
      .map((key) => Math.floor(key / CHUNKS_PER_FILE));
    return ids.length > 0 ? this.files("files WHERE id IN (SELECT value FROM json_each(?))", JSON.stringify(ids)) : [];
  }

  filesIn(folder: string): CodeFile[] {
    return this.files("code_paths CROSS JOIN files ON id = file_id WHERE folder = ?", folder);
  }

  filesEndingWith(suffix: string): CodeFile[] {
    return this.files(
      "code_paths CROSS JOIN files ON id = file_id WHERE name = ?1 AND substr('/' || path, -length(?2)) = ?2",
      posix.basename(suffix),
      `/${suffix}`,
    );
  }

  outline(file: CodeFile): FileOutline {
    return this.cached(this.outlines, "outline", file, unpack<FileOutline>) ?? emptyFacts();
  }

  usage(file: CodeFile): FileUsage {
    return this.cached(this.usages, "usage", file, unpackUsage) ?? emptyFacts();
  }

  digestOf(path: string): FileDigest | null {
    const file = this.file(path);
    const packed = file && this.column("digest", file);
    return packed ? unpackDigest(packed) : null;
  }

  *digests(): Iterable<[CodeFile, FileDigest]> {
    const sql = `SELECT id, path, language, digest FROM code_facts CROSS JOIN files ON id = file_id
      WHERE file_id > ? ORDER BY file_id LIMIT ${DIGESTS_PER_READ}`;
    for (let after: number | undefined = -1; after !== undefined; ) {
      const rows: (CodeFile & { digest: ArrayBuffer })[] = this.db.all(sql, after);
      for (const { id, path, language, digest } of rows) yield [{ id, path, language }, unpackDigest(digest)];
      after = rows.at(-1)?.id;
    }
  }

  /** As one JSON value: the driver takes several microseconds over each row. */
  private files(source: string, ...values: SqlValue[]): CodeFile[] {
    const sql = `SELECT json_group_array(json_object('id', id, 'path', path, 'language', language)) AS files FROM ${source}`;
    const files: CodeFile[] = JSON.parse(this.db.first<{ files: string }>(sql, ...values)?.files ?? "[]");
    return files.sort(byPath);
  }

  private collect(
    files: CodeFile[],
    limit: number,
    isWanted: (symbol: SymbolFact) => boolean,
    withMinor = true,
  ): LocatedSymbol[] {
    const found: LocatedSymbol[] = [];
    const minor: LocatedSymbol[] = [];
    for (const file of files) {
      if (found.length >= limit) break;
      const { path, language } = file;
      const { symbols, minorSymbols } = this.outline(file);
      for (const symbol of symbols) if (isWanted(symbol)) found.push({ path, language, symbol });
      for (const symbol of withMinor ? minorSymbols : [])
        if (isWanted(symbol)) minor.push({ path, language, symbol, isMinor: true });
    }
    return [...found, ...minor].slice(0, limit);
  }

  private cached<Content>(
    cache: LRUCache<number, Unpacked<Content>>,
    column: "outline" | "usage",
    file: CodeFile,
    decode: (packed: ArrayBuffer) => Unpacked<Content>,
  ): Content | undefined {
    const known = cache.get(file.id);
    if (known) return known.content;
    const packed = this.column(column, file);
    const decoded = packed && decode(packed);
    if (decoded) cache.set(file.id, decoded);
    return decoded?.content;
  }

  private column(name: "outline" | "usage" | "ranges" | "digest", file: CodeFile): ArrayBuffer | undefined {
    return this.db.first<{ packed: ArrayBuffer }>(`SELECT ${name} AS packed FROM code_facts WHERE file_id = ?`, file.id)
      ?.packed;
  }

  /** On insertion too: after a rollback an id is handed out again. */
  private forget(file: CodeFile, isRemoval: boolean): void {
    this.version++;
    if (this.changes.push({ file, isRemoval }) > CHANGES_KEPT) this.changes.shift();
    if (this.byPath.size > 0) this.byPath.clear();
    this.outlines.delete(file.id);
    this.usages.delete(file.id);
  }
}

function cacheOf<Content>(maxSize: number): LRUCache<number, Unpacked<Content>> {
  // An entry above the limit would be dropped at once, and decoded again for every name in it.
  return new LRUCache({ maxSize, sizeCalculation: ({ size }) => Math.min(size, maxSize / 2) });
}

function hasKind(symbol: SymbolFact, { kind }: SymbolFilter): boolean {
  return kind === undefined || symbol.kind === kind;
}

function byPath(a: CodeFile, b: CodeFile): number {
  return a.path < b.path ? -1 : 1;
}
