// A block is a run of lists in the order of their hashes. A list is its hash (4 bytes), the length of the rest (a varint),
// then varints: an odd one moves on by half as many files and is followed by a slot, and an even one moves on by slots.

export interface Block {
  /** Of its first list, unsigned. */
  firstHash: number;
  bytes: Uint8Array;
}

/** A lookup reads a whole block, and two of these fill a page. */
const BLOCK_BYTES = 3900;
const LONGEST_HEADER = 9;
const LONGEST_POSTING = 8;
/** Postings are kept as three words: hash, file and slot. */
const WORDS = 3;
const RADIX_BITS = 11;
/** An error with this code has the index rebuilt. */
const DAMAGE = { code: "SQLITE_CORRUPT" };

/** Gathers postings, and packs them into blocks. */
export class PostingBuffer {
  length = 0;
  private words = new Uint32Array(1024 * WORDS);

  add(hash: number, fileId: number, slot: number): void {
    const at = WORDS * this.length++;
    if (at === this.words.length) {
      const larger = new Uint32Array(2 * at);
      larger.set(this.words);
      this.words = larger;
    }
    this.words[at] = hash;
    this.words[at + 1] = fileId;
    this.words[at + 2] = slot;
  }

  /** Empties the buffer. Each list keeps the order in which its postings were added. */
  takeBlocks(): Block[] {
    const words = sortedByHash(this.words.subarray(0, WORDS * this.length));
    const writer = new BlockWriter(this.length * (LONGEST_HEADER + LONGEST_POSTING));
    this.length = 0;
    for (let start = 0, end = 0; start < words.length; start = end) {
      while (end < words.length && words[end] === words[start]) end += WORDS;
      writer.addList(words, start, end);
    }
    return writer.finish();
  }
}

/** Goes through a block's lists, and through the postings of those that are wanted. */
export class BlockReader {
  /** Of the current list, unsigned. */
  hash = 0;
  /** Of the current posting. */
  fileId = 0;
  slot = 0;
  private readonly bytes: Uint8Array;
  private readonly view: DataView;
  private listStart = 0;
  private listEnd = 0;
  private at = 0;

  constructor(block: ArrayBuffer) {
    this.bytes = new Uint8Array(block);
    this.view = new DataView(block);
  }

  nextList(): boolean {
    const { listEnd: start, bytes } = this;
    if (start === bytes.length) return false;
    this.at = start + 4;
    const end = this.varint() + this.at;
    if (end < this.at || end > bytes.length) throw Object.assign(new Error("A list of postings is damaged."), DAMAGE);
    this.hash = this.view.getUint32(start, true);
    this.listStart = start;
    this.listEnd = end;
    this.fileId = 0;
    return true;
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

  /** The current list and those after it. */
  rest(): Block {
    return { firstHash: this.hash, bytes: this.bytes.subarray(this.listStart) };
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

class BlockWriter {
  private readonly blocks: Block[] = [];
  private readonly bytes: Uint8Array;
  private readonly view: DataView;
  private blockStart = 0;
  private at = 0;

  constructor(capacity: number) {
    this.bytes = new Uint8Array(capacity);
    this.view = new DataView(this.bytes.buffer);
  }

  addList(words: Uint32Array, start: number, end: number): void {
    const listStart = this.at;
    this.view.setUint32(listStart, words[start] ?? 0, true);
    // Most lists are short enough for one byte to tell their length. The others are moved.
    const bodyStart = listStart + 5;
    this.at = bodyStart;
    this.putPostings(words, start, end);
    const length = this.at - bodyStart;
    const extra = length < 0x80 ? 0 : Math.floor((31 - Math.clz32(length)) / 7);
    if (extra > 0) this.bytes.copyWithin(bodyStart + extra, bodyStart, this.at);
    this.at = listStart + 4;
    this.put(length);
    this.at += length;
    if (this.at - this.blockStart > BLOCK_BYTES) this.endBlock(listStart);
  }

  finish(): Block[] {
    this.endBlock(this.at);
    return this.blocks;
  }

  private putPostings(words: Uint32Array, start: number, end: number): void {
    for (let at = start, lastFile = 0, lastSlot = Number.MAX_SAFE_INTEGER; at < end; at += WORDS) {
      const fileId = words[at + 1] ?? 0;
      const slot = words[at + 2] ?? 0;
      if (fileId === lastFile && slot >= lastSlot) this.put((slot - lastSlot) << 1);
      else {
        this.put((toZigzag(fileId - lastFile) << 1) | 1);
        this.put(slot);
      }
      lastFile = fileId;
      lastSlot = slot;
    }
  }

  private put(value: number): void {
    let rest = value;
    for (; rest >>> 7 !== 0; rest >>>= 7) this.bytes[this.at++] = rest | 0x80;
    this.bytes[this.at++] = rest;
  }

  private endBlock(end: number): void {
    const { blockStart: start } = this;
    if (end === start) return;
    this.blocks.push({ firstHash: this.view.getUint32(start, true), bytes: this.bytes.subarray(start, end) });
    this.blockStart = end;
  }
}

/** A file's postings may be added to later, so a list can step back to an earlier file. */
function toZigzag(step: number): number {
  return (step << 1) ^ (step >> 31);
}

function fromZigzag(value: number): number {
  return (value >>> 1) ^ -(value & 1);
}

/** A stable radix sort, several times as fast as the built-in one. It overwrites its input. */
function sortedByHash(words: Uint32Array): Uint32Array {
  let [from, to]: [Uint32Array, Uint32Array] = [words, new Uint32Array(words.length)];
  for (let shift = 0; shift < 32; shift += RADIX_BITS) {
    distribute(from, to, shift);
    [from, to] = [to, from];
  }
  return from;
}

function distribute(from: Uint32Array, to: Uint32Array, shift: number): void {
  const mask = (1 << RADIX_BITS) - 1;
  const places = new Int32Array(mask + 2);
  for (let at = 0; at < from.length; at += WORDS) {
    const after = (((from[at] ?? 0) >>> shift) & mask) + 1;
    places[after] = (places[after] ?? 0) + WORDS;
  }
  for (let digit = 1; digit <= mask; digit++) places[digit] = (places[digit] ?? 0) + (places[digit - 1] ?? 0);
  for (let at = 0; at < from.length; at += WORDS) {
    const digit = ((from[at] ?? 0) >>> shift) & mask;
    const place = places[digit] ?? 0;
    places[digit] = place + WORDS;
    to[place] = from[at] ?? 0;
    to[place + 1] = from[at + 1] ?? 0;
    to[place + 2] = from[at + 2] ?? 0;
  }
}
