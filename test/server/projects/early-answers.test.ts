import { expect, test } from "vitest";
import { createTestApp } from "../../support/app.ts";
import { holdParsers } from "../../support/parsers.ts";
import { createRepository } from "../../support/repository.ts";

/** Too much to wait for, and never read while a test asks. */
const BULK = Object.fromEntries(Array.from({ length: 8 }, (_, n) => [`bulk/${n}.txt`, "lorem ipsum\n".repeat(70_000)]));

const FILES = {
  ".gitignore": "ignored/\n",
  ".env": "PLACE_ORDER=placeOrder\n",
  "ignored/copy.go": "package copy\nfunc placeOrder() {}\n",
  "go.mod": "module example.org/shop\n",
  "cart/cart.go": "package cart\n\ntype Cart struct{}\n\nfunc (c *Cart) Total() int { return 1 }\n",
  "cart/make.go": "package cart\n\nfunc New() *Cart { return &Cart{} }\n",
  "bill/bill.go": "package bill\n\ntype Bill struct{}\n\nfunc (b Bill) Total() int { return 2 }\n",
  "main.go": `package main
import ("net/http"; "example.org/shop/cart"; "example.org/shop/bill")
func main() { http.HandleFunc("POST /orders", placeOrder) }
func pay(b bill.Bill) int { return b.Total() + cart.New().Total() }
`,
  "orders.go": 'package main\nconst password = "hunter2hunter2hunter2" // placeOrder\nfunc placeOrder() { pay(nil) }\n',
  "web/client.ts": 'export default function order() { return fetch("/orders", { method: "POST" }); }\n',
  "web/page.ts": 'import buy from "./client";\nexport function onClick() { buy(); }\n',
  "app/urls.py":
    "from django.urls import path\nfrom .views import Stock\nurlpatterns = [path('stock/', Stock.as_view())]\n",
  "app/views.py": "from django.views import View\nclass Stock(View):\n    def get(self, request):\n        return 1\n",
  "README.md": "Call placeOrder, or place-order.\n",
};

/** A project in its first index, which cannot end until `release`. */
function firstIndex(seconds = 600, bulk = BULK) {
  const { release } = holdParsers(/^bulk/, { othersOnlyIfUrgent: true });
  const repository = createRepository({ ...FILES, ...bulk });
  const app = createTestApp(repository.root, { settings: { index_wait_seconds: seconds } });
  const run = async (name: string, input: object) =>
    (await app.post(`/commands/${name}`, { input, terminal: null })).body;
  const finish = async () => {
    release();
    await run("map", {});
  };
  return { repository, run, finish };
}

test.each([
  ["callers", { name: "Cart.Total" }, "main.go"],
  ["callers", { name: "placeOrder" }, "web/client.ts"],
  ["callers", { name: "order" }, "web/page.ts"],
  ["symbol", { name: "placeOrder" }, "place-order"],
  ["symbol", { name: "Stock.get" }, "/stock/"],
  ["symbol", { name: "cart/cart.go" }, "main.go"],
  ["symbols", { text: "tota" }, "bill/bill.go"],
  ["callers", { name: "Total" }, "is ambiguous"],
  ["grep", { pattern: "place.?order", ignore_case: true }, "README.md"],
])("%s %j is the same before the index is whole as after", async (command, input, expected) => {
  const { run, finish } = firstIndex();
  const early = await run(command, input);
  expect(JSON.stringify(early)).toContain(expected);
  expect(JSON.stringify(early)).not.toMatch(/partial|ignored\/|\.env/);
  await finish();
  expect(early).toEqual(await run(command, input));
});

test("so is what a diff broke, and an edit made meanwhile is seen", async () => {
  const { run, repository, finish } = firstIndex();
  await run("callers", { name: "New" });
  repository.write("cart/make.go", FILES["cart/make.go"].replace("New()", "Make()"));
  const early = await run("impact", {});
  expect(early.reply.broken).toMatchObject([{ symbol: "New", now: "Make", uses: [{ file: "main.go", line: 4 }] }]);
  await finish();
  expect(early).toEqual(await run("impact", {}));
});

test("a note is written and listed with no warning", async () => {
  const { run } = firstIndex();
  expect((await run("note", { target: "Cart.Total", text: "In cents" })).reply).toMatchObject({ warnings: [] });
  expect((await run("notes", {})).reply).toMatchObject({ notes: [{ state: "current" }], warnings: [] });
});

test("a search by pattern is whole, and a ranked one says what it rests on, with secrets masked", async () => {
  const { run } = firstIndex();
  const lines = (await run("search", { pattern: "placeOrder" })).reply;
  expect(lines).toMatchObject({ partial: false, matches: { total_lines: 4 } });
  const ranked = (await run("search", { query: "make a cart", terms: "cart new", pattern: "func New" })).reply;
  expect(ranked).toMatchObject({ partial: true, warnings: [expect.stringContaining("Every line that matches")] });
  expect(ranked.results[0].metadata.path).toBe("cart/make.go");
  expect(JSON.stringify(lines)).not.toContain("hunter2");
});

test("a search that has waited in vain for a small project has the files of its words read, whatever their endings", async () => {
  const { run } = firstIndex(3, { "bulk/0.txt": "lorem ipsum" });
  const sources = async () => (await run("search", { query: "billing" })).reply.results.map((hit) => hit.metadata.path);
  await expect.poll(sources).toContain("bill/bill.go");
});

test.each([
  ["map", {}],
  ["unused", {}],
  ["grep", { pattern: "lorem" }],
])("%s %j needs more than can be read, and says so", async (command, input) => {
  expect((await firstIndex(1).run(command, input)).reply).toMatchObject({ partial: true });
});
