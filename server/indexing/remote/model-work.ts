import { createHash } from "node:crypto";
import pLimit from "p-limit";
import { BrainError } from "../../platform/errors.ts";
import type { Logger } from "../../platform/logger.ts";
import type { Embedder, Summariser } from "../../providers/provider.ts";
import type { WordVectors } from "../../providers/word-vectors.ts";
import { FileVectors } from "../../store/format/file-vectors.ts";
import type { IndexedEntry } from "../../store/index/file-catalogue.ts";
import type { IndexDatabase } from "../../store/index/index-database.ts";
import type { ModelCache } from "../../store/model-cache.ts";
import { analyseFile, namesOf } from "../analyse.ts";
import type { RemoteWork } from "./backlog.ts";

interface RemoteContext {
  index: IndexDatabase;
  cache: ModelCache;
  log: Logger;
  /** Whether the user has asked for this file to be sent. */
  mayBeSent(file: IndexedEntry): boolean;
}

const CHUNKS_PER_GROUP = 256;
/** Far below OpenAI's limits (2,048 texts, 300,000 tokens), and small enough for a model on a laptop's processor. */
const BATCH_SIZE = 32;
const MAX_NAMES_LENGTH = 2000;

/** Gets the vectors of indexed files from a remote embedder. */
export class EmbeddingWork implements RemoteWork {
  readonly stage = "Generating embeddings";

  constructor(
    private readonly embedder: Embedder,
    private readonly context: RemoteContext,
  ) {}

  pending(): number[][] {
    const { index, mayBeSent } = this.context;
    const groups: number[][] = [];
    let room = 0;
    for (const file of index.files.byId.values()) {
      if (index.vectors.has(file.id) || !mayBeSent(file)) continue;
      if (room <= 0) {
        groups.push([]);
        room = CHUNKS_PER_GROUP;
      }
      groups.at(-1)?.push(file.id);
      room -= file.chunkCount + 1;
    }
    return groups;
  }

  async perform(fileIds: number[], signal: AbortSignal): Promise<void> {
    const { index } = this.context;
    const files = fileIds.map((id) => ({ id, texts: this.textsOf(id) }));
    const vectors = await this.embed(
      files.flatMap(({ texts }) => texts),
      signal,
    );
    signal.throwIfAborted();
    // A refused text gets a vector of zeros, which is near to nothing.
    const zeros = new Float32Array(vectors.reduce((longest, { length }) => Math.max(longest, length), 0));
    for (const { id, texts } of files) {
      const [path, names, ...chunks] = vectors
        .splice(0, texts.length)
        .map((vector) => (vector.length ? vector : zeros));
      if (path && names) index.setVectors(id, FileVectors.encode({ path, names, chunks }));
    }
  }

  /** The path, the defined names, then each chunk. None for a file that has changed meanwhile. */
  private textsOf(id: number): string[] {
    const path = this.context.index.files.byId.get(id)?.path;
    const content = this.context.index.content(id);
    if (!path || !content) return [];
    const names = namesOf(content).join(" ").slice(0, MAX_NAMES_LENGTH);
    return [path, names || path, ...content.chunks.map(({ start, end }) => content.text.slice(start, end))];
  }

  private async embed(texts: string[], signal: AbortSignal): Promise<Float32Array[]> {
    let misses = 0;
    const answers = await cachedAnswers(this.context.cache, this.embedder.id, texts, BATCH_SIZE, async (batch) => {
      misses += batch.length;
      const started = performance.now();
      const vectors = await this.embedder.embedDocuments(batch, signal);
      await this.checkSize(vectors.find((vector) => vector !== null));
      const refused = vectors.filter((vector) => vector === null).length;
      this.context.log.info("embedded", { sent: batch.length, refused, ms: Math.round(performance.now() - started) });
      return vectors.map((vector) => new Uint8Array(Float32Array.from(vector ?? []).buffer));
    });
    this.context.log.info("embedding_cache", { hits: texts.length - misses, misses });
    return answers.map((answer) => new Float32Array(Uint8Array.from(answer).buffer));
  }

  /** A service may put another model behind the same name. The size of its vectors can give that away. */
  private async checkSize(vector: Float32Array | undefined): Promise<void> {
    if (!vector) return;
    const { id } = this.embedder;
    const key = `dimensions:${id}`;
    const known = (await this.context.cache.get([key])).get(key);
    if (!known) return this.context.cache.put(new Map([[key, Buffer.from(String(vector.length))]]));
    const dimensions = Number(new TextDecoder().decode(known));
    if (dimensions === vector.length) return;
    throw new BrainError(
      "conflict",
      `${id} now gives vectors of ${vector.length} numbers, not ${dimensions}, so it is another model. ` +
        "Name that one in embedding_model, or stop Brain and delete model-cache.db and index.db in .claude/doc-serve.",
    );
  }
}

/** Has a chat model summarise each chunk of code, and indexes the summaries with their chunks. */
export class SummaryWork implements RemoteWork {
  readonly stage = "Generating summaries";
  private finished = new Set<number>();

  constructor(
    private readonly summariser: Summariser,
    private readonly wordVectors: WordVectors | null,
    private readonly context: RemoteContext,
  ) {}

  pending(): number[][] {
    const { index, mayBeSent } = this.context;
    this.finished = new Set([...this.finished].filter((id) => index.files.byId.has(id)));
    return [...index.files.byId.values()]
      .filter((file) => file.sourceType !== "doc" && !this.finished.has(file.id) && mayBeSent(file))
      .map(({ id }) => [id]);
  }

  async perform(fileIds: number[], signal: AbortSignal): Promise<void> {
    for (const id of fileIds) {
      const file = this.context.index.files.byId.get(id);
      // The user may have turned summaries off since this run began.
      if (!file || !this.context.mayBeSent(file)) continue;
      await this.summariseFile(id, signal);
      this.finished.add(id);
    }
  }

  private async summariseFile(id: number, signal: AbortSignal): Promise<void> {
    const { index, cache } = this.context;
    const path = index.files.byId.get(id)?.path;
    const content = index.content(id);
    if (!path || !content || content.chunks.every(({ summary }) => summary !== undefined)) return;
    const texts = content.chunks.map(({ start, end }) => content.text.slice(start, end));
    const answers = await cachedAnswers(cache, this.summariser.id, texts, 1, async ([code = ""]) => [
      Buffer.from((await this.summariser.summarise(code, path, signal)) ?? ""),
    ]);
    signal.throwIfAborted();
    const chunks = content.chunks.map((chunk, i) => ({ ...chunk, summary: new TextDecoder().decode(answers[i]) }));
    index.setSummarised(id, chunks, analyseFile(path, { ...content, chunks }, this.wordVectors));
  }
}

const REQUESTS_AT_ONCE = 4;

/**
 * A model's answer for each text. Only texts that it has never seen are passed to `ask`, each once, in batches.
 * Each batch is stored as it arrives, so an outage loses nothing that was paid for.
 * An empty answer stands for a refusal, which is remembered like any other.
 */
export async function cachedAnswers(
  cache: ModelCache,
  modelId: string,
  texts: string[],
  batchSize: number,
  ask: (batch: string[]) => Promise<Uint8Array[]>,
): Promise<Uint8Array[]> {
  const keyOf = (text: string): string => createHash("sha256").update(`${modelId}\0${text}`).digest("base64url");
  const keys = texts.map(keyOf);
  const known = await cache.get(keys);
  const unseen = [...new Set(texts.filter((_, position) => !known.has(keys[position] ?? "")))];
  const batches = Array.from({ length: Math.ceil(unseen.length / batchSize) }, () => unseen.splice(0, batchSize));

  // After a failure no batch starts, but those under way are seen to their end.
  const failures: unknown[] = [];
  await pLimit(REQUESTS_AT_ONCE).map(batches, async (batch) => {
    if (failures.length > 0) return;
    try {
      const answers = await ask(batch);
      const fresh = new Map(batch.map((text, position) => [keyOf(text), answers[position] ?? new Uint8Array()]));
      await cache.put(fresh);
      for (const [key, answer] of fresh) known.set(key, answer);
    } catch (error) {
      failures.push(error);
    }
  });
  if (failures.length > 0) throw failures[0];
  return keys.map((key) => known.get(key) ?? new Uint8Array());
}
