/** 32-bit FNV-1a over UTF-16 units, signed. Indexes and the word-vector table depend on its exact values. */
export function hashText(text: string): number {
  return hashSpan(text, 0, text.length);
}

/** The `hashText` of a part of a text. */
export function hashSpan(text: string, start: number, end: number): number {
  let hash = 0x811c9dc5 | 0;
  for (let position = start; position < end; position++) {
    hash = Math.imul(hash ^ text.charCodeAt(position), 0x01000193);
  }
  return hash;
}

/** Distinct terms by their `hashText`, and how often each occurs. */
export interface HashedTerms {
  hashes: number[];
  counts: number[];
}
