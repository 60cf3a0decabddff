import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { BitTables } from "../../../server/simd/bit-tables.ts";
import { RowSum } from "../../../server/simd/row-sum.ts";
import { dotProducts, quantise, signsOf, sumOf } from "../../../server/simd/vectors.ts";
import { COMPILED_KERNEL_PATH, compileKernel } from "../../../tools/compile-kernel.ts";

const SEEDED = { seed: 1, numRuns: 60 };
const widths = fc.oneof(fc.integer({ min: 1, max: 40 }), fc.constantFrom(96, 256, 768, 3072));
const sum = (numbers: number[]) => numbers.reduce((total, number) => total + number, 0);

/** Small whole numbers keep floats exact. */
function numbersFrom(seed: number, count: number, most: number) {
  let state = seed;
  return Array.from({ length: count }, () => {
    state = (Math.imul(state, 1103515245) + 12345) >>> 0;
    return ((state >>> 16) % (2 * most + 1)) - most;
  });
}

test("kernel.json is kernel.wat, assembled", async () => {
  expect(readFileSync(COMPILED_KERNEL_PATH, "utf8"), "Run `npm run build:kernel`").toBe(await compileKernel());
});

test("dot products are right for any width, across blocks, and after a wider query", () => {
  const property = fc.property(widths, fc.integer({ min: 0, max: 90 }), fc.nat(), (width, count, seed) => {
    const [query, rows] = [numbersFrom(seed, width, 9), numbersFrom(seed + 1, width * count, 127)];
    const expected = Array.from({ length: count }, (_, row) =>
      sum(query.map((x, axis) => x * rows[row * width + axis])),
    );
    expect([...dotProducts(Float32Array.from(query), Int8Array.from(rows), width)]).toEqual(expected);
  });
  fc.assert(property, SEEDED);
});

test("a sum of rows is right for any width and any offset, and the next starts from zero", () => {
  const terms = fc.array(fc.tuple(fc.nat(100), fc.integer({ min: -5, max: 5 })));
  const property = fc.property(widths, terms, terms, (width, ...rounds) => {
    const bytes = numbersFrom(width, width + 100, 127);
    const rows = new RowSum(width, bytes.length);
    rows.bytes.set(bytes);
    for (const round of rounds) {
      for (const [start, weight] of round) rows.add(start, weight);
      const expected = Array.from({ length: width }, (_, axis) => sum(round.map(([at, by]) => by * bytes[at + axis])));
      expect([...rows.take()]).toEqual(expected);
    }
  });
  fc.assert(property, SEEDED);
});

test("a scan gives each table's least distance, after any replacements and deletions", () => {
  const changes = fc.array(fc.tuple(fc.nat(8), fc.nat(5), fc.nat()), { maxLength: 20 });
  const property = fc.property(widths, changes, fc.option(fc.uniqueArray(fc.nat(8))), (width, edits, only) => {
    const bytesOf = (seed: number, rows: number) => Uint8Array.from(numbersFrom(seed, rows * width, 127));
    const [tables, model] = [new BitTables(), new Map<number, Uint8Array>()];
    for (const [id, rows, seed] of edits) {
      for (const store of [tables, model]) rows === 0 ? store.delete(id) : store.set(id, bytesOf(seed, rows));
    }
    const [wanted, counted] = [bytesOf(1, 1), bytesOf(2, 1)];
    const distanceOf = (row: Uint8Array) =>
      sum([...wanted].map((byte, at) => ((byte ^ row[at]) & counted[at]).toString(2).replaceAll("0", "").length));
    const leastOf = (rows: Uint8Array) =>
      Math.min(...Array.from({ length: rows.length / width }, (_, row) => distanceOf(rows.subarray(row * width))));
    const expected = [...model].filter(([id]) => only?.includes(id) ?? true).map(([id, rows]) => [id, leastOf(rows)]);
    const { ids, distances } = tables.scan(wanted, counted, only && new Set(only));
    expect(new Map([...ids].map((id, position) => [id, distances[position]]))).toEqual(new Map(expected));
  });
  fc.assert(property, SEEDED);
});

test("tables survive moving to a larger memory", () => {
  const tables = new BitTables();
  for (let round = 0; round < 200; round++) tables.set(round % 50, new Uint8Array(64_000).fill(round));
  expect(tables.size).toBe(50);
  for (let id = 0; id < 50; id++) expect(new Set(tables.get(id))).toEqual(new Set([150 + id]));
});

test("sums, bytes and signs are right for any width, and after a wider vector", () => {
  const property = fc.property(widths, fc.nat(), (width, seed) => {
    const [first, second] = [numbersFrom(seed, width, 127).with(0, -127), numbersFrom(seed + 1, width, 9)];
    const vectors = [first, second].map((numbers) => Float32Array.from(numbers));
    expect([...sumOf(vectors, width)]).toEqual(first.map((x, axis) => x + second[axis]));

    const bytes = new Int8Array(width);
    const scale = quantise(
      vectors[0].map((x) => x / 64),
      bytes,
    );
    expect([...bytes]).toEqual(first);
    expect(scale * Math.hypot(...first)).toBeCloseTo(1);

    const bits = [...signsOf(bytes)].flatMap((byte) => Array.from({ length: 8 }, (_, bit) => (byte >> bit) & 1));
    expect(bits).toEqual(bits.map((_, axis) => Number(first[axis] > 0)));
    expect(bits).toHaveLength(8 * Math.ceil(width / 8));
  });
  fc.assert(property, SEEDED);
});
