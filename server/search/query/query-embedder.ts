import { LRUCache } from "lru-cache";
import { BrainError } from "../../platform/errors.ts";
import type { Embedder } from "../../providers/provider.ts";
import type { WordVectors } from "../../providers/word-vectors.ts";

/** As much of a query as is embedded: its text for a remote model, and its terms for the built-in one. */
export interface Gist {
  text: string;
  terms: string[];
}

export interface QueryVector {
  values: Float32Array;
  /** Maps a cosine to the 0–1 scale of `similarity_threshold`. */
  calibrate(cosine: number): number;
}

/** Rejects when the service behind it is down. */
export type QueryEmbedder = (gist: Gist) => Promise<QueryVector>;

/** Long enough for a loaded model on a slow machine. */
const EMBED_WAIT_MS = 5000;

export function builtInQueryEmbedder(wordVectors: WordVectors): QueryEmbedder {
  return async ({ terms }) => ({
    values: wordVectors.embedQuery(terms),
    calibrate: (cosine) => wordVectors.calibrate(cosine),
  });
}

/**
 * A search waits only so long for its vector. The request goes on, because Ollama stops loading a model when its
 * caller leaves, and until it has ended other searches do not wait at all.
 */
export function remoteQueryEmbedder(embedder: Embedder, waitMs = EMBED_WAIT_MS): QueryEmbedder {
  const recent = new LRUCache<string, Float32Array>({
    max: 200,
    fetchMethod: (text) => embedder.embedQuery(text),
    ignoreFetchAbort: true,
  });
  const tooSlow = (): Error => new BrainError("unavailable", `${embedder.id} is slow to answer. Try again shortly.`);
  let overdue = 0;

  const fetchInTime = (text: string): Promise<Float32Array> =>
    new Promise((resolve, reject) => {
      let isLate = false;
      const timer = setTimeout(() => {
        isLate = true;
        overdue++;
        reject(tooSlow());
      }, waitMs);
      void recent
        .forceFetch(text)
        .then(resolve, reject)
        .finally(() => {
          clearTimeout(timer);
          if (isLate) overdue--;
        });
    });

  return async ({ text }) => {
    const values = overdue > 0 ? recent.get(text) : await fetchInTime(text);
    if (!values) throw tooSlow();
    return { values, calibrate: (cosine) => embedder.calibrate(cosine) };
  };
}
