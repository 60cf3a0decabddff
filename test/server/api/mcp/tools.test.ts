import { randomUUID } from "node:crypto";
import { createServer } from "node:net";
import { expect, test } from "vitest";
import { tokensIn } from "../../../../server/render/budget.ts";
import { connectMcp } from "../../../support/mcp.ts";
import { createRepository } from "../../../support/repository.ts";
import { createShop } from "../../../support/shop.ts";

const CHECKOUT = 'import { cartTotal } from "./cart";\nexport function checkOut() {\n  return cartTotal([1]);\n}\n';

async function shopWithClient(files = {}) {
  const shop = createShop({ "src/checkout.ts": CHECKOUT, ...files });
  return { ...shop, mcp: await connectMcp(shop.brain, "stdio") };
}

test("search_code gives ten lines on each side of a chunk", async () => {
  const filler = (from) => Array.from({ length: 60 }, (_, n) => `def step_${from + n}(é):\n    return é + ${n}\n`);
  const source = [...filler(0), "def fibonacci(n):\n    return n\n", ...filler(100)].join("");
  const { mcp } = await shopWithClient({ "math.py": source });
  const [hit] = (await mcp.json("search_code", { query: "fibonacci" })).results;
  const lines = source.split("\n");
  expect(hit.content).toContain("def fibonacci");
  expect([hit.context_before, hit.content.trimEnd(), hit.context_after].join("\n")).toBe(
    lines.slice(hit.start_line - 11, hit.end_line + 10).join("\n"),
  );
});

test("search_code filters by repository, extension and folder, and counts before the limit", async () => {
  const { mcp, repository } = await shopWithClient();
  const [one, two] = [
    createRepository({ "src/total.py": "def cart_total(): pass\n", "app/[id]/page.js": "function cartTotal() {}\n" }),
    createRepository({ "src2/total.go": "package p\nfunc CartTotal() {}\n" }),
  ];
  const index = ({ root }, more) => mcp.json("index_repository", { path: root, name: "Other", ...more });
  const [{ repository_id }] = await Promise.all([index(one), index(two)]);
  const files = async (filters) => {
    const { results } = await mcp.json("search_code", { query: "cart total", ...filters });
    return [...new Set(results.map(({ file_path }) => file_path))].sort();
  };

  expect(await files({ repository_id })).toEqual([one.path("app/[id]/page.js"), one.path("src/total.py")]);
  expect(await files({ file_type: "go" })).toEqual([two.path("src2/total.go")]);
  expect(await files({ directory: "app/[id]/" })).toEqual([one.path("app/[id]/page.js")]);
  expect(await files({ directory: two.root })).toEqual([two.path("src2/total.go")]);
  expect(await files({ directory: "src" })).toEqual(
    [repository.path("src/cart.ts"), repository.path("src/checkout.ts"), one.path("src/total.py")].sort(),
  );
  expect(await files({ repository_id: randomUUID() })).toEqual([]);
  const limited = await mcp.json("search_code", { query: "cart total", limit: 1 });
  expect(limited.results).toHaveLength(1);
  expect(limited.total_count).toBeGreaterThanOrEqual(5);

  one.write("new.py", "x = 1\n");
  expect(await index(one, { force_reindex: true })).toMatchObject({ repository_id, files_indexed: 3 });
});

test("index_repository is partial when the embedder fails, and keyword search works", async () => {
  const { brain, repository } = createShop();
  const closed = createServer((socket) => socket.destroy()).listen(0, "127.0.0.1");
  await new Promise((resolve) => closed.once("listening", resolve).unref());
  brain.env.BRAIN_EMBEDDING_PROVIDER = "ollama";
  brain.env.OLLAMA_BASE_URL = `http://127.0.0.1:${closed.address().port}`;
  const mcp = await connectMcp(brain, "stdio");
  const indexed = await mcp.json("index_repository", { path: repository.root, name: "Shop" });
  expect(indexed).toMatchObject({ status: "partial", errors: [expect.stringContaining("Ollama")] });
  expect((await mcp.json("search_code", { query: "cartTotal" })).results[0].content).toContain("cartTotal");
  closed.close();
});

test("tasks are created, changed and listed", async () => {
  const { mcp } = await shopWithClient();
  const first = await mcp.json("create_task", { title: "Cache", planning_references: ["plan.md"] });
  await mcp.json("create_task", { title: "Later" });
  const changes = { status: "complete", branch: "feature/cache", commit: "a".repeat(40) };
  expect(await mcp.json("update_task", { task_id: first.id, ...changes })).toMatchObject({
    ...changes,
    title: "Cache",
  });
  expect(await mcp.json("list_tasks", { limit: 1 })).toMatchObject({ tasks: [{ title: "Later" }], total_count: 2 });
  for (const filter of [{ branch: "feature/" }, { status: "complete" }]) {
    expect((await mcp.json("list_tasks", filter)).tasks).toMatchObject([{ id: first.id }]);
  }
});

test("arguments beyond the limits are refused by name", async () => {
  const { mcp } = await shopWithClient();
  for (const [tool, args, field] of [
    ["search_code", { query: "x".repeat(501) }, "query"],
    ["search_code", { query: " " }, "query"],
    ["search_code", { query: "x", limit: 51 }, "limit"],
    ["search_code", { query: "x", file_type: ".py" }, "file_type"],
    ["search_code", { query: "x", top_k: 1 }, "top_k"],
    ["index_repository", { path: "src", name: "x" }, "path"],
    ["create_task", {}, "title"],
    ["list_tasks", { status: "done" }, "status"],
    ["update_task", { task_id: randomUUID(), commit: "abc" }, "commit"],
    ["annotate", { target: "cartTotal" }, "note"],
  ]) {
    expect(await mcp.failure(tool, args)).toMatch(new RegExp(`^Invalid params.*${field}`));
  }
});

const CLI_HINT = / --\w|brain \w/;

test("the agent tools answer in text, within their budget", async () => {
  const { mcp } = await shopWithClient();
  expect(await mcp.text("annotate", { target: "cartTotal", note: "In cents." })).toBe("Noted src/cart.ts::cartTotal");
  expect(await mcp.text("symbol", { name: "cartTotal" })).toMatch(/In cents\..*checkOut/s);
  expect(await mcp.text("impact", { symbol: "cartTotal" })).toContain("checkOut");
  expect(await mcp.text("map")).toContain("cartTotal");
  expect(await mcp.text("search", { query: "cartTotal", paths: ["*/checkout.ts"] })).not.toContain("src/cart.ts");
  expect(await mcp.failure("symbol", { name: "cartTotl" })).toContain("cartTotal");
  for (const [tool, args] of [
    ["search", { query: "cart total", full: true }],
    ["symbol", { name: "cartTotal" }],
    ["impact", { file: "src/cart.ts" }],
    ["map", {}],
  ]) {
    const text = await mcp.text(tool, { ...args, budget: 50 });
    expect(tokensIn(text)).toBeLessThanOrEqual(50);
    expect(text).not.toMatch(CLI_HINT);
  }
  expect(await mcp.text("search", { query: "zzxqy" })).not.toMatch(CLI_HINT);
  for (const budget of [80, 120, 2500]) {
    expect(await mcp.text("symbol", { name: "cartTotal", budget })).not.toMatch(CLI_HINT);
  }

  await mcp.text("annotate", { target: "cartTotal", note: "" });
  expect(await mcp.text("symbol", { name: "cartTotal" })).not.toContain("In cents.");
  await mcp.text("annotate", { target: "docs/refunds.md", mark: "ignore" });
  expect(await mcp.text("search", { query: "refund" })).not.toContain("refunds.md");
});
