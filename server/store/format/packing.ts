import { brotliCompressSync, brotliDecompressSync, constants } from "node:zlib";

/** On source code this is several times as fast as the fastest deflate, and about as small. */
const QUALITY = 1;
const LIKELY_RATIO = 7;

export function packText(text: string): Uint8Array {
  const params = { [constants.BROTLI_PARAM_QUALITY]: QUALITY, [constants.BROTLI_PARAM_SIZE_HINT]: text.length };
  // A copy, because zlib hands back a slice of a larger buffer, all of which would be sent between processes.
  return new Uint8Array(brotliCompressSync(text, { params, chunkSize: Math.max(1024, text.length >> 1) }));
}

export function unpackText(packed: ArrayBuffer): string {
  // Most texts then come in one piece, which is not copied.
  return brotliDecompressSync(packed, { chunkSize: Math.max(1024, LIKELY_RATIO * packed.byteLength) }).toString();
}
