import fc from "fast-check";
import { expect, it } from "vitest";
import { type Entry, formatAnnotations, parseAnnotations } from "../../../../server/memory/notes/annotations-format.ts";
import { mergeEntries, syncedAs } from "../../../../server/memory/notes/merge.ts";
import { isLive, newNote, reworded } from "../../../../server/memory/notes/note.ts";
import { BrainError } from "../../../../server/platform/errors.ts";

const entryOf = (text: string): Entry => ({ kind: "file", path: "a.ts", symbol: null, text, fingerprint: null });

// "" is no note.
it.each([
  ["base", "base", "theirs", "theirs"],
  ["base", "ours", "base", "ours"],
  ["base", "same", "same", "same"],
  ["base", "ours", "theirs", "ours\ntheirs"],
  ["base", "not thread-safe", "thread-safe", "not thread-safe\nthread-safe"],
  ["base", "ours", "ours\ntheirs", "ours\ntheirs"],
  ["base", "base", "", ""],
  ["base", "", "base", ""],
  ["base", "", "", ""],
  ["base", "ours", "", "ours"],
  ["base", "", "theirs", "theirs"],
  ["", "ours", "theirs", "ours\ntheirs"],
  ["", "ours", "", "ours"],
])("merges base %j, ours %j and theirs %j into %j, once and for all", (base, ours, theirs, merged) => {
  const written = newNote("file", base || ours, null, { path: "a.ts", symbol: null, origin: null, sighting: null });
  const note = { ...reworded(written, ours), synced: base ? syncedAs(entryOf(base)) : null };
  const entries = theirs ? [entryOf(theirs)] : [];
  const [result = note, ...others] = mergeEntries([note], entries, false);
  expect([isLive(result) ? result.text : "", others]).toEqual([merged, []]);
  expect(mergeEntries([result], entries, false)).toEqual([]);
});

it("reads back any text that it writes", () => {
  const path = fc.constantFrom("a.ts", "__proto__", "1", 'say "a".md', "合約/a b.py");
  fc.assert(
    fc.property(path, fc.string({ unit: "binary", minLength: 1 }), (path, text) => {
      const entries = [{ ...entryOf(text.normalize()), path }];
      const written = formatAnnotations({ entries, others: {}, lineEnding: "\r\n" });
      expect(parseAnnotations(Buffer.from(written), "file").entries).toEqual(entries);
    }),
    { seed: 1 },
  );
});

it("reads any JSON, or says what is wrong with it", () => {
  const section = fc.constantFrom("file_definitions", "file_marks", "symbol_definitions", "fingerprints", "other");
  const document = fc.dictionary(section, fc.oneof(fc.jsonValue(), fc.dictionary(fc.string(), fc.jsonValue())));
  const outcomeOf = (text: string): unknown => {
    try {
      return parseAnnotations(Buffer.from(text), "file").entries.every((entry) => entry.text !== "");
    } catch (error) {
      return error instanceof BrainError || error;
    }
  };
  const texts = fc.oneof(
    document.map((value) => JSON.stringify(value)),
    fc.string({ unit: "binary" }),
  );
  fc.assert(
    fc.property(texts, (text) => outcomeOf(text) === true),
    { seed: 1, numRuns: 500 },
  );
});
