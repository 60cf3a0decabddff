import { randomUUID } from "node:crypto";
import { deflateRawSync } from "node:zlib";
import type { FileContent, FileRecord } from "../format/file-record.ts";
import type { FilePostings } from "../format/postings.ts";
import { deleteUnused, filesLock, type StoredCheckout } from "./checkouts.ts";
import type { PostgresDatabase } from "./database.ts";
import { insertWords } from "./keyword-index.ts";
import { type Queries, register } from "./queries.ts";
import type { VectorIndex } from "./vector-index.ts";

/** One version of one file, as it is uploaded. */
export interface Upload {
  record: FileRecord;
  content: FileContent;
  postings: FilePostings;
}

/** Versions are named by digests of all that they hold. */
export interface Change {
  added: string[];
  removed: string[];
  /** Asked only for versions that no teammate has stored. Null for a file that has changed since. */
  load(digest: string): Upload | null;
}

export type CheckoutState = Omit<StoredCheckout, "revision" | "used_at">;

/** Keeps the list of one checkout's file versions. The versions themselves never change, and are shared. */
export class CheckoutWriter {
  /** What the database holds for this checkout, as of `revision`. */
  digests = new Set<string>();
  /** Null while the database does not know this checkout. */
  revision: string | null = null;

  constructor(
    private readonly database: PostgresDatabase,
    private readonly vectors: VectorIndex,
    private readonly id: string,
  ) {}

  /** Reads the list anew if it is not as this writer left it: pruned, restored from a backup, or never read. True if so. */
  refresh(): Promise<boolean> {
    return this.database.use(async (sql) => {
      const revision = await this.storedRevision(sql);
      if (revision === this.revision) return false;
      const rows = await sql<{ digest: string }[]>`
        SELECT digest FROM brain.checkout_files JOIN brain.versions ON id = version_id WHERE checkout_id = ${this.id}`;
      this.revision = revision;
      this.digests = new Set(rows.map(({ digest }) => digest));
      return true;
    });
  }

  /** All of the change or none. False, with nothing written, if the list needs a `refresh`. */
  async write(state: CheckoutState, change: Change): Promise<boolean> {
    const repositoryId = state.repository.id;
    const revision = randomUUID();
    const linked = await this.database.locked(filesLock(repositoryId), async (sql) => {
      if ((await this.storedRevision(sql)) !== this.revision) return null;
      if (!this.revision) await register(sql, state.repository);
      await saveCheckout(sql, state, revision);
      const linked = change.added.length > 0 ? await this.link(sql, repositoryId, change) : [];
      if (change.removed.length > 0) await this.unlink(sql, repositoryId, change.removed);
      return linked;
    });
    if (!linked) return false;
    this.revision = revision;
    for (const digest of linked) this.digests.add(digest);
    for (const digest of change.removed) this.digests.delete(digest);
    return true;
  }

  /** Until autovacuum gets to it, the planner takes freshly filled tables for empty, and searches them row by row. */
  async analyse(): Promise<void> {
    await this.database.use(
      (sql) =>
        sql`ANALYZE (SKIP_LOCKED) brain.checkout_files, brain.versions (id, repository_id, digest), brain.words, brain.sketches`,
    );
  }

  private async storedRevision(sql: Queries): Promise<string | null> {
    const [row] = await sql<{ revision: string }[]>`SELECT revision FROM brain.checkouts WHERE id = ${this.id}`;
    return row?.revision ?? null;
  }

  private async link(sql: Queries, repositoryId: string, { added, load }: Change): Promise<string[]> {
    const known = await sql<{ id: string; digest: string }[]>`
      SELECT id, digest FROM brain.versions WHERE repository_id = ${repositoryId} AND digest = ANY(${added}::text[])`;
    const uploads = new Map<string, Upload>();
    for (const digest of added) {
      const upload = known.some((version) => version.digest === digest) ? null : load(digest);
      if (upload) uploads.set(digest, upload);
    }
    const versions = [...known, ...(uploads.size > 0 ? await this.insert(sql, repositoryId, uploads) : [])];
    await sql`INSERT INTO brain.checkout_files SELECT ${this.id}, unnest(${versions.map(({ id }) => id)}::bigint[])`;
    return versions.map(({ digest }) => digest);
  }

  private async insert(
    sql: Queries,
    repositoryId: string,
    uploads: Map<string, Upload>,
  ): Promise<{ id: string; digest: string }[]> {
    const column = <Value>(read: (upload: Upload) => Value): Value[] => [...uploads.values()].map(read);
    const versions = await sql<{ id: string; digest: string }[]>`
      INSERT INTO brain.versions (repository_id, digest, path, language, source_type, generated, terms, vectors, content)
      SELECT ${repositoryId}, * FROM unnest(
        ${[...uploads.keys()]}::text[],
        ${column(({ record }) => record.path)}::text[],
        ${column(({ record }) => record.language)}::text[],
        ${column(({ record }) => record.sourceType)}::text[],
        ${column(({ record }) => record.generated)}::boolean[],
        ${column(({ record }) => Buffer.from(record.terms.buffer))}::bytea[],
        ${column(({ record }) => record.vectors && Buffer.from(record.vectors.buffer))}::bytea[],
        ${column(({ content }) => deflateRawSync(JSON.stringify(content)))}::bytea[])
      RETURNING id, digest`;
    const files = versions.flatMap(({ id, digest }) => {
      const upload = uploads.get(digest);
      return upload ? { id: Number(id), postings: upload.postings, vectors: upload.record.vectors } : [];
    });
    await insertWords(sql, repositoryId, files);
    await this.vectors.insert(
      sql,
      files.flatMap(({ id, vectors }) => (vectors ? { id, vectors } : [])),
    );
    return versions;
  }

  private async unlink(sql: Queries, repositoryId: string, digests: string[]): Promise<void> {
    const versions = await sql<{ id: string }[]>`
      DELETE FROM brain.checkout_files USING brain.versions WHERE checkout_id = ${this.id} AND version_id = id
      AND repository_id = ${repositoryId} AND digest = ANY(${digests}::text[]) RETURNING id`;
    await deleteUnused(sql, versions);
  }
}

async function saveCheckout(sql: Queries, state: CheckoutState, revision: string): Promise<void> {
  const row = {
    repository_id: state.repository.id,
    host: state.host,
    path: state.path,
    branch: state.branch,
    on_default_branch: state.onDefaultBranch,
    format: state.format,
    embedder: state.embedder,
    complete: state.complete,
    file_count: state.files,
    chunk_count: state.chunks,
    term_count: state.terms,
    revision,
    used_at: new Date(),
  };
  await sql`INSERT INTO brain.checkouts ${sql({ id: state.id, ...row })} ON CONFLICT (id) DO UPDATE SET ${sql(row)}`;
}
