import { hash } from "node:crypto";
import { appendFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { breaks, Facts } from "./surface/facts.ts";
import { observe } from "./surface/scenario.ts";

const pathOf = (name: string) => join(import.meta.dirname, `../fixtures/surface/${name}.tsv`);
const textOf = (name: string) => readFileSync(pathOf(name), "utf8").replaceAll("\r\n", "\n");
const released = Facts.parse(textOf("released"));
const recorded = Facts.parse(textOf("released") + textOf("added"));

let seen: Facts;
beforeAll(async () => {
  seen = await observe(join(import.meta.dirname, "../.."));
}, 900_000);

test("the record of the first release is as it was taken", () => {
  expect(hash("sha256", textOf("released"))).toBe("951bcb9b535562496360f62effbc64af8d6b755a65931e0ecd1153f49d14d664");
});

test("all that is recorded still holds", () => {
  expect(breaks(recorded, seen)).toEqual([]);

  if (import.meta.env.MODE !== "record") return;
  const known = new Set(recorded.lines());
  for (const line of seen.lines()) if (!known.has(line)) appendFileSync(pathOf("added"), `${line}\n`);
});

test("the scenario uses every released command, flag and tool argument, so that none has to stay listed", () => {
  const listed = released.all().filter(([subject, property]) => property === "listed" && !subject.endsWith("[]"));
  expect(listed.length).toBeGreaterThan(400);
  expect(listed.filter(([subject]) => seen.get(subject, "used").length === 0)).toEqual([]);
});

test("a field that is taken out of a real reply is a break", () => {
  const without = Facts.parse(
    seen
      .lines()
      .filter((line) => !line.startsWith("POST /query 200\tfield .results[].source\t"))
      .join("\n"),
  );
  expect(breaks(released, without)).toContain("POST /query 200: field .results[].source was string, and is gone");
});

function factsOf(reply: object, schema?: object, isRequired = false): Facts {
  const facts = new Facts();
  facts.addShape("reply", reply);
  if (schema) facts.addArgument("limit", schema, isRequired);
  return facts;
}

const REPLY = { rows: [{ line: 1, note: null }] };
const LIMIT = { type: "integer", enum: [1, 2], maximum: 50, default: 1 };

test.each([
  ["a field is removed", factsOf({ rows: [{ line: 1 }] }, LIMIT), "field .rows[].note was null, and is gone"],
  ["a field changes type", factsOf({ rows: [{ line: "1", note: null }] }, LIMIT), "was number, and is string"],
  ["a default changes", factsOf(REPLY, { ...LIMIT, default: 2 }), "default was 1, and is 2"],
  ["a limit is lowered", factsOf(REPLY, { ...LIMIT, maximum: 49 }), "at most was 50, and is 49"],
  ["a limit is added", factsOf(REPLY, { ...LIMIT, minimum: 1 }), "at least was -Infinity, and is 1"],
  ["a value is dropped", factsOf(REPLY, { ...LIMIT, enum: [1] }), "allows was 2, and is 1"],
  ["an argument becomes required", factsOf(REPLY, LIMIT, true), "optional was true, and is gone"],
  ["an argument is neither listed nor shown to work", factsOf(REPLY), "listed was true, and is gone"],
])("it is a break when %s", (_, now, message) => {
  expect(breaks(factsOf(REPLY, LIMIT), now).join("\n")).toContain(message);
});

test("adding, widening, and hiding a name that still works are no break", () => {
  const wider = factsOf({ rows: [{ line: 1, note: "A", column: 2 }] }, { type: "number", maximum: 99, default: 1 });
  expect(breaks(factsOf(REPLY, LIMIT), wider)).toEqual([]);
  const hidden = factsOf(REPLY);
  hidden.add("limit", "used", true);
  expect(breaks(factsOf(REPLY, LIMIT), hidden)).toEqual([]);
});
