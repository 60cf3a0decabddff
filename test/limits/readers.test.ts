import { mkdirSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { configPathOf, loadConfiguration, SETTING_NAMES } from "../../server/config/config.ts";
import { formatAnnotations, parseAnnotations } from "../../server/memory/notes/annotations-format.ts";
import { BrainError } from "../../server/platform/errors.ts";
import { tokenise } from "../../server/text/tokens.ts";
import { anyJson, awkwardText, runs } from "../support/fuzz.ts";
import { ANNOTATIONS, functionText, openMemory } from "../support/memory.ts";
import { createFolder, createRepository } from "../support/repository.ts";

const nested = (key: string) => `{"${key}": ${"[".repeat(100_000)}${"]".repeat(100_000)}}`;

/** A JSON file, the same cut short or with a byte changed, or any bytes at all. */
function savedForms(documents: fc.Arbitrary<unknown>): fc.Arbitrary<Uint8Array> {
  const whole = documents.map((document) => Buffer.from(JSON.stringify(document)));
  const cut = fc.tuple(whole, fc.nat()).map(([bytes, at]) => bytes.subarray(0, at % bytes.length));
  const changed = fc
    .tuple(whole, fc.nat(), fc.nat(255))
    .map(([bytes, at, byte]) => bytes.with(at % bytes.length, byte));
  return fc.oneof({ arbitrary: whole, weight: 4 }, cut, changed, fc.uint8Array());
}

function unlessRefused<Result>(read: () => Result): Result | undefined {
  try {
    return read();
  } catch (error) {
    if (!(error instanceof BrainError)) throw error;
    expect(error.message).toContain(".json");
  }
}

test("the tokeniser makes terms that are safe to store from any text", () => {
  const property = fc.property(fc.array(awkwardText, { maxLength: 3 }), (texts) =>
    tokenise(texts.join("")).every((term) => /^[^\s"\0]{1,200}$/u.test(term) && term.isWellFormed()),
  );
  fc.assert(property, runs(300));
});

test("any config.json gives settings, or a refusal that names the file", () => {
  const root = createFolder();
  mkdirSync(dirname(configPathOf(root)), { recursive: true });
  const documents = fc.dictionary(fc.oneof(fc.constantFrom(...SETTING_NAMES), awkwardText), anyJson, { maxKeys: 2 });
  const property = fc.property(savedForms(documents), (bytes) => {
    writeFileSync(configPathOf(root), bytes);
    unlessRefused(() => expect(loadConfiguration(root).settings.chunk_size).toBeGreaterThanOrEqual(128));
  });
  fc.assert(property, { ...runs(500), examples: [[Buffer.from(nested("exclude_patterns"))]] });
});

const key = fc.oneof(
  fc.constantFrom("a.ts", "a.ts::total"),
  awkwardText.map((name) => `a.ts::${name}`),
  awkwardText.map((path) => `${path}::total`),
);
const entries = fc.dictionary(key, fc.oneof({ arbitrary: awkwardText, weight: 9 }, anyJson), { maxKeys: 3 });
const sections = fc.constantFrom("file_definitions", "file_marks", "symbol_definitions", "fingerprints", "other");
const annotationFiles = savedForms(fc.dictionary(sections, entries));

test("annotations.json may hold millions of escapes, but not nest without end", () => {
  const read = (text: string) => parseAnnotations(Buffer.from(text), ANNOTATIONS);
  expect(read(JSON.stringify({ other: "\n".repeat(6e6) })).others.other).toHaveLength(6e6);
  expect(() => read(nested("other"))).toThrow("nests more than 64 levels");
});

test("any annotations.json is refused by name, or can be written and read again", () => {
  const property = fc.property(annotationFiles, (bytes) => {
    const read = unlessRefused(() => parseAnnotations(bytes, ANNOTATIONS));
    if (!read) return;
    const again = parseAnnotations(Buffer.from(formatAnnotations(read)), ANNOTATIONS);
    expect(again.entries).toHaveLength(read.entries.length);
  });
  fc.assert(property, runs(500));
});

test("no annotations.json makes loading, listing or saving fail inside", async () => {
  const repository = createRepository({ "a.ts": functionText("total") });
  const memory = openMemory(repository.root);
  const property = fc.asyncProperty(annotationFiles, async (bytes) => {
    repository.write(ANNOTATIONS, bytes);
    expect([200, 409]).toContain((await memory.call("POST", "/annotations/load")).status);
    await memory.ok("GET", "/notes");
    expect([200, 409]).toContain((await memory.call("POST", "/annotations/save")).status);
  });
  await fc.assert(property, { ...runs(100), endOnFailure: true });
});
