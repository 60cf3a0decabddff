import { Kernel, padded } from "./kernel.ts";

/** Well above any embedding model's. */
const MOST_DIMENSIONS = 65_536;
/** Rows are copied in by the block, which stays in the processor's cache. */
const BLOCK_BYTES = 65_536;

// Scratch space for the whole process: no call leaves anything in it that another reads.
const kernel = new Kernel(BLOCK_BYTES + 2 * MOST_DIMENSIONS * Float32Array.BYTES_PER_ELEMENT);
const floats = kernel.floats(MOST_DIMENSIONS);
const sum = kernel.floats(MOST_DIMENSIONS);
const block = kernel.bytes(BLOCK_BYTES);
const bits = new Uint8Array(sum.buffer, sum.byteOffset);

/** The dot product of a vector with each of some rows of `width` signed bytes. */
export function dotProducts(vector: Float32Array, rows: Int8Array, width: number): Float32Array {
  const { dot } = kernel.functions;
  const products = new Float32Array(width > 0 ? rows.length / width : 0);
  const rowsPerBlock = Math.floor(BLOCK_BYTES / width);
  floats.fill(0, 0, padded(width)).set(vector.subarray(0, width));
  for (let first = 0; first < products.length; first += rowsPerBlock) {
    const count = Math.min(rowsPerBlock, products.length - first);
    block.set(new Uint8Array(rows.buffer, rows.byteOffset + first * width, count * width));
    for (let row = 0; row < count; row++)
      products[first + row] = dot(floats.byteOffset, block.byteOffset + row * width, width);
  }
  return products;
}

export function sumOf(vectors: Float32Array[], dimensions: number): Float32Array {
  sum.fill(0, 0, padded(dimensions));
  for (const vector of vectors) kernel.functions.addVector(sum.byteOffset, floats.byteOffset, load(vector));
  return sum.slice(0, dimensions);
}

/** Fills `bytes` with the vector's direction, and returns the factor that gives them length 1. */
export function quantise(vector: Float32Array, bytes: Int8Array): number {
  const end = load(vector);
  const largest = kernel.functions.largest(floats.byteOffset, end);
  if (largest === 0) return 0;
  const squares = kernel.functions.round(block.byteOffset, floats.byteOffset, end, 127 / largest);
  bytes.set(block.subarray(0, bytes.length));
  return 1 / Math.sqrt(squares);
}

/** A bit for each number, eight to a byte: whether it is above 0. A view, valid until the next call of any function here. */
export function signsOf(row: Int8Array): Uint8Array {
  block.fill(0, row.length, padded(row.length)).set(row);
  kernel.functions.signs(bits.byteOffset, block.byteOffset, block.byteOffset + row.length);
  return bits.subarray(0, Math.ceil(row.length / 8));
}

/** Copies a vector into the kernel's memory, and returns where it ends there. */
function load(vector: Float32Array): number {
  const length = padded(vector.length);
  floats.set(vector);
  if (length > vector.length) floats.fill(0, vector.length, length);
  return floats.byteOffset + length * Float32Array.BYTES_PER_ELEMENT;
}
