import fc from "fast-check";
import { expect, test } from "vitest";
import { globMatcher } from "../../../server/store/search-filter.ts";

test.each([
  ["*.py", ["a.py", "src/.b.py"], ["a.pyc", "apy"]],
  ["src", ["src", "src/a/b.ts"], ["src2/a.ts", "lib/src/a.ts"]],
  ["src/**/*.ts", ["src/a.ts", "src/a/b/c.ts"], ["srca.ts", "lib/a.ts"]],
  ["**/test/**", ["test/a", "a/b/test/c"], ["attest/a"]],
  ["a?c", ["abc", "a😀c"], ["a/c", "ac"]],
  ["*.{js,c{,pp}}", ["a.js", "a.c", "a.cpp"], ["a.cp", "a."]],
  ["v[0-9][!a-c]", ["v1d"], ["v1b", "vxd", "v1/"]],
  ["v[[:digit:]]", ["v1"], ["vd"]],
  ["app/[id]/(shop)/*", ["app/[id]/(shop)/page.tsx", "app/i/(shop)/page.tsx"], ["app/[id]/shop/page.tsx"]],
  ["a\\*", ["a*"], ["ab"]],
  ["{a}*{b,[z-a]", ["{a}x{b,[z-a]"], ["axb"]],
])("%s", (glob, matched, unmatched) => {
  expect([...matched, ...unmatched].filter(globMatcher([glob]))).toEqual(matched);
});

test.each([`${"*a".repeat(40)}*b?`, `${"{a,a}".repeat(100)}?b`, "(a+)+b", "{a,".repeat(100_000), "[".repeat(1e6)])(
  "glob %# does not backtrack or overflow the stack",
  (glob) => expect(globMatcher([glob])(`${"a".repeat(200)}b`)).toBe(false),
);

test("any text is a glob that matches itself", () => {
  const text = fc.string({ unit: fc.constantFrom(..."ab*?[]{},!^-\\/():😀") });
  const property = fc.property(text, (glob) => globMatcher([`a${glob}a`])(`a${glob}a`));
  fc.assert(property, { seed: 1, numRuns: 2000 });
});
