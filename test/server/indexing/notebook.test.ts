import { expect, test } from "vitest";
import { renderSearch } from "../../../server/render/search.ts";
import { explore } from "../../support/navigation.ts";

const image = { output_type: "display_data", data: { "image/png": "plotted ".repeat(400_000) } };
const NOTEBOOK = {
  cells: [
    { cell_type: "markdown", source: ["# Weather\n", "Don't trust the gauge."] },
    { cell_type: "code", outputs: [image], source: ["%matplotlib inline\n", "from prep import drop_outliers"] },
    { cell_type: "code", outputs: [], source: [] },
    { cell_type: "code", outputs: [], source: ["def monthly_rainfall(rows):\n", "    return drop_outliers(rows)\n"] },
    { cell_type: "code", outputs: [], source: "%%bash\nif true; then ls; fi" },
  ],
  nbformat: 4,
};
const PREP = { "prep.py": "def drop_outliers(rows):\n    return rows\n" };

test.each([1, 0])("a notebook, indented by %i, is the code of its cells without their outputs", async (indent) => {
  const json = JSON.stringify(NOTEBOOK, null, indent);
  const { get, app } = await explore({ ...PREP, "rain.ipynb": json });
  const { callers } = await get("/symbols/callers", { symbol: "drop_outliers" });
  expect(callers).toMatchObject([
    { file: "rain.ipynb", confidence: "resolved", enclosing: { name: "monthly_rainfall" } },
  ]);
  if (indent) expect(json.split("\n")[callers[0].line - 1]).toContain("return drop_outliers(rows)");

  const search = async (query: string) => (await app.post("/query", { query, mode: "bm25" })).body;
  const reply = await search("monthly rainfall");
  expect(reply.results[0].text.trim()).toBe("def monthly_rainfall(rows):\n    return drop_outliers(rows)");
  expect(renderSearch(reply, { query: "monthly rainfall" })).toContain("cell 4");
  expect((await search("gauge")).results[0].metadata.cell).toBe(1);
  expect((await search("plotted")).results).toEqual([]);
  expect((await app.get("/health/status")).body.problems).toEqual([]);
});

test("the kernel decides the language, and a damaged notebook is reported", async () => {
  const cells = [{ cell_type: "code", source: "function rain(x)\n  x\nend" }];
  const { get, app } = await explore({
    "julia.ipynb": JSON.stringify({ cells, metadata: { kernelspec: { language: "julia" } } }),
    "merged.ipynb": '{"cells": [\n<<<<<<< HEAD',
  });
  expect((await get("/symbols")).symbols).toMatchObject([{ name: "rain", language: "julia" }]);
  expect((await app.get("/health/status")).body.problems).toMatchObject([
    { path: "merged.ipynb", message: expect.stringContaining("merge conflict") },
  ]);
});

test("a notebook keeps its lines with lone CRs, and is read with Python's NaN in an output", async () => {
  const outputs = [{ data: { "application/json": { mean: "?", range: ["?", "?"] } } }];
  const cells = [{ cell_type: "code", outputs, source: ["def rain():\n", "    return NaN"] }];
  const json = JSON.stringify({ cells }, null, 1);
  const { get } = await explore({
    "mac.ipynb": json.replaceAll("\n", "\r"),
    "nan.ipynb": json.replace('"?"', "NaN").replaceAll('"?"', "-Infinity"),
  });
  const line = json.split("\n").findIndex((text) => text.includes("return NaN")) + 1;
  expect((await get("/grep", { pattern: "return NaN" })).matches).toMatchObject([
    { file: "mac.ipynb", line },
    { file: "nan.ipynb", line },
  ]);
});
