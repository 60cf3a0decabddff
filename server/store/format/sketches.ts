import { signsOf } from "../../simd/vectors.ts";
import type { FileVectors } from "./file-vectors.ts";

/**
 * A sketch keeps only the sign of each number of a file's vectors, eight to a byte.
 * All sketches fit in memory, and scanning them picks the few files whose full vectors are worth reading.
 */
export function sketchOf(vectors: FileVectors): Uint8Array {
  const rows = vectors.retrievalRows();
  const width = Math.ceil(vectors.dimensions / 8);
  const sketch = new Uint8Array(rows.length * width);
  for (const [position, row] of rows.entries()) sketch.set(signsOf(row), position * width);
  return sketch;
}

/** Returns a function that gives the best match between the query and any row of a sketch. */
export function sketchScorer(query: Float32Array): (sketch: Uint8Array) => number {
  const width = Math.ceil(query.length / 8);
  const table = dotProductTable(query, width);
  return (sketch) => {
    let best = Number.NEGATIVE_INFINITY;
    for (let start = 0; start < sketch.length; start += width) {
      let sum = 0;
      for (let byte = 0; byte < width; byte++) sum += table[(byte << 8) | (sketch[start + byte] ?? 0)] ?? 0;
      if (sum > best) best = sum;
    }
    return best;
  };
}

/** For each byte of a row and each of its 256 values, the sum of the query's numbers whose bits are set. */
function dotProductTable(query: Float32Array, width: number): Int32Array {
  const table = new Int32Array(width << 8);
  for (let byte = 0; byte < width; byte++) {
    const base = byte << 8;
    for (let bit = 0; bit < 8; bit++) {
      const number = Math.round((query[byte * 8 + bit] ?? 0) * 0x10000);
      for (let lower = base; lower < base + (1 << bit); lower++)
        table[lower + (1 << bit)] = (table[lower] ?? 0) + number;
    }
  }
  return table;
}

/** For a match far faster and rougher than `sketchScorer`: the query's own signs, and the stronger half of its axes. */
export function roughQuery(query: Float32Array): { signs: Uint8Array; strong: Uint8Array } {
  const width = Math.ceil(query.length / 8);
  const signs = new Uint8Array(width);
  const strong = new Uint8Array(width);
  const median = query.map(Math.abs).sort()[query.length >> 1] ?? 0;
  query.forEach((value, axis) => {
    signs[axis >> 3] = (signs[axis >> 3] ?? 0) | (Number(value > 0) << (axis & 7));
    strong[axis >> 3] = (strong[axis >> 3] ?? 0) | (Number(Math.abs(value) >= median) << (axis & 7));
  });
  return { signs, strong };
}
