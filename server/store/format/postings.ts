/** What finds one file: pairs of a hash and a slot, which tells where in the file, or in what role, the hash occurs. */
export interface FilePostings {
  hashes: Int32Array;
  slots: Uint16Array;
}

/** Takes the hashes of each slot, in the order of the slots. */
export function filePostingsOf(hashesBySlot: readonly (readonly number[])[]): FilePostings {
  const length = hashesBySlot.reduce((sum, own) => sum + own.length, 0);
  const hashes = new Int32Array(length);
  const slots = new Uint16Array(length);
  let start = 0;
  for (const [slot, own] of hashesBySlot.entries()) {
    hashes.set(own, start);
    slots.fill(slot, start, start + own.length);
    start += own.length;
  }
  return { hashes, slots };
}
