import { crc32 } from "node:zlib";
import type { FileVectors } from "../format/file-vectors.ts";
import { sketchOf, sketchScorer } from "../format/sketches.ts";
import type { PostgresDatabase } from "./database.ts";
import { ensurePgvector } from "./extension.ts";
import type { Reach } from "./keyword-index.ts";
import { type Fragment, idsOf, type Queries } from "./queries.ts";

// `brain.sketches` has the signs of each vector as a bit string. HNSW takes 2,000 dimensions of `vector` and 4,000 of
// `halfvec`, but 64,000 of `bit`, in a sixteenth of the room. Hamming distance only draws up a shortlist.

/** Up to this many chunks, reading every sketch is quick, and misses nothing. */
const MOST_SCANNED = 50_000;
const SHORTLIST_FACTOR = 8;
/** Also the largest `hnsw.ef_search`. */
const ROWS_FROM_INDEX = 1000;

/** The sketches of one embedder, which have an HNSW index of their own. */
export class VectorIndex {
  constructor(
    private readonly database: PostgresDatabase,
    private readonly embedder: string,
  ) {}

  /** Enables pgvector if need be, and makes the index for vectors of this size. */
  async prepare(dimensions: number | null): Promise<void> {
    const schema = await ensurePgvector(this.database);
    if (!dimensions) return;
    const { space, bits } = this.shapeOf(dimensions);
    const name = `sketches_${space}`;
    const [exists] = await this.database.use(
      (sql) => sql`SELECT 1 FROM pg_indexes WHERE schemaname = 'brain' AND indexname = ${name}`,
    );
    if (exists) return;
    await this.database.locked("schema", async (sql) => {
      await sql`CREATE INDEX IF NOT EXISTS ${sql(name)} ON brain.sketches
        USING hnsw ((bits::bit(${literal(sql, bits)})) ${sql(schema)}.bit_hamming_ops) WHERE space = ${literal(sql, space)}`;
    });
  }

  async insert(sql: Queries, files: { id: number; vectors: FileVectors }[]): Promise<void> {
    const rows = files.flatMap(({ id, vectors }) => {
      const { space, bits } = this.shapeOf(vectors.dimensions);
      const hex = Buffer.from(sketchOf(vectors)).toString("hex");
      const distinct = new Set(bits > 0 ? hex.match(new RegExp(`.{${bits / 4}}`, "g")) : []);
      return [...distinct].map((row) => ({ id, space, bits: `x${row}` }));
    });
    await sql`
      INSERT INTO brain.sketches SELECT id, space, bits::varbit FROM unnest(${rows.map(({ id }) => id)}::bigint[],
        ${rows.map(({ space }) => space)}::integer[], ${rows.map(({ bits }) => bits)}::text[]) AS row (id, space, bits)`;
  }

  /** The nearest files, nearest first. There are `limit` of them if as many are in reach. */
  async nearest(
    query: Float32Array,
    reach: Reach,
    { chunkCount, limit }: { chunkCount: number; limit: number },
  ): Promise<number[]> {
    const schema = await ensurePgvector(this.database);
    const { space, bits } = this.shapeOf(query.length);
    const signs = signsOf(query, bits);
    const inReach = (sql: Queries): Fragment =>
      sql`brain.sketches WHERE space = ${literal(sql, space)} AND ${reach.files(sql)}`;
    const distance = (sql: Queries, column: Fragment): Fragment =>
      sql`${column} OPERATOR(${sql(schema)}.<~>) ${signs}::text::bit(${literal(sql, bits)})`;

    const rows = await this.database.use(async (sql) => {
      let shortlist: number[] = [];
      if (chunkCount > MOST_SCANNED) {
        const [, found] = await sql.batch([
          sql`SELECT set_config('hnsw.iterative_scan', 'relaxed_order', true),
            set_config('hnsw.ef_search', ${String(ROWS_FROM_INDEX)}, true)`,
          sql<{ id: string }[]>`SELECT version_id AS id FROM ${inReach(sql)}
            ORDER BY ${distance(sql, sql`bits::bit(${literal(sql, bits)})`)} LIMIT ${literal(sql, ROWS_FROM_INDEX)}`,
        ]);
        shortlist = [...new Set(idsOf(found))];
      }
      // The index gives up after `hnsw.max_scan_tuples`, and a few files may hold all of its rows.
      if (shortlist.length < limit) {
        shortlist = idsOf(
          await sql<{ id: string }[]>`SELECT version_id AS id FROM ${inReach(sql)}
            GROUP BY version_id ORDER BY min(${distance(sql, sql`bits`)}), version_id LIMIT ${limit * SHORTLIST_FACTOR}`,
        );
      }
      // The binary form of a bit string is its length in four bytes, then its bits.
      return sql<{ id: string; sketch: Buffer }[]>`
        SELECT version_id AS id, string_agg(substring(varbit_send(bits) FROM 5), '') AS sketch FROM brain.sketches
        WHERE version_id = ANY(${shortlist}::bigint[]) GROUP BY version_id ORDER BY version_id`;
    });
    const scoreOf = sketchScorer(query);
    const scored = rows.map(({ id, sketch }) => ({ id, score: scoreOf(sketch) }));
    return idsOf(scored.sort((a, b) => b.score - a.score).slice(0, limit));
  }

  private shapeOf(dimensions: number): { space: number; bits: number } {
    return { space: crc32(`${this.embedder} ${dimensions}`) >>> 1, bits: 8 * Math.ceil(dimensions / 8) };
  }
}

/** The planner uses a partial index only for a condition that it can read, and a type's length is never a parameter. */
function literal(sql: Queries, number: number): Fragment {
  return sql.unsafe(number.toFixed());
}

/** In the order of a sketch: the first number of each eight is its byte's last bit. */
function signsOf(vector: Float32Array, bits: number): string {
  return Array.from({ length: bits }, (_, bit) => Number((vector[bit ^ 7] ?? 0) > 0)).join("");
}
