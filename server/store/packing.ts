import { brotliCompressSync, brotliDecompressSync, constants } from "node:zlib";

/** On source code this is several times as fast as the fastest deflate, and about as small. */
const QUALITY = 1;

export function packText(text: string): Uint8Array {
  const params = { [constants.BROTLI_PARAM_QUALITY]: QUALITY, [constants.BROTLI_PARAM_SIZE_HINT]: text.length };
  // A copy, because zlib hands back a slice of a larger buffer, all of which would be sent between processes.
  return new Uint8Array(brotliCompressSync(text, { params, chunkSize: Math.max(1024, text.length >> 1) }));
}

export function unpackText(packed: ArrayBuffer): string {
  return brotliDecompressSync(packed).toString();
}
