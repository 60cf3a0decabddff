// A block is a run of lists in the order of their hashes. A list is its hash (4 bytes), the length of the rest (a varint),
// then varints: an odd one moves on by half as many files and is followed by a slot, and an even one moves on by slots.

export interface Block {
  /** Of its first list, unsigned. */
  firstHash: number;
  bytes: Uint8Array;
}

/** Above every hash. */
export const END_OF_HASHES = 2 ** 32;

/** A lookup reads a whole block, and two of these fill a page. */
const BLOCK_BYTES = 3900;
/** A posting, or a list's header, takes fewer bytes than this. */
const LONGEST_ENTRY = 16;
/** An error with this code has the index rebuilt. */
const DAMAGE = { code: "SQLITE_CORRUPT" };

/** Goes through the lists of some blocks, and through the postings of those that are wanted. */
export class BlockReader {
  /** Of the current list, unsigned. */
  hash = END_OF_HASHES;
  /** Of the current posting. */
  fileId = 0;
  slot = 0;
  private bytes = new Uint8Array();
  private view = new DataView(this.bytes.buffer);
  private listStart = 0;
  private listEnd = 0;
  private at = 0;
  private blocksRead = 0;

  /** Starts at the first list. */
  constructor(private readonly blocks: ArrayBuffer[]) {
    this.nextList();
  }

  nextList(): void {
    if (this.listEnd === this.bytes.length && !this.nextBlock()) {
      this.hash = END_OF_HASHES;
      return;
    }
    this.listStart = this.listEnd;
    this.at = this.listStart + 4;
    this.listEnd = this.varint() + this.at;
    if (this.listEnd < this.at || this.listEnd > this.bytes.length) {
      throw Object.assign(new Error("A list of postings is damaged."), DAMAGE);
    }
    this.hash = this.view.getUint32(this.listStart, true);
    this.fileId = 0;
  }

  nextPosting(): boolean {
    if (this.at >= this.listEnd) return false;
    const step = this.varint();
    if ((step & 1) === 0) this.slot += step >>> 1;
    else {
      this.fileId += fromZigzag(step >>> 1);
      this.slot = this.varint();
    }
    return true;
  }

  /** The current list and the rest of its block. */
  rest(): Block {
    return { firstHash: this.hash, bytes: this.bytes.subarray(this.listStart) };
  }

  private nextBlock(): boolean {
    const block = this.blocks[this.blocksRead++];
    if (!block) return false;
    this.bytes = new Uint8Array(block);
    this.view = new DataView(block);
    this.listEnd = 0;
    return true;
  }

  private varint(): number {
    let byte = this.bytes[this.at++] ?? 0;
    let value = byte & 0x7f;
    for (let shift = 7; byte >= 0x80; shift += 7) {
      byte = this.bytes[this.at++] ?? 0;
      value |= (byte & 0x7f) << shift;
    }
    return value;
  }
}

/** Takes postings in the order of their hashes, and hands over each block as it fills. A block's bytes are then reused. */
export class BlockWriter {
  /** The number of postings so far. */
  count = 0;
  private bytes = new Uint8Array(4 * BLOCK_BYTES);
  private view = new DataView(this.bytes.buffer);
  private at = 0;
  /** Below 0 between lists. */
  private listStart = -1;
  private lastFile = 0;
  private lastSlot = 0;

  constructor(private readonly store: (block: Block) => void) {}

  /** `hash` is signed or not, and is the same until `endList`. */
  add(hash: number, fileId: number, slot: number): void {
    if (this.at + 2 * LONGEST_ENTRY > this.bytes.length) this.grow();
    const isFirst = this.listStart < 0;
    if (isFirst) {
      this.listStart = this.at;
      this.view.setInt32(this.at, hash | 0, true);
      // Most lists are short enough for one byte to tell their length. The others are moved.
      this.at += 5;
      this.lastFile = 0;
    }
    if (!isFirst && fileId === this.lastFile && slot >= this.lastSlot) this.put((slot - this.lastSlot) << 1);
    else {
      this.put((toZigzag(fileId - this.lastFile) << 1) | 1);
      this.put(slot);
    }
    this.lastFile = fileId;
    this.lastSlot = slot;
    this.count++;
  }

  endList(): void {
    const { listStart, at: end } = this;
    if (listStart < 0) return;
    const length = end - listStart - 5;
    const extra = length < 0x80 ? 0 : Math.floor((31 - Math.clz32(length)) / 7);
    if (extra > 0) this.bytes.copyWithin(listStart + 5 + extra, listStart + 5, end);
    this.at = listStart + 4;
    this.put(length);
    this.at = end + extra;
    this.listStart = -1;
    if (this.at > BLOCK_BYTES) this.storeUpTo(listStart);
  }

  finish(): void {
    this.endList();
    this.storeUpTo(this.at);
  }

  private storeUpTo(end: number): void {
    if (end === 0) return;
    this.store({ firstHash: this.view.getUint32(0, true), bytes: this.bytes.subarray(0, end) });
    this.bytes.copyWithin(0, end, this.at);
    this.at -= end;
  }

  private put(value: number): void {
    let rest = value;
    for (; rest >>> 7 !== 0; rest >>>= 7) this.bytes[this.at++] = rest | 0x80;
    this.bytes[this.at++] = rest;
  }

  private grow(): void {
    const larger = new Uint8Array(2 * this.bytes.length);
    larger.set(this.bytes);
    this.bytes = larger;
    this.view = new DataView(larger.buffer);
  }
}

/** A file's postings may be added to later, so a list can step back to an earlier file. */
function toZigzag(step: number): number {
  return (step << 1) ^ (step >> 31);
}

function fromZigzag(value: number): number {
  return (value >>> 1) ^ -(value & 1);
}
