import { expect, test } from "vitest";
import { splitAtCommas } from "../../../server/text/comma-list.ts";

test.each([
  [" a, b,, c ", ["a", "b", "c"]],
  ["*.{c,h},docs", ["*.{c,h}", "docs"]],
  ["add(int, f(a, b), int), sum", ["add(int, f(a, b), int)", "sum"]],
  ["a(, b", ["a(", "b"]],
  ["a, b), c", ["a", "b)", "c"]],
])("splits %s", (text, items) => {
  expect(splitAtCommas(text)).toEqual(items);
});
