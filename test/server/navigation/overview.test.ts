import { expect, test } from "vitest";
import { tokensIn } from "../../../server/render/budget.ts";
import { explore, SHOP } from "../../support/navigation.ts";
import { createShop } from "../../support/shop.ts";

test("a path gives a file's outline and importers, or what encloses its line; a bare word stays a name", async () => {
  const { get, ask } = await explore({ ...SHOP, checkout: "a file named like a function\n" });
  expect(await get("/symbols/overview", { name: "src/cart.ts" })).toMatchObject({
    outline: [
      { name: "Cart", line_range: [4, 13] },
      { name: "total", line_range: [8, 12] },
    ],
    importers: ["src/checkout.ts", "test/cart.test.ts", "test/checkout.test.ts"],
  });
  expect(await get("/symbols/overview", { name: "src/cart.ts:10" })).toMatchObject({ name: "total" });
  expect(await get("/symbols/overview", { name: "checkout" })).toMatchObject({ kind: "function" });
  expect((await ask("/symbols/overview", { name: "src/cart.ts:2" })).body.error).toContain(
    "No symbol is at src/cart.ts:2",
  );
});

test("only the parts that are asked for are given, and no claim is made of the others", async () => {
  const { get } = await explore();
  const text = async (query) => (await get("/symbols/overview", { format: "text", ...query })).text;
  expect(await text({ name: "checkout", parts: "source" })).not.toMatch(/Callees|No uses|test/i);
  const uses = await text({ name: "Cart.total", parts: "callers" });
  expect(uses).toMatch(/src\/checkout\.ts.*test\/cart\.test\.ts/s);
  expect(uses).not.toContain("let sum");
  expect(await text({ name: "Cart.prices", access: "read" })).toContain("for (const price");
  expect(await text({ name: "Cart.prices", access: "write" })).toContain("No known write");
});

test("several names share one budget, and one that fails does not lose the others", async () => {
  const { get } = await explore();
  const { answers } = await get("/symbols/overview", { name: "round, nothing, src/checkout.ts" });
  expect(answers).toMatchObject([
    { name: "round" },
    { error: expect.stringContaining("not found") },
    { file: "src/checkout.ts" },
  ]);
  const { text } = await get("/symbols/overview", { name: "round, Cart, checkout", format: "text", budget: 200 });
  expect(tokensIn(text)).toBeLessThanOrEqual(200);
  expect(text).toMatch(/function round.*class Cart.*function checkout/s);
});

test("the command takes several names, and paths from its own folder", async () => {
  const { brain } = createShop({ "src/tax.ts": "export const tax = () => 1;\n" });
  const { answers } = await brain.json(["symbol", "tax", "cart.ts:3", "tax.ts"], { cwd: "src" });
  expect(answers).toMatchObject([{ name: "tax" }, { name: "cartTotal" }, { outline: [{ name: "tax" }] }]);
});

test("possible writers in the application come before certain ones in tests, wherever the list is cut", async () => {
  const tests = Array.from({ length: 60 }, (_, n) => `def test_${n}():\n    Job().state = ${n}\n`);
  const { get } = await explore({
    "app/job.py": "class Job:\n    state = 0\n",
    "app/views.py": "def stop(job):\n    job.state = 2\n\ndef start(job):\n    job.state = 1\n",
    "tests/test_job.py": `from app.job import Job\n${tests.join("")}`,
  });
  for (const route of ["/symbols/callers", "/symbols/overview"]) {
    const query = { name: "Job.state", access: "write" };
    expect((await get(route, { ...query, limit: 3 })).references).toMatchObject([
      { file: "app/views.py", confidence: "possible", in_test_code: false },
      { file: "app/views.py", confidence: "possible", in_test_code: false },
      { file: "tests/test_job.py", confidence: "resolved", in_test_code: true },
    ]);
    const { text } = await get(route, { ...query, format: "text", budget: 300 });
    expect(text).toMatch(/Possible.*state = 2.*state = 1\nIn tests:\ntests\/test_job.py.*more/s);
  }
});
