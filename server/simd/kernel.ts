import compiled from "./kernel.json" with { type: "json" };

/** The functions of kernel.wat. Arrays are passed by their `byteOffset` in the kernel's memory. */
interface Functions {
  addRow(sum: number, row: number, width: number, weight: number): void;
  dot(query: number, row: number, width: number): number;
  addVector(sum: number, vector: number, end: number): void;
  largest(vector: number, end: number): number;
  round(row: number, vector: number, end: number, factor: number): number;
  signs(bits: number, row: number, end: number): void;
  leastDistance(bits: number, mask: number, row: number, end: number, width: number): number;
}

// TypeScript declares WebAssembly only among the browser's types.
declare const WebAssembly: {
  Memory: new (limits: { initial: number }) => { buffer: ArrayBuffer };
  Module: new (code: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: Functions };
};

const PAGE_BYTES = 65_536;
const LANES = 16;

const program = new WebAssembly.Module(Buffer.from(compiled.base64, "base64"));

/** SIMD functions, and the memory that they work in. A page takes up room only once it is written to. */
export class Kernel {
  readonly functions: Functions;
  private readonly memory: ArrayBuffer;
  private used = 0;

  /** `capacity` is in bytes. */
  constructor(capacity: number) {
    const memory = new WebAssembly.Memory({ initial: Math.ceil(capacity / PAGE_BYTES) + 1 });
    this.functions = new WebAssembly.Instance(program, { host: { memory } }).exports;
    this.memory = memory.buffer;
  }

  bytes(length: number): Uint8Array {
    return new Uint8Array(this.memory, this.reserve(padded(length)), length);
  }

  floats(length: number): Float32Array {
    return new Float32Array(this.memory, this.reserve(padded(length) * Float32Array.BYTES_PER_ELEMENT), length);
  }

  private reserve(bytes: number): number {
    this.used += bytes;
    return this.used - bytes;
  }
}

export function padded(length: number): number {
  return Math.ceil(length / LANES) * LANES;
}
