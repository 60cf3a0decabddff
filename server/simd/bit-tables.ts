import { Kernel, padded } from "./kernel.ts";

/** In bytes: 65,536 dimensions. */
const WIDEST_ROW = 8192;
const LEAST_CAPACITY = 1024 * 1024;
const DELETED = -1;

/** Tables of rows of bits, by id. They lie side by side, because a scan of scattered ones mostly waits for memory. */
export class BitTables {
  private readonly placeOfId = new Map<number, number>();
  private idAt: number[] = [];
  /** Where the table at each place starts, then where the last one ends. */
  private starts = [0];
  private room = roomFor(0);

  get size(): number {
    return this.placeOfId.size;
  }

  has(id: number): boolean {
    return this.placeOfId.has(id);
  }

  /** A view, valid until the next `set`. Empty for an unknown id. */
  get(id: number): Uint8Array {
    const place = this.placeOfId.get(id);
    if (place === undefined) return new Uint8Array();
    return this.room.tables.subarray(this.starts[place], this.starts[place + 1]);
  }

  set(id: number, rows: Uint8Array): void {
    this.delete(id);
    if ((this.starts.at(-1) ?? 0) + rows.length > this.room.tables.length) this.move(rows.length);
    const start = this.starts.at(-1) ?? 0;
    this.room.tables.set(rows, start);
    this.placeOfId.set(id, this.idAt.length);
    this.idAt.push(id);
    this.starts.push(start + rows.length);
  }

  delete(id: number): void {
    const place = this.placeOfId.get(id);
    if (place !== undefined) this.idAt[place] = DELETED;
    this.placeOfId.delete(id);
  }

  clear(): void {
    this.placeOfId.clear();
    this.idAt = [];
    this.starts = [0];
  }

  /** For each table, or each of `only`: the fewest bits of those set in `counted` in which a row differs from `wanted`. */
  scan(wanted: Uint8Array, counted: Uint8Array, only: Set<number> | null): { ids: Int32Array; distances: Int32Array } {
    const { idAt, starts } = this;
    const { kernel, bits, mask, tables } = this.room;
    const { leastDistance } = kernel.functions;
    const width = wanted.length;
    bits.set(wanted);
    mask.fill(0, 0, padded(width)).set(counted);
    const bitsAt = bits.byteOffset;
    const maskAt = mask.byteOffset;
    const tablesAt = tables.byteOffset;
    const ids = new Int32Array(idAt.length);
    const distances = new Int32Array(idAt.length);
    let count = 0;
    for (let place = 0; place < idAt.length; place++) {
      const id = idAt[place] ?? DELETED;
      const start = tablesAt + (starts[place] ?? 0);
      const end = tablesAt + (starts[place + 1] ?? 0);
      if (id === DELETED || start === end || (only && !only.has(id))) continue;
      ids[count] = id;
      distances[count++] = leastDistance(bitsAt, maskAt, start, end, width);
    }
    return { ids: ids.subarray(0, count), distances: distances.subarray(0, count) };
  }

  /** To a memory twice as large as is needed, which also closes the gaps of deleted tables. */
  private move(extra: number): void {
    const kept = [...this.placeOfId.keys()].map((id) => ({ id, rows: this.get(id) }));
    this.room = roomFor(2 * kept.reduce((sum, { rows }) => sum + rows.length, extra));
    this.clear();
    for (const { id, rows } of kept) this.set(id, rows);
  }
}

function roomFor(bytes: number): { kernel: Kernel; bits: Uint8Array; mask: Uint8Array; tables: Uint8Array } {
  const capacity = Math.max(bytes, LEAST_CAPACITY);
  const kernel = new Kernel(2 * WIDEST_ROW + capacity);
  return { kernel, bits: kernel.bytes(WIDEST_ROW), mask: kernel.bytes(WIDEST_ROW), tables: kernel.bytes(capacity) };
}
