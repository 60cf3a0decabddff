import { LRUCache } from "lru-cache";
import { BrainError } from "../platform/errors.ts";
import type { Embedder } from "../providers/provider.ts";
import type { WordVectors } from "../providers/word-vectors.ts";
import type { QueryVector } from "./probe.ts";
import type { Query } from "./query.ts";

/** Rejects when the service behind it is down. */
export type QueryEmbedder = (query: Query) => Promise<QueryVector>;

const PATIENCE_MS = 5000;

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
export function remoteQueryEmbedder(embedder: Embedder, patienceMs = PATIENCE_MS): QueryEmbedder {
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
      }, patienceMs);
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
