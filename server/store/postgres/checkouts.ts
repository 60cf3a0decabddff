import type { Checkout } from "../../protocol/team.ts";
import type { PostgresDatabase } from "./database.ts";
import type { Queries } from "./queries.ts";

/** A checkout, with what it takes to search it. */
export interface StoredCheckout extends Checkout {
  onDefaultBranch: boolean;
  /** The version of the code that made its terms and vectors, which only the same version can read. */
  format: string;
  embedder: string;
  /** False during an upload of many files. */
  complete: boolean;
  terms: number;
  /** Changes whenever its files do. */
  revision: string;
}

export function listCheckouts(database: PostgresDatabase): Promise<StoredCheckout[]> {
  return database.use(
    (sql) => sql<StoredCheckout[]>`
      SELECT c.id, json_build_object('id', r.id, 'name', r.name) AS repository, host, path, branch,
        on_default_branch AS "onDefaultBranch", format, embedder, complete, file_count AS files, chunk_count AS chunks,
        term_count::float8 AS terms, revision,
        to_char(used_at AT TIME ZONE 'UTC', 'YYYY-MM-DD"T"HH24:MI:SS.MS"Z"') AS used_at
      FROM brain.checkouts c JOIN brain.repositories r ON r.id = repository_id ORDER BY r.name, c.used_at DESC`,
  );
}

/** Also deletes the versions of files that no other checkout has. Tasks and the models' answers stay. */
export function deleteCheckout(database: PostgresDatabase, { id, repository }: Checkout): Promise<void> {
  return database.locked(filesLock(repository.id), async (sql) => {
    const versions = await sql<{ id: string }[]>`
      DELETE FROM brain.checkout_files WHERE checkout_id = ${id} RETURNING version_id AS id`;
    await deleteUnused(sql, versions);
    await sql`DELETE FROM brain.checkouts WHERE id = ${id}`;
  });
}

/** Held by whoever changes a repository's files, so that no version is deleted while another checkout adopts it. */
export function filesLock(repositoryId: string): string {
  return `files ${repositoryId}`;
}

export async function deleteUnused(sql: Queries, versions: readonly { id: string }[]): Promise<void> {
  await sql`
    DELETE FROM brain.versions WHERE id = ANY(${versions.map(({ id }) => id)}::bigint[])
    AND NOT EXISTS (SELECT FROM brain.checkout_files WHERE version_id = versions.id)`;
}
