import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { explore } from "../../../support/navigation.ts";

const namesIn = ({ symbols }) => symbols.map(({ name }) => name);

test("symbols are listed and searched, by kind and by file", async () => {
  const { get, ask, repository } = await explore();
  expect(namesIn(await get("/symbols", { kind: "fn" }))).toEqual(["checkout", "round", "pay"]);
  expect(await get("/symbols", { kind: "function", limit: 1 })).toMatchObject({ count: 1, truncated: true });
  expect(namesIn(await get("/symbols", { path: "src/money" }))).toEqual(["round"]);
  expect((await get("/symbols", { file: "src/cart.ts", kind: "method" })).symbols).toMatchObject([
    {
      name: "total",
      file: "src/cart.ts",
      line_range: [8, 12],
      language: "typescript",
      parent: "Cart",
      definition: null,
      parameters: [{ name: "discount", type: "number" }],
      return_type: "number",
      docstring: "Adds up the prices.",
    },
  ]);
  expect((await ask("/symbols", { file: "cart" })).status).toBe(404);
  expect((await ask("/symbols", { kind: "constructor_" })).body.error).toContain("function, method");

  expect(namesIn(await get("/symbols/search", { q: "OU" }))).toEqual(["round", "checkout"]);
  expect(namesIn(await get("/symbols/search", { q: "ou", file: "mone" }))).toEqual(["round"]);
  expect(namesIn(await get("/symbols/search", { q: "a", kind: "function", file: repository.path("test") }))).toEqual([
    "pay",
  ]);
  expect(await get("/symbols/search", { q: "%" })).toMatchObject({ count: 0, symbols: [] });
});

test("a search puts the name as it was typed first", async () => {
  const { get } = await explore({ "a.go": "package a\n\nfunc parseAll() {}\nfunc parse() {}\nfunc Parse() {}\n" });
  expect(namesIn(await get("/symbols/search", { q: "Parse" }))).toEqual(["Parse", "parse", "parseAll"]);
});

test("byte_range cuts the source out of the file", async () => {
  const { get, repository } = await explore({ "a.py": "\ufeff# 合約 😀\r\ndef é():\r\n    return '═'\r\n" });
  const {
    byte_range: [start, end],
    source,
  } = await get("/symbols/implementation", { symbol: "é", file: "a.py" });
  expect(source).toBe("def é():\r\n    return '═'");
  expect(readFileSync(repository.path("a.py")).toString("utf8", start, end)).toBe(source);
});

test("callers, callees, tests and variables, fresh after an edit", async () => {
  const { get, repository } = await explore();
  expect(await get("/symbols/callers", { symbol: "total", file: "src/cart.ts" })).toMatchObject({
    count: 2,
    callers: [
      {
        file: "src/checkout.ts",
        line: 4,
        text: expect.stringMatching(/^return `Pay/),
        confidence: "resolved",
        enclosing: { name: "checkout" },
      },
      { file: "test/cart.test.ts", line: 4, test: "starts at zero" },
    ],
  });
  expect(await get("/symbols/callers", { symbol: "total", limit: 1 })).toMatchObject({ count: 1, truncated: true });
  expect((await get("/symbols/callers", { symbol: "Cart" })).references).toMatchObject([
    { file: "src/checkout.ts", line: 3 },
  ]);
  expect((await get("/symbols/callees", { symbol: "total" })).callees).toMatchObject([
    { name: "round", call_line: 11 },
  ]);
  expect((await get("/symbols/tests", { symbol: "total" })).tests).toMatchObject([
    { name: "starts at zero", file: "test/cart.test.ts", line: 3, via: null },
  ]);
  expect((await get("/symbols/tests", { symbol: "checkout" })).tests).toMatchObject([
    { name: "asks for payment", via: "pay" },
  ]);
  expect(await get("/symbols/variables", { function: "total", file: "src/cart.ts" })).toMatchObject({
    count: 2,
    variables: [{ name: "sum", function: "total", type: "number" }, { name: "price" }],
  });

  repository.remove("src/checkout.ts");
  expect((await get("/symbols/callers", { symbol: "total" })).count).toBe(1);
});

test("a file that is marked as a test has tests", async () => {
  const { get, post } = await explore({
    "a.py": "def add():\n    pass\n",
    "checks.py": "from a import add\n\ndef verify():\n    add()\n",
  });
  expect((await get("/symbols/tests", { symbol: "add" })).count).toBe(0);
  await post("/structure/mark", { file: "checks.py", mark: "test" });
  expect((await get("/symbols/tests", { symbol: "add" })).tests).toMatchObject([{ name: "verify" }]);
});

test("a class that tests never name has the tests of its members", async () => {
  const { get } = await explore({
    "Text.java": "class Text {\n  static void trim() {}\n}\n",
    "TextTest.java": "class TextTest {\n  @Test void trims() { Text.trim(); }\n}\n",
  });
  expect((await get("/symbols/tests", { symbol: "Text" })).tests).toMatchObject([{ name: "trims" }]);
});

test("the overview has the source and every relation", async () => {
  const { get } = await explore();
  expect(
    (await get("/symbols/overview", { symbol: "Cart.total", format: "text" })).text,
  ).toBe(`method Cart.total  src/cart.ts:8-12
    7 /** Adds up the prices. */
    8 total(discount: number): number {
    9   let sum: number = 0;
   10   for (const price of this.prices) sum += price;
   11   return round(sum - discount);
   12 }

Callers (1)
src/checkout.ts
    4 checkout: return \`Pay \${cart.total(0)}\`;

Callees (1)
src/money/round.ts
    1 export function round(amount: number): number

Tests (1)
test/cart.test.ts
    3 starts at zero

\`brain impact\` lists 2 test files (test/cart.test.ts, test/checkout.test.ts) to run.`);
});

test("a type's members include those that are declared apart from it", async () => {
  const { get } = await explore({
    "cart.go": "package shop\n\ntype Cart struct{}\n\nfunc (c *Cart) Add() {}\n",
    "total.go": "package shop\n\nfunc (c Cart) Total() int { return 0 }\n",
    "Order.Lines.cs": "namespace Shop;\npublic partial class Order { public void AddLine() { var line = 1; } }\n",
    "Order.cs": "namespace Shop;\npublic partial class Order { public void Ship() {} }\n",
  });
  expect((await get("/symbols/overview", { symbol: "Cart" })).members).toMatchObject([
    { name: "Add" },
    { name: "Total" },
  ]);
  expect(await get("/symbols/overview", { symbol: "Order" })).toMatchObject({
    file: "Order.cs",
    members: [{ name: "Ship" }, { name: "AddLine" }],
  });
});
