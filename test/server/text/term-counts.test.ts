import fc from "fast-check";
import { expect, test } from "vitest";
import { hashText } from "../../../server/text/hash.ts";
import { countTerms } from "../../../server/text/term-counts.ts";
import { tokenise } from "../../../server/text/tokens.ts";

function countPlainly(text: string) {
  const counts = new Map<string, number>();
  for (const term of tokenise(text)) counts.set(term, (counts.get(term) ?? 0) + 1);
  return { terms: [...counts.keys()], hashes: [...counts.keys()].map(hashText), counts: [...counts.values()] };
}

test("counts what the tokeniser gives, for any text", () => {
  const pieces = fc.constantFrom(..."ab cC+#_1.\n\0é\u0301—数据😀", "maxRetries", "c++", "aB".repeat(20), "\ud800");
  const property = fc.property(fc.string({ unit: pieces, maxLength: 60 }), (text) => {
    expect(countTerms(text)).toEqual(countPlainly(text));
  });
  fc.assert(property, { seed: 1, numRuns: 3000 });
});

test("stays right past more words than it remembers", () => {
  for (let round = 0; round < 4; round++) {
    const text = Array.from({ length: 40_000 }, (_, word) => `${round}x${word.toString(36)} common`).join(" ");
    expect(JSON.stringify(countTerms(text))).toBe(JSON.stringify(countPlainly(text)));
  }
});
