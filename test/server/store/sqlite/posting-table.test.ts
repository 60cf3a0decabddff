import fc from "fast-check";
import { expect, test } from "vitest";
import { filePostingsOf } from "../../../../server/store/format/postings.ts";
import { isDamage } from "../../../../server/store/index/index-file.ts";
import { PostingTable } from "../../../../server/store/index/posting-table.ts";
import { Database } from "../../../../server/store/sqlite.ts";

function open() {
  const db = new Database(":memory:");
  const gone = new Set<number>();
  const table = new PostingTable(db, "word", { has: (id) => !gone.has(id) });
  const write = (id: number, hashesBySlot: number[][]) => {
    table.add(id, filePostingsOf(hashesBySlot));
    table.flush();
  };
  const read = (hashes: number[]) => {
    const lists = table.keys(hashes);
    expect(table.count(hashes)).toEqual(lists.map(({ length }) => length));
    expect(lists).toEqual(lists.map((keys) => keys.toSorted((a, b) => a - b)));
    return lists
      .flatMap((keys, at) => keys.map((key) => `${hashes[at]} ${Math.floor(key / 2 ** 16)} ${key % 2 ** 16}`))
      .sort();
  };
  const segments = () => db.all("SELECT id FROM word_segments").length;
  return { db, gone, table, write, read, segments };
}

test("holds what was written and not removed, through any writes and merges", () => {
  const hashes = [0, 1, -1, 2 ** 31 - 1, -(2 ** 31), 77_777, 2048];
  const id = fc.constantFrom(1, 2, 3, 200, 70_000, 2 ** 29);
  const step = fc.oneof(
    {
      weight: 6,
      arbitrary: fc.record({ id, slots: fc.array(fc.subarray(hashes), { maxLength: 200, size: "medium" }) }),
    },
    { weight: 1, arbitrary: fc.record({ removed: id }) },
    { weight: 1, arbitrary: fc.constantFrom("due", "all") },
  );
  const property = fc.property(fc.array(step, { maxLength: 40, size: "max" }), (steps) => {
    const { gone, table, write, read } = open();
    const written: [number, number, number][] = [];
    for (const each of steps) {
      if (typeof each === "string") [...table.merge(each)];
      else if ("removed" in each) gone.add(each.removed);
      else {
        write(each.id, each.slots);
        for (const [slot, own] of each.slots.entries()) for (const hash of own) written.push([hash, each.id, slot]);
      }
    }
    const expected = written.filter(([, id]) => !gone.has(id)).map((posting) => posting.join(" "));
    expect(read([...hashes, 5])).toEqual(expected.sort());
  });
  fc.assert(property, { seed: 1, numRuns: 60 });
});

test("is whole after each step of a long merge, and after one that was never finished", () => {
  const { table, write, read, segments } = open();
  const hashOf = (number: number) => Math.imul(number, 0x9e3779b1);
  const words = Array.from({ length: 50_000 }, (_, number) => hashOf(number));
  for (let id = 1; id <= 20; id++) write(id, [words]);
  const sample = words.filter((_, number) => number % 500 === 0);
  const before = read(sample);
  expect(before).toHaveLength(2000);

  table.merge("all").next();
  expect(segments()).toBe(21);
  expect(read(sample)).toEqual(before);
  let steps = 0;
  for (const _ of table.merge("all")) {
    write(100 + steps++, [[hashOf(1)]]);
    expect(read(sample)).toEqual(before);
  }
  expect(steps).toBeGreaterThan(2);
  expect(segments()).toBe(1 + steps);
  expect(read([hashOf(1)])).toHaveLength(20 + steps);
});

test("a long run of edits leaves few segments, and little of the versions that have gone", () => {
  const { db, gone, table, write, read, segments } = open();
  for (let id = 1; id <= 1000; id++) {
    gone.add(id - 1);
    write(id, [[1, 2, 3]]);
    [...table.merge("due")];
  }
  expect(segments()).toBeLessThanOrEqual(16);
  expect(db.first("SELECT sum(size) AS size FROM word_segments").size).toBeLessThanOrEqual(48);
  expect(read([2])).toEqual(["2 1000 0"]);
});

test("a block that was cut short counts as damage", () => {
  const { db, write, read } = open();
  write(1, [[1], [1]]);
  db.exec("UPDATE word_blocks SET bytes = substr(bytes, 1, 6)");
  expect(() => read([1])).toThrow(expect.toSatisfy(isDamage));
});
