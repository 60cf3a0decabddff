import { inflateRawSync } from "node:zlib";
import { LRUCache } from "lru-cache";
import type { FileContent, FileInfo, FileRecord } from "../format/file-record.ts";
import { FileVectors } from "../format/file-vectors.ts";
import { TermIndex } from "../format/term-index.ts";
import { predicateOf, type SearchFilter } from "../search-filter.ts";
import type { ChunkMatches, SearchStore, TermStatistics } from "../search-store.ts";
import type { CheckoutState } from "./checkout-writer.ts";
import type { PostgresDatabase } from "./database.ts";
import { countChunks, findChunks, type Reach } from "./keyword-index.ts";
import type { Fragment, Queries } from "./queries.ts";
import { VectorIndex } from "./vector-index.ts";

interface SearchedCheckouts {
  /** At most one of each repository. */
  checkouts: CheckoutState[];
  /** The vectors of any other embedder are left out. */
  embedder: string;
  absolutePath(repositoryId: string, path: string): string;
}

type InfoRow = Omit<FileInfo, "absolutePath"> & { repositoryId: string };
type RecordRow = InfoRow & { generated: boolean; terms: Buffer; vectors: Buffer | null };

const CACHE_BYTES = 16 * 1024 * 1024;

/** Searches some checkouts as they are now. It remembers what it has read, so make another when they have changed. */
export class PostgresSearchStore implements SearchStore {
  private readonly vectors: VectorIndex;
  private readonly everything: Reach;
  // One search makes several look-ups with the same filter.
  private readonly reachByFilter = new WeakMap<SearchFilter, Promise<Reach>>();
  private readonly frequencies = new LRUCache<string, number>({ max: 5000 });
  private readonly known = new LRUCache<number, FileRecord>({
    maxSize: CACHE_BYTES,
    sizeCalculation: ({ terms, vectors }) => terms.buffer.byteLength + (vectors?.buffer.byteLength ?? 0) + 1000,
  });
  private readonly contents = new LRUCache<number, FileContent>({
    maxSize: CACHE_BYTES,
    sizeCalculation: ({ text }) => 4 * text.length + 1000,
  });

  constructor(
    private readonly database: PostgresDatabase,
    private readonly scope: SearchedCheckouts,
  ) {
    const [first, second] = scope.checkouts;
    const ids = scope.checkouts.map(({ id }) => id);
    this.vectors = new VectorIndex(database, scope.embedder);
    this.everything = {
      repositoryId: first && !second ? first.repository.id : null,
      files: (sql) =>
        sql`version_id IN (SELECT version_id FROM brain.checkout_files WHERE checkout_id = ANY(${ids}::uuid[]))`,
    };
  }

  async statistics(terms: string[]): Promise<TermStatistics> {
    const frequencies = new Map(terms.map((term) => [term, this.frequencies.get(term) ?? 0]));
    const unknown = terms.filter((term) => !this.frequencies.has(term));
    const counts =
      unknown.length > 0 ? await this.database.use((sql) => countChunks(sql, this.everything, unknown)) : [];
    unknown.forEach((term, position) => {
      for (const map of [frequencies, this.frequencies]) map.set(term, counts[position] ?? 0);
    });
    return {
      fileCount: this.total("files"),
      chunkCount: this.total("chunks"),
      termCount: this.total("terms"),
      frequencies,
    };
  }

  async findChunks(groups: string[][], filter: SearchFilter): Promise<ChunkMatches> {
    const reach = await this.reachOf(filter);
    return this.database.use((sql) => findChunks(sql, reach, groups));
  }

  async findByVector(vector: Float32Array, filter: SearchFilter, limit: number): Promise<number[]> {
    return this.vectors.nearest(vector, await this.reachOf(filter), { chunkCount: this.total("chunks"), limit });
  }

  async findByPaths(paths: string[], filter: SearchFilter): Promise<number[]> {
    const files = await this.list((sql) => sql`path = ANY(${paths.filter((path) => !path.includes("\0"))}::text[])`);
    const passing = files.filter(predicateOf(filter) ?? (() => true));
    return paths.flatMap((path) => passing.filter((file) => file.path === path).map(({ id }) => id));
  }

  async records(ids: number[]): Promise<FileRecord[]> {
    const records = new Map(ids.map((id) => [id, this.known.get(id)]));
    const unknown = ids.filter((id) => !records.get(id));
    const rows = unknown.length > 0 ? await this.readRecords(unknown) : [];
    for (const row of rows) {
      const terms = new TermIndex(ownBuffer(row.terms));
      const vectors = row.vectors && new FileVectors(ownBuffer(row.vectors));
      const record = { ...this.infoOf(row), generated: row.generated, terms, vectors };
      for (const map of [records, this.known]) map.set(row.id, record);
    }
    return ids.flatMap((id) => records.get(id) ?? []);
  }

  async content(id: number): Promise<FileContent | null> {
    const cached = this.contents.get(id);
    if (cached) return cached;
    const [row] = await this.database.use(
      (sql) => sql<{ content: Buffer }[]>`SELECT content FROM brain.versions WHERE id = ${id}`,
    );
    if (!row) return null;
    const content: FileContent = JSON.parse(inflateRawSync(row.content).toString());
    this.contents.set(id, content);
    return content;
  }

  private readRecords(ids: number[]): Promise<RecordRow[]> {
    const { checkouts, embedder } = this.scope;
    const comparable = checkouts
      .filter((checkout) => checkout.embedder === embedder)
      .map(({ repository }) => repository.id);
    return this.database.use(
      (sql) => sql<RecordRow[]>`
        SELECT ${infoColumns(sql)}, generated, terms,
          CASE WHEN repository_id = ANY(${comparable}::uuid[]) THEN vectors END AS vectors
        FROM brain.versions WHERE id = ANY(${ids}::bigint[])`,
    );
  }

  /** Globs mean the same in every store only if the same code matches them, so the files that pass go back as a list. */
  private reachOf(filter: SearchFilter): Promise<Reach> {
    const narrow = async (): Promise<Reach> => {
      const passes = predicateOf(filter);
      if (!passes) return this.everything;
      const ids = (await this.list((sql) => sql`true`)).filter(passes).map(({ id }) => id);
      return { ...this.everything, files: (sql) => sql`version_id IN (SELECT unnest(${ids}::bigint[]))` };
    };
    const reach = this.reachByFilter.get(filter) ?? narrow();
    this.reachByFilter.set(filter, reach);
    return reach;
  }

  private async list(condition: (sql: Queries) => Fragment): Promise<FileInfo[]> {
    const rows = await this.database.use(
      (sql) => sql<InfoRow[]>`
        SELECT ${infoColumns(sql)} FROM brain.versions, LATERAL (SELECT id AS version_id) own
        WHERE ${this.everything.files(sql)} AND ${condition(sql)}`,
    );
    return rows.map((row) => this.infoOf(row));
  }

  private infoOf({ id, repositoryId, path, language, sourceType }: InfoRow): FileInfo {
    return { id, path, absolutePath: this.scope.absolutePath(repositoryId, path), language, sourceType };
  }

  private total(count: "files" | "chunks" | "terms"): number {
    return this.scope.checkouts.reduce((sum, checkout) => sum + checkout[count], 0);
  }
}

function infoColumns(sql: Queries): Fragment {
  return sql`id::float8 AS id, repository_id AS "repositoryId", path, language, source_type AS "sourceType"`;
}

/** A `Buffer` may be a slice of a larger one, at any alignment. */
function ownBuffer(bytes: Buffer): ArrayBuffer {
  return new Uint8Array(bytes).buffer;
}
