import { expect, test } from "vitest";
import { DEFAULT_QUERY } from "../../../server/protocol/search.ts";
import { tokensIn } from "../../../server/render/budget.ts";
import { renderSearch } from "../../../server/render/search.ts";
import { indexedProject } from "../../support/project.ts";

test("hits on a class of 2,000 lines keep to a budget of 1,000 tokens, and say what is left out", async () => {
  const methods = Array.from({ length: 1000 }, (_, n) => `    def post_${n}(self):\n        return Ledger(${n})\n`);
  const { brain } = await indexedProject({ "ledger.py": `class Ledger:\n${methods.join("")}` });
  const reply = await brain.project.query({ ...DEFAULT_QUERY, query: "Ledger", top_k: 50 });
  const text = renderSearch(reply, { query: "Ledger", full: true, budget: 1000 });
  expect(tokensIn(text)).toBeLessThanOrEqual(1000);
  expect(text).toMatch(/ledger\.py:1 .*left out: raise the budget$/s);
});

test.each([false, true])("no hits in a partial index are not blamed on the words (for a tool: %s)", async (forTool) => {
  const { brain } = await indexedProject({ "ledger.py": "class Ledger: pass\n" });
  const reply = await brain.project.query({ ...DEFAULT_QUERY, query: "zebra", mode: "bm25" });
  const options = { query: "zebra", forTool };
  expect(renderSearch(reply, options)).toMatch(/^No matching documents found for "zebra"\.\nTry other words/);
  expect(renderSearch({ ...reply, partial: true, progress_percent: 40 }, options)).toBe(
    'No results yet for "zebra": indexing is unfinished.\nPartial answer: indexing is 40% done. Ask again shortly.',
  );
});
