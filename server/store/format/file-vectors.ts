import { dotProducts, quantise, sumOf } from "../../simd/vectors.ts";

interface FileEmbedding {
  path: Float32Array;
  names: Float32Array;
  chunks: Float32Array[];
}

export interface Cosines {
  path: number;
  whole: number;
  chunks: Float32Array;
}

const HEADER_WORDS = 2;
const PATH_ROW = 0;
const NAMES_ROW = 1;
const WHOLE_ROW = 2;
const FIRST_CHUNK_ROW = 3;

/** The vectors of one file, a byte for each number: its path, its defined names, the mean of its chunks, each chunk. */
export class FileVectors {
  readonly dimensions: number;
  /** Turns a row of bytes back into a vector of length 1. */
  private readonly scales: Float32Array;
  private readonly values: Int8Array;

  constructor(readonly buffer: ArrayBuffer) {
    const [dimensions = 0, rows = 0] = new Uint32Array(buffer, 0, HEADER_WORDS);
    this.dimensions = dimensions;
    this.scales = new Float32Array(buffer, HEADER_WORDS * 4, rows);
    this.values = new Int8Array(buffer, (HEADER_WORDS + rows) * 4, rows * dimensions);
  }

  static encode({ path, names, chunks }: FileEmbedding): Uint8Array {
    const rows = [path, names, sumOf(chunks, path.length), ...chunks];
    const buffer = new ArrayBuffer((HEADER_WORDS + rows.length) * 4 + rows.length * path.length);
    new Uint32Array(buffer, 0, HEADER_WORDS).set([path.length, rows.length]);
    const vectors = new FileVectors(buffer);
    rows.forEach((vector, row) => {
      vectors.scales[row] = quantise(vector, vectors.row(row));
    });
    return new Uint8Array(buffer);
  }

  cosines(query: Float32Array): Cosines {
    const { scales } = this;
    const rows = dotProducts(query, this.values, this.dimensions);
    for (let row = 0; row < rows.length; row++) rows[row] = (rows[row] ?? 0) * (scales[row] ?? 0);
    return { path: rows[PATH_ROW] ?? 0, whole: rows[WHOLE_ROW] ?? 0, chunks: rows.subarray(FIRST_CHUNK_ROW) };
  }

  /** The rows that retrieval looks through, each with an arbitrary length: the names, the mean, then each chunk. */
  retrievalRows(): Int8Array[] {
    return Array.from({ length: this.scales.length - NAMES_ROW }, (_, position) => this.row(NAMES_ROW + position));
  }

  private row(row: number): Int8Array {
    return this.values.subarray(row * this.dimensions, (row + 1) * this.dimensions);
  }
}
