import { expect, test } from "vitest";
import { tokensIn } from "../../../server/render/budget.ts";
import { renderChunks, renderGrep, renderPeek, renderStructure } from "../../../server/render/files.ts";
import { renderImpact, renderImpactMermaid } from "../../../server/render/impact.ts";
import { renderMap } from "../../../server/render/map.ts";
import {
  renderImplementation,
  renderOverview,
  renderSymbols,
  renderVariables,
} from "../../../server/render/symbols.ts";
import { renderCallees, renderCallers, renderTests } from "../../../server/render/uses.ts";
import { explore, SHOP } from "../../support/navigation.ts";

const repeated = (count: number, line: (index: number) => string) =>
  Array.from({ length: count }, (_, index) => line(index)).join("");

const LEDGER = `import { round } from "./money/round.ts";
${repeated(40, (index) => `// 合約 remark ${index}\n`)}export class Ledger {
${repeated(600, (index) => `  entry${index}(): number {\n    return round(${index}); // \u001b[2J\n  }\n`)}}
`;

test("every answer keeps any budget, is safe for a terminal, and says when it is partial", async () => {
  const { get, post } = await explore({ ...SHOP, "src/ledger.ts": LEDGER });
  await post("/symbols/define", { symbol: "round", definition: `Two decimals \u001b[2J${"😀".repeat(500)}` });
  const file = "src/ledger.ts";
  const answers = [
    [renderStructure, "/structure", { detail: 3 }],
    [renderPeek, "/peek", { file, end: 2000 }],
    [renderGrep, "/grep", { pattern: "round" }],
    [renderChunks, "/chunk_indices", { file, size: 300 }],
    [renderSymbols, "/symbols", { limit: 700 }],
    [renderImplementation, "/symbols/implementation", { symbol: "Ledger" }],
    [renderOverview, "/symbols/overview", { symbol: "Ledger" }],
    [renderOverview, "/symbols/overview", { symbol: "round" }],
    [renderVariables, "/symbols/variables", { function: "total" }],
    [renderCallers, "/symbols/callers", { symbol: "round" }],
    [renderCallees, "/symbols/callees", { symbol: "total" }],
    [renderTests, "/symbols/tests", { symbol: "total" }],
    [renderImpact, "/impact", { symbol: "round" }],
    [renderImpactMermaid, "/impact", { symbol: "round" }],
    [renderMap, "/map", {}],
  ] as const;
  for (const [render, path, query] of answers) {
    const reply = await get(path, query);
    for (const budget of [1, 12, 40, 97, 333, 1000, 2500]) {
      expect(tokensIn(render(reply, { budget, colour: true })), `${path} ${budget}`).toBeLessThanOrEqual(budget);
    }
    expect(render(reply)).not.toContain("\u001b");
    expect(render({ ...reply, partial: true, progress_percent: 40 })).toContain("40% done");
  }

  const source = renderImplementation(await get("/symbols/implementation", { symbol: "Ledger" }), { budget: 300 });
  const [, shown, next] = /(\d+) .*\n… \d+ more lines: brain peek src\/ledger.ts:(\d+)-1843$/.exec(source) ?? [];
  expect(source).toContain("42 export class Ledger");
  expect(Number(next)).toBe(Number(shown) + 1);
  expect(renderOverview(await get("/symbols/overview", { symbol: "Ledger" }), { budget: 1000 })).toMatch(
    /Members.*entry20\(/s,
  );
});

test("grep shows each line of context once", async () => {
  const { get } = await explore({ "a.txt": "1\nhit\nhit\n4\n5\n6\nhit\n8\n" });
  expect(
    renderGrep(await get("/grep", { pattern: "hit" }))
      .split("\n")
      .slice(2),
  ).toEqual(["1 1", "2:hit", "3:hit", "4 4", "5 5", "6 6", "7:hit", "8 8"].map((line) => `    ${line}`));
});
