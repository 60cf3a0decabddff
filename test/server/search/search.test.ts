import fc from "fast-check";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { SEARCH_MODES } from "../../../server/protocol/search.ts";
import { TestProject } from "../../support/project.ts";
import { Repository } from "../../support/repository.ts";

const LICENCE = "// Copyright 2021 The Invoice Authors. All rights reserved.\n// Licensed under the MIT licence.\n\n";
const filler = (name) => `export function ${name}() {\n${"  tidyUp(workspace);\n".repeat(40)}}\n`;
const FILES = {
  "src/billing/invoice.ts": `${LICENCE}/** Adds up an invoice. */\nexport function invoiceTotal(lines: Line[], tax: number): number {\n  return sum(lines) * tax;\n}\n`,
  "src/billing/report.ts":
    "export const report = () => [invoiceTotal(a, 1), invoiceTotal(b, 2), invoiceTotal(c, 3)];\n",
  "src/queue.ts": `export function pauseWebhookDelivery() {}\n${filler("first")}${filler("second")}export function resumeWebhookDelivery() {}\n`,
  "src/vault.py": "class Vault:\n    def __init__(self):\n        self.apply_secrets()  # see DEC-0054\n",
  "src/errors.go": 'package src\n\nfunc check() error { return errors.New("token has already been used") }\n',
  "src/token.go": "package src\n\n// A token is used when it has been seen already.\nfunc token(used bool) {}\n",
  "test/invoice.test.ts": 'it("adds up an invoice", () => expect(invoiceTotal([], 1)).toBe(0));\n',
  "docs/billing.md":
    "# Billing\n\n## Invoice totals\n\nAn invoice adds up its lines.\n\n## Ports\n\nThe C++ port has 中文合約轉換 and résumé support.\n",
  ".github/workflows/ci.yml": "jobs:\n  release:\n    steps:\n      - run: npm publish\n",
  "src/io/buffer/io.go": "package io\n\nfunc ReadFull() {}\n",
  "reader.go": "package gif\n\n// readFull calls ReadFull.\nfunc readFull() { io.ReadFull() }\n",
  "src/release.ts": "/** Runs the steps of a release job. */\nexport function publish() {}\n",
};

const repository = new Repository(FILES);
const brain = new TestProject(repository.root);
const pathsFor = async (query, request) => (await brain.search(query, request)).map(({ metadata }) => metadata.path);

beforeAll(async () => {
  await (await brain.open()).index();
});
afterAll(async () => {
  await brain.close();
  repository.dispose();
});

describe("ranking", () => {
  test("a name finds its definition first, with its metadata", async () => {
    const [hit] = await brain.search("invoiceTotal");
    expect(hit).toMatchObject({
      source: repository.path("src/billing/invoice.ts"),
      language: "typescript",
      source_type: "code",
    });
    expect(hit.metadata).toMatchObject({
      symbol_name: "invoiceTotal",
      symbol_kind: "function",
      parameters: [
        { name: "lines", type: "Line[]" },
        { name: "tax", type: "number" },
      ],
      return_type: "number",
      docstring: "Adds up an invoice.",
    });
    expect(hit.metadata.key_lines[0]).toBe(5);
  });

  test("a licence header is no hit, unless it is asked for", async () => {
    for (const { text } of await brain.search("invoice")) expect(text).not.toContain("Copyright");
    expect((await brain.search("copyright notice"))[0].text).toContain("Copyright");
  });

  test.each([
    ["adds up an invoice", "src/billing/invoice.ts"],
    ["ReadFull", "src/io/buffer/io.go"],
    ["tests that add up an invoice", "test/invoice.test.ts"],
    ["docs on invoice totals", "docs/billing.md"],
    ["CI workflow for the release job", ".github/workflows/ci.yml"],
    ['"token has already been used"', "src/errors.go"],
  ])("%s finds %s first", async (query, path) => {
    expect((await pathsFor(query))[0]).toBe(path);
  });

  test("two strong hits in one file both appear", async () => {
    const names = (await brain.search("webhook delivery")).map(({ metadata }) => metadata.symbol_name);
    expect(names.slice(0, 2).sort()).toEqual(["pauseWebhookDelivery", "resumeWebhookDelivery"]);
  });

  test.each(SEARCH_MODES)("nonsense finds nothing in %s mode", async (mode) => {
    expect(await brain.search("xqzvw plorbnak", { mode })).toEqual([]);
  });

  test("scores lie between 0 and 1, fall down the list, and can be explained", async () => {
    const results = await brain.search("invoice total", { explain: true });
    const scores = results.map(({ score }) => score);
    expect(scores).toEqual(scores.toSorted((a, b) => b - a));
    expect([scores[0] <= 1, scores.at(-1) > 0]).toEqual([true, true]);
    const shares = Object.values(results[0].explanation);
    expect(shares.reduce((sum, share) => sum + Math.abs(share), 0)).toBeCloseTo(1, 1);
  });
});

describe("modes", () => {
  const evidenceOf = async (request) => {
    const [{ bm25_score, vector_score }] = await brain.search("invoice total", request);
    return { keywords: bm25_score !== null, vectors: vector_score !== null };
  };

  test.each([
    [{ mode: "bm25" }, true, false],
    [{ mode: "vector" }, false, true],
    [{ mode: "hybrid" }, true, true],
    [{ alpha: 0 }, true, false],
    [{ alpha: 1 }, false, true],
  ])("%j uses keywords: %s, vectors: %s", async (request, keywords, vectors) => {
    expect(await evidenceOf(request)).toEqual({ keywords, vectors });
  });

  test("the threshold trims the vector side only", async () => {
    expect(await pathsFor("secrets", { mode: "vector", similarity_threshold: 1 })).toEqual([]);
    expect(await pathsFor("secrets", { similarity_threshold: 1 })).toEqual(["src/vault.py"]);
  });
});

test.each([
  [{ source_types: ["test"] }, "test/invoice.test.ts"],
  [{ languages: ["Markdown"] }, "docs/billing.md"],
  [{ file_paths: ["*.md"] }, "docs/billing.md"],
  [{ file_paths: ["test/*"] }, "test/invoice.test.ts"],
  [{ file_paths: [`${repository.root}/docs/*`] }, "docs/billing.md"],
])("the filter %j applies before the cut", async (filter, path) => {
  expect(await pathsFor("invoiceTotal", { ...filter, top_k: 1 })).toEqual([path]);
});

test.each([
  ["apply_secrets", "src/vault.py"],
  ["applySecrets", "src/vault.py"],
  ["DEC-0054", "src/vault.py"],
  ["__init__", "src/vault.py"],
  ['vault AND "b', "src/vault.py"],
  ["NEAR(vault, *) OR words:'; --", "src/vault.py"],
  ["c++", "docs/billing.md"],
  ["合約", "docs/billing.md"],
  ["resume\u0301 port", "docs/billing.md"],
])("%s is plain text, and is found", async (query, path) => {
  expect((await pathsFor(query, { mode: "bm25" }))[0]).toBe(path);
});

test("no query string or glob makes a search fail", async () => {
  const text = fc.string({
    unit: fc.oneof(
      fc.string({ unit: "binary", maxLength: 1 }),
      fc.constantFrom(...'"*()[]{}\\^:-+. \0', "\ud800", "what calls ", "invoice"),
    ),
    minLength: 1,
  });
  const property = fc.asyncProperty(text, text, fc.constantFrom(...SEARCH_MODES), async (query, glob, mode) => {
    const results = await brain.search(`${query}.`, { mode, file_paths: [`${glob}x`, "*"] });
    expect(results.length).toBeLessThanOrEqual(5);
  });
  await fc.assert(property, { seed: 1, numRuns: 400 });
});
