import { execFileSync } from "node:child_process";
import { describe, expect, test } from "vitest";
import { describeTools } from "../../../server/api/tools.ts";
import { launcherPath } from "../../../server/platform/installation.ts";
import { connectMcp } from "../../support/mcp.ts";
import { explore, SHOP } from "../../support/navigation.ts";
import { createRepository } from "../../support/repository.ts";
import { createShop, pathsOf } from "../../support/shop.ts";

const CLI_HINT = / --\w|brain \w/;

/** A project in this process, with its tools as the stdio bridge calls them. */
async function withTools(files = SHOP) {
  const explored = await explore(files);
  const tool = async (name, args = {}) => {
    const { body } = await explored.app.post(`/tools/${name}`, { arguments: args }, { token: true });
    return body.text ?? body.detail;
  };
  return { ...explored, tool };
}

describe("naming a symbol", () => {
  const FILES = {
    "a.py": "def f():\n    return g()\n\ndef g():\n    return 1\n",
    "b.py": "def f():\n    return 2\n",
    "Sum.java": "class Sum {\n  int add(int a) { return a; }\n  int add(int a, int b) { return a + b; }\n}\n",
  };

  test("every form works in every operation", async () => {
    const { get, post, tool } = await withTools(FILES);
    for (const name of [{ name: "a.py::f" }, { symbol: "a.py:2" }, { name: "f", file: "a.py:1" }, { name: "a.f()" }]) {
      for (const route of ["overview", "implementation"]) {
        expect(await get(`/symbols/${route}`, name)).toMatchObject({ file: "a.py", line: 1 });
      }
      for (const route of ["callers", "callees", "tests", "variables"]) {
        expect((await get(`/symbols/${route}`, name)).symbol).toMatchObject({ file: "a.py", name: "f" });
      }
      expect((await get("/impact", name)).nodes[0]).toMatchObject({ file: "a.py", line: 1 });
      expect(await tool("symbol", name)).toContain("a.py:1-2");
    }
    expect(await post("/notes/redefine", { target: "a.py:5", text: "One." })).toMatchObject({ symbol: "g" });
    const { symbol } = await post("/notes/redefine", { target: "add", line: 3, text: "Two." });
    expect(await get("/symbols/implementation", { name: `Sum.java::${symbol}` })).toMatchObject({ line: 3 });
    expect(await get("/symbols/implementation", { name: "add(int)" })).toMatchObject({ line: 2 });
  });

  test("stubs and setters give way to the implementation, and are named", async () => {
    const { get } = await explore({
      "a.py": [
        ...["@overload", "def load(a: int) -> int: ...", "@typing.overload", "def load(a: str) -> str: ..."],
        ...["def load(a):", "    return a", "class Box:", "    @property", "    def size(self): return 1"],
        ...["    @size.setter", "    def size(self, value): pass", ""],
      ].join("\n"),
      "box.ts": "export class Box {\n  get width() { return 1; }\n  set width(value) {}\n}\n",
    });
    for (const [symbol, file, line, others] of [
      ["load", "a.py", 5, "a.py:2, a.py:4"],
      ["size", "a.py", 9, "a.py:11"],
      ["width", "box.ts", 2, "box.ts:3"],
    ]) {
      expect(await get("/symbols/implementation", { symbol, file })).toMatchObject({
        line,
        warnings: [expect.stringContaining(others)],
      });
    }
    expect(await get("/symbols/implementation", { symbol: "size", file: "a.py:11" })).toMatchObject({ line: 11 });
  });

  test("another case is a fallback, and says so", async () => {
    const { get } = await explore({ "a.go": "package a\nfunc Parse() {}\nfunc parse() {}\nfunc Render() {}\n" });
    expect(await get("/symbols/implementation", { symbol: "parse" })).not.toHaveProperty("warnings");
    expect(await get("/symbols/implementation", { symbol: "render", file: "a.go" })).toMatchObject({
      name: "Render",
      warnings: [expect.stringContaining("differs only in case")],
    });
  });
});

test("a tool's failure names no flag or command", async () => {
  const { tool } = await withTools({ ...SHOP, "a.py": "def round(): pass\n", "logo.png": "\0\0\0\0" });
  for (const [name, args, cause] of [
    ["impact", { name: "round" }, "ambiguous"],
    ["symbol", { name: "zzzzqq" }, "not found"],
    ...["src", "logo.png", "/etc/hosts", "zzzzqq"].map((file) => ["impact", { file }, "not found"]),
    ["annotate", { target: "checkout", note: "" }, "no note"],
    ["search", { query: "?!" }, "no letters"],
    ["map", { topic: "test/" }, "No source files"],
  ]) {
    const text = await tool(name, args);
    expect(text).toContain(cause);
    expect(text).not.toMatch(CLI_HINT);
  }
});

test("earlier names work at every door, and only today's are listed", async () => {
  const { tool, app } = await withTools();
  const listed = (name) =>
    Object.keys(describeTools().find(({ listing }) => listing.name === name).listing.inputSchema.properties);
  expect(listed("impact")).toContain("name");
  expect(listed("impact")).not.toContain("symbol");
  for (const name of ["name", "symbol"]) expect(await tool("impact", { [name]: "round" })).toContain("Cart.total");
  for (const limit of ["limit", "top_k"]) {
    expect(await tool("search", { query: "cart total", [limit]: 1, type: "doc" })).toMatch(/1 result.*README/s);
    expect((await app.post("/query", { query: "cart total", [limit]: 1 })).body.results).toHaveLength(1);
  }
});

test("the plugin's tools stay within their share of a model's context, with the right hints", () => {
  const tools = describeTools();
  const offered = tools.filter(({ inPlugin }) => inPlugin).map(({ listing }) => listing);
  const characters = JSON.stringify(
    offered.map(({ name, description, inputSchema }) => ({ name, description, inputSchema })),
  ).length;
  expect(characters / 4).toBeLessThan(1810);
  expect(offered.filter(({ _meta }) => _meta).map(({ name }) => name)).toEqual(["search", "symbol"]);
  const destructive = tools.filter(({ listing }) => listing.annotations.destructiveHint);
  expect(destructive.map(({ listing }) => listing.name)).toEqual(["annotate", "update_task"]);
});

test("list_tasks takes the status open", async () => {
  const { tool } = await withTools();
  const { id } = JSON.parse(await tool("create_task", { title: "Finished" }));
  await tool("update_task", { task_id: id, status: "complete" });
  await tool("create_task", { title: "Waiting" });
  expect(JSON.parse(await tool("list_tasks", { status: "open" })).tasks).toMatchObject([{ title: "Waiting" }]);
});

test("a language has its usual names, and an unknown one is named", async () => {
  const { app } = await explore({ ...SHOP, "Till.cs": "class Till { int Total() => 1; }\n" });
  const search = async (...languages) => (await app.post("/query", { query: "total", languages })).body;
  for (const name of ["c#", "cs", ".cs", "CSharp"]) expect(pathsOf(await search(name))).toEqual(["Till.cs"]);
  expect((await search("pyton")).detail).toBe("Unknown language 'pyton'. Did you mean python?");
  expect((await search("c#", "cobol")).warnings).toEqual([expect.stringContaining("'cobol'")]);
});

test("once code is switched off, whatever needs it says so", async () => {
  const { app, ask, get, tool, repository } = await withTools();
  await app.index(repository.root, { include_code: false });
  const SWITCHED_OFF = /Code is switched off in .*index that folder again/s;
  expect((await ask("/symbols/callers", { symbol: "round" })).body.error).toMatch(SWITCHED_OFF);
  expect((await get("/grep", { pattern: "round" })).warnings).toEqual([expect.stringMatching(SWITCHED_OFF)]);
  expect((await app.get("/health/status")).body.warnings).toEqual([expect.stringMatching(SWITCHED_OFF)]);
  for (const args of [["map"], ["search", { query: "total" }]]) expect(await tool(...args)).toMatch(SWITCHED_OFF);
  await app.index();
  expect(await tool("map")).not.toMatch(SWITCHED_OFF);
});

test("the map is of the project, unless another folder is asked for", async () => {
  const { tool, get } = await withTools();
  const other = createRepository({ "big.py": "def total(): pass\n", "use.py": "from big import total\ntotal()\n" });
  await tool("index_repository", { path: other.root, name: "Other" });
  const mapped = async (query) => (await get("/map", query)).files.map(({ file }) => file).sort();
  const own = ["src/cart.ts", "src/checkout.ts", "src/money/round.ts"];
  expect(await mapped({})).toEqual(own);
  expect(await mapped({ topic: "total" })).toEqual(own);
  expect(await mapped({ topic: other.root })).toContain(other.path("big.py"));
  expect(await mapped({ topic: "src/money/" })).toEqual(["src/money/round.ts"]);
});

test("long text arrives whole, and beyond its limit is refused with that limit", async () => {
  const chinese = "计".repeat(2000);
  const { brain } = createShop({ "long.txt": `${chinese}\n` });
  expect((await brain.json(["grep", chinese])).total_matches).toBe(1);
  const overHttp = await brain.api().get(`/api/v1/grep?pattern=${encodeURIComponent(chinese)}`, { token: true });
  expect(overHttp.body.total_matches).toBe(1);
  expect(await brain.error(["grep", "x".repeat(5000)])).toMatch(/pattern: Too long.*5000.*4096/);

  const report = `cartTotal gives a wrong sum\n${"It happens every time. ".repeat(5000)}`;
  const piped = (command, input) =>
    execFileSync("sh", ["-c", `cat | "$0" "$1" ${command} || true`, process.execPath, launcherPath()], {
      ...{ cwd: brain.folder, env: brain.env, encoding: "utf8", input },
    });
  for (const command of ["search -", "search"])
    expect(piped(command, report.slice(0, 100_000))).toContain("src/cart.ts");
  expect(JSON.parse(piped("search --json -", report)).error).toMatch(/query: Too long.*100000/);
  const mcp = await connectMcp(brain, "stdio");
  expect(await mcp.text("search", { query: report.slice(0, 100_000) })).toContain("src/cart.ts");
});

test("the help leads with an example and the everyday commands, and groups the rest", async () => {
  const { brain } = createShop();
  const [lead, ...groups] = (await brain.text(["--help"])).split(/\n\n(?=More ways|Scratch|The daemon)/);
  expect(lead).toMatch(/brain search .*Everyday:\n {2}search .*\n {2}symbol /s);
  expect(lead).not.toContain("buffers");
  expect(groups).toHaveLength(3);
  expect(await brain.text(["search", "--help"])).not.toContain("--top-k");
});
