/** Turns text into vectors of length 1 (or all zeros, for a text without words). */
export interface Embedder {
  /** Names the provider, the model and its version. Vectors made under different ids never mix. */
  readonly id: string;
  /** One request, with a vector for each text. Null stands for a text that the service refused; a service that is down rejects. */
  embedDocuments(texts: string[], signal?: AbortSignal): Promise<(Float32Array | null)[]>;
  embedQuery(text: string): Promise<Float32Array>;
  /** Maps a cosine to the 0–1 scale on which 0.7 keeps a relevant hit and drops nonsense. */
  calibrate(cosine: number): number;
}

export interface Summariser {
  readonly id: string;
  /** Null if the service refused this text; a service that is down rejects. */
  summarise(code: string, path: string, signal?: AbortSignal): Promise<string | null>;
}

/** Where one model's cosines lie. Models differ widely: unrelated texts score 0 under one and 0.7 under another. */
export interface CosineRange {
  /** Typical of unrelated texts. Maps to 0. */
  unrelated: number;
  /** The weakest match worth keeping. Maps to the default threshold. */
  relevant: number;
}

const DEFAULT_THRESHOLD = 0.7;

/** Two straight lines that meet at the default threshold, so the order of cosines is kept. */
export function calibrate(cosine: number, { unrelated, relevant }: CosineRange): number {
  const score =
    cosine < relevant
      ? (DEFAULT_THRESHOLD * (cosine - unrelated)) / (relevant - unrelated)
      : DEFAULT_THRESHOLD + ((1 - DEFAULT_THRESHOLD) * (cosine - relevant)) / (1 - relevant);
  return Math.min(1, Math.max(0, score));
}

/** Scales a vector, in place, to the given length. All zeros stay all zeros. */
export function scaleToLength(vector: Float32Array, length = 1): Float32Array {
  let squares = 0;
  for (let position = 0; position < vector.length; position++) squares += (vector[position] ?? 0) ** 2;
  const factor = squares > 0 ? length / Math.sqrt(squares) : 0;
  for (let position = 0; position < vector.length; position++) vector[position] = (vector[position] ?? 0) * factor;
  return vector;
}
