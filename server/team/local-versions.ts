import { createHash } from "node:crypto";
import { setImmediate as yieldToEvents } from "node:timers/promises";
import { analyseFile } from "../indexing/analyse.ts";
import type { IndexedEntry } from "../store/index/file-catalogue.ts";
import type { IndexDatabase } from "../store/index/index-database.ts";
import type { Change, Upload } from "../store/postgres/checkout-writer.ts";

/** One transaction's worth: teammates wait for its lock, and searches for this thread. */
const CHUNKS_PER_CHANGE = 400;
const DIGESTS_PER_TURN = 200;

/** The files of the local index, each named by a digest that is the same on every machine that has the same file. */
export class LocalVersions {
  private readonly digests = new Map<number, string>();

  /** `producer` names the code and the embedder that made the index. */
  constructor(
    private readonly index: IndexDatabase,
    private readonly producer: string,
  ) {
    index.onTouch = (id) => this.digests.delete(id);
  }

  /** The size of the index's vectors, if it has any. */
  get dimensions(): number | null {
    for (const id of this.index.files.byId.keys()) {
      const dimensions = this.index.vectors.has(id) && this.index.record(id)?.vectors?.dimensions;
      if (dimensions) return dimensions;
    }
    return null;
  }

  /**
   * What turns the versions in `stored` into those of the index. The last change, which there always is, takes the old
   * ones away, so that a small edit is one transaction.
   */
  async changesFrom(stored: ReadonlySet<string>): Promise<Change[]> {
    const current = new Map<string, IndexedEntry>();
    let computed = 0;
    for (const file of this.index.files.byId.values()) {
      const isNew = !this.digests.has(file.id);
      current.set(this.digestOf(file), file);
      if (isNew && ++computed % DIGESTS_PER_TURN === 0) await yieldToEvents();
    }
    const groups: string[][] = [[]];
    let room = CHUNKS_PER_CHANGE;
    for (const [digest, { chunkCount }] of current) {
      if (stored.has(digest)) continue;
      if (room <= 0) {
        groups.push([]);
        room = CHUNKS_PER_CHANGE;
      }
      groups.at(-1)?.push(digest);
      room -= chunkCount + 1;
    }
    const removed = [...stored].filter((digest) => !current.has(digest));
    const load = (digest: string): Upload | null => this.uploadOf(current.get(digest), digest);
    return groups.map((added) => ({ added, removed: added === groups.at(-1) ? removed : [], load }));
  }

  private uploadOf(file: IndexedEntry | undefined, digest: string): Upload | null {
    if (!file || this.digests.get(file.id) !== digest) return null;
    const record = this.index.record(file.id);
    const content = this.index.content(file.id);
    // The local index keeps postings by term, not by file.
    return record && content && { record, content, postings: analyseFile(file.path, content, null).postings };
  }

  /** The terms stand for the chunks' borders and summaries. */
  private digestOf({ id, path, hash, language, sourceType }: IndexedEntry): string {
    let digest = this.digests.get(id);
    if (!digest) {
      digest = createHash("sha256")
        .update(JSON.stringify([this.producer, path, hash, language, sourceType, this.index.vectors.has(id)]))
        .update(new Uint8Array(this.index.record(id)?.terms.buffer ?? new ArrayBuffer(0)))
        .digest("base64url");
      this.digests.set(id, digest);
    }
    return digest;
  }
}
