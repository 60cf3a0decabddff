import { crc32 } from "node:zlib";
import { groupBy } from "../../platform/group-by.ts";
import { hashText } from "../../text/hash.ts";
import type { FileKind } from "../format/file-record.ts";
import type { FilePostings } from "../format/postings.ts";
import { CHUNKS_PER_FILE, type ChunkMatches } from "../search-store.ts";
import type { Fragment, Queries } from "./queries.ts";

// `brain.words` has a row for each chunk: its terms as 32-bit hashes, under a GIN index. Each row also holds a mark of
// its repository, so that the index skips the others by itself.

/** The files that a search may see. */
export interface Reach {
  /** A condition on the column `version_id`. */
  files(sql: Queries): Fragment;
  /** Null for more than one. */
  repositoryId: string | null;
}

/** Stored marks depend on it. */
const MARK_SEED = 2;

export async function insertWords(
  sql: Queries,
  repositoryId: string,
  files: { id: number; postings: FilePostings }[],
): Promise<void> {
  const rows = files.flatMap(({ id, postings: { hashes, slots } }) =>
    [...groupBy([...hashes.entries()], ([at]) => slots[at]).values()].map((own) => ({
      id,
      terms: `{${[markOf(repositoryId), ...own.map(([, hash]) => hash)]}}`,
    })),
  );
  await sql`
    INSERT INTO brain.words SELECT id, terms::integer[]
    FROM unnest(${rows.map(({ id }) => id)}::bigint[], ${rows.map(({ terms }) => terms)}::text[]) AS row (id, terms)`;
}

/** For each term, the number of chunks that hold it. */
export async function countChunks(sql: Queries, reach: Reach, terms: string[]): Promise<number[]> {
  const hashes = terms.map(hashText);
  const rows = await sql<{ term: number; chunks: number }[]>`
    SELECT term, count(*)::integer AS chunks FROM brain.words JOIN unnest(${[...new Set(hashes)]}::integer[]) term
      ON terms @> ARRAY[term]
    WHERE terms && ${hashes}::integer[] AND ${within(sql, reach)} GROUP BY term`;
  const counts = new Map(rows.map(({ term, chunks }) => [term, chunks]));
  return hashes.map((hash) => counts.get(hash) ?? 0);
}

/** For each group of terms, the chunks that hold them all. */
export async function findChunks(sql: Queries, reach: Reach, groups: string[][]): Promise<ChunkMatches> {
  const wanted = groups.map((terms) => ({ hashes: terms.map(hashText), keys: [] as number[] }));
  const single = wanted.flatMap(({ hashes }) => (hashes.length === 1 ? hashes : []));
  const holdsSome = wanted
    .filter(({ hashes }) => hashes.length > 1)
    .reduce(
      (others, { hashes }) => sql`${others} OR terms @> ${hashes}::integer[]`,
      sql`terms && ${single}::integer[]`,
    );
  const rows = await sql<(FileKind & { id: number; held: number[] })[]>`
    SELECT id::float8 AS id, path, language, source_type AS "sourceType", held FROM (
      SELECT version_id, to_json(ARRAY(
        SELECT term FROM unnest(terms) term WHERE term = ANY(${wanted.flatMap(({ hashes }) => hashes)}::integer[]))) AS held
      FROM brain.words WHERE (${holdsSome}) AND ${within(sql, reach)}
    ) matches JOIN brain.versions ON id = version_id ORDER BY id`;

  const groupsByFirstHash = groupBy(wanted, ({ hashes }) => hashes[0]);
  const kinds = new Map<number, FileKind>();
  let chunk = 0;
  for (const { id, held, ...kind } of rows) {
    chunk = kinds.has(id) ? chunk + 1 : 0;
    kinds.set(id, kind);
    for (const { hashes, keys } of held.flatMap((hash) => groupsByFirstHash.get(hash) ?? [])) {
      if (hashes.every((hash) => held.includes(hash))) keys.push(id * CHUNKS_PER_FILE + chunk);
    }
  }
  return { keys: wanted.map(({ keys }) => keys), kindOf: (id) => kinds.get(id) ?? null };
}

function within(sql: Queries, { files, repositoryId }: Reach): Fragment {
  if (!repositoryId) return files(sql);
  return sql`terms @> ${[markOf(repositoryId)]}::integer[] AND ${files(sql)}`;
}

function markOf(repositoryId: string): number {
  return crc32(repositoryId, MARK_SEED) | 0;
}
