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

test("a test that calls some `get` is marked as possible, and not counted as known", async () => {
  const { get } = await explore({
    "box.py": "class Box:\n    def get(self):\n        pass\n\nclass Bag:\n    def get(self):\n        pass\n",
    "test_box.py": "from box import Box\n\ndef test_any(thing):\n    thing.get()\n\ndef test_box():\n    Box().get()\n",
  });
  const text = async (route, name) => (await get(route, { name, format: "text" })).text;
  expect((await get("/symbols/tests", { name: "Box.get" })).tests).toMatchObject([
    { name: "test_box", confidence: "resolved" },
    { name: "test_any", confidence: "possible" },
  ]);
  expect(await text("/symbols/tests", "Box.get")).toMatch(/^1 known test and 1 possible test of/);
  for (const route of ["/symbols/tests", "/symbols/overview"]) {
    expect(await text(route, "Box.get")).toMatch(/test_box\n +3 test_any {2}\(possible\)/);
  }
  expect(await text("/symbols/overview", "Bag.get")).toContain("No test is known to use it");
  expect(await text("/impact", "Box.get")).toContain("test_box.py  test_box  (+1 possible)");
  expect(await text("/impact", "Bag.get")).toContain("1 test file (1 only possibly)");
});

test("the symbols that a name passes over are named", async () => {
  const { get } = await explore({
    "go.mod": "module x\n",
    "a.go": "package x\ntype Page struct { Quiet bool }\ntype Maker struct{}\nfunc (m *Maker) Quiet() {}\n",
    "Till.java": "class Till {\n  Till() {}\n}\n",
  });
  const remark = ["Other symbols have this name: field Page.Quiet (a.go:2)."];
  for (const route of ["/symbols/overview", "/symbols/callers", "/impact"]) {
    expect((await get(route, { name: "Quiet" })).warnings).toEqual(remark);
  }
  expect((await get("/trace", { from: "Quiet" })).warnings).toEqual(remark);
  for (const name of ["Maker.Quiet", "Page.Quiet", "a.go:4", "Till"]) {
    expect((await get("/symbols/overview", { name })).warnings).toBeUndefined();
  }
});

test("every answer about uses says so if the language's calls are not followed", async () => {
  const { get } = await explore({
    "Oven.h": "@interface Oven : NSObject\n- (void)warm:(int)degrees;\n@end\n",
    "Oven.m": "@implementation Oven\n- (void)warm:(int)degrees {\n}\n- (void)bake {\n  [self warm:200];\n}\n@end\n",
  });
  const replies = [
    await get("/trace", { from: "bake", to: "Oven.warm" }),
    await get("/impact", { file: "Oven.m" }),
    await get("/impact", { name: "warm" }),
  ];
  for (const route of ["overview", "callers", "callees", "tests"]) {
    replies.push(await get(`/symbols/${route}`, { name: "warm" }));
  }
  for (const { warnings } of replies) expect(warnings).toEqual([expect.stringContaining("not followed in objc")]);
  expect((await get("/symbols/implementation", { name: "warm" })).warnings).toBeUndefined();
});
