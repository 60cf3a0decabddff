import { expect, it } from "vitest";
import { createTestApp } from "../../../support/app.ts";
import { functionText, openMemory } from "../../../support/memory.ts";
import { createRepository } from "../../../support/repository.ts";

const FILES = { "lib/cart.ts": functionText("total"), "lib/ship.ts": functionText("weight", "mass") };

it("defines once, redefines, and takes back", async () => {
  const memory = openMemory(createRepository(FILES).root);
  for (const [family, subject] of Object.entries({
    structure: { file: "lib/cart.ts" },
    symbols: { file: "lib/cart.ts", symbol: "total" },
  })) {
    const post = (verb: string, definition?: string) =>
      memory.call("POST", `/${family}/${verb}`, { ...subject, definition });
    expect(await post("define", "First")).toMatchObject({ status: 200, body: { ok: true } });
    expect(await post("define", "Second")).toMatchObject({
      status: 400,
      body: { error: expect.stringContaining("redefine") },
    });
    await post("redefine", "a\0b \ud83d");
    expect(Object.values(await memory.notes())).toEqual(["a\0b \ud83d"]);
    expect([(await post("undefine")).status, (await post("undefine")).status]).toEqual([200, 400]);
    expect(await memory.notes()).toEqual({});
  }
});

it("refuses what it cannot note, with the cause", async () => {
  const memory = openMemory(createRepository(FILES).root);
  const refusals: [string, object, string][] = [
    ["/structure/define", { file: "lib/carts.ts", definition: "x" }, "Did you mean lib/cart.ts"],
    ["/structure/redefine", { file: "../outside.ts", definition: "x" }, "outside the project"],
    ["/symbols/define", { symbol: "totl", definition: "x" }, "Did you mean total"],
    ["/symbols/define", { symbol: "total", definition: " \n" }, "blank"],
    ["/symbols/define", { symbol: "total", definition: "x".repeat(10_001) }, "at most 10000"],
    ["/notes/define", { definition: "x" }, "Give the file or the symbol"],
    ["/notes/define", { target: "cart.ts", definition: "x" }, "Did you mean lib/cart.ts"],
    ["/structure/mark", { file: "lib/cart.ts", mark: "constructor" }, "Unknown mark"],
    ["/structure/unmark", { file: "lib/cart.ts" }, "has no marks"],
  ];
  for (const [path, body, cause] of refusals) {
    expect((await memory.call("POST", path, body)).body).toEqual({
      status: 400,
      error: expect.stringContaining(cause),
    });
  }
});

it("takes back the notes and marks of code that is gone", async () => {
  const repo = createRepository({ "cart.ts": functionText("total") });
  const memory = openMemory(repo.root);
  for (const target of ["cart.ts", "total"]) await memory.note(target, "Text");
  await memory.mark("cart.ts", "test");
  repo.remove("cart.ts");
  for (const target of ["cart.ts", "cart.ts::total"]) await memory.ok("POST", "/notes/undefine", { target });
  await memory.ok("POST", "/structure/unmark", { file: "cart.ts" });
  expect(await memory.ok("GET", "/notes")).toEqual({ notes: [], marks: {}, count: 0, total_count: 0, warnings: [] });
});

it("lets search find a note, and obey marks", async () => {
  const repo = createRepository({ "a.ts": functionText("total"), "b.ts": functionText("total") });
  const memory = openMemory(repo.root);
  const paths = async () =>
    (await memory.search("total")).map(({ metadata }: { metadata: { path: string } }) => metadata.path);
  await memory.note("b.ts::total", "Rounds like the bookkeepers do");
  expect(await memory.search("bookkeeper")).toMatchObject([
    { metadata: { path: "b.ts", notes: ["Rounds like the bookkeepers do"] } },
  ]);
  const [first, second] = await paths();
  await memory.mark(first, "generated");
  expect(await paths()).toEqual([second, first]);
  await memory.mark(second, "ignore");
  expect(await paths()).toEqual([first]);
  await memory.ok("POST", "/structure/unmark", { file: second, mark: "ignore" });
  repo.write("b.ts", functionText("total").replace("100", "10"));
  expect((await memory.search("bookkeeper"))[0].metadata.notes[0]).toMatch(/^\(possibly outdated\)/);
});

it("shows a note only on its own function", async () => {
  const memory = openMemory(createRepository({ "a.py": "def tax():\n    pass\n\ndef fee():\n    pass\n" }).root);
  await memory.note("a.py::tax", "Rounds down");
  expect((await memory.search("fee"))[0].metadata).not.toHaveProperty("notes");
  expect((await memory.search("tax"))[0].metadata.notes).toEqual(["Rounds down"]);
});

it("lists by words and folder, and picks useful notes from different files", async () => {
  const repo = createRepository({ ...FILES, "old.ts": "let old = 1;", "gone.md": "# Gone" });
  const memory = openMemory(repo.root);
  for (const target of ["weight", "total", "lib/cart.ts", "old.ts", "gone.md"])
    await memory.note(target, `About ${target}`);
  repo.write("old.ts", "let old = 2;");
  repo.remove("gone.md");
  const keys = async (query: string) => Object.keys(await memory.notes(query));
  expect(await keys("?q=ABOUT+ship")).toEqual(["lib/ship.ts::weight"]);
  expect(await keys("?file=lib&limit=2")).toEqual(["lib/cart.ts", "lib/cart.ts::total"]);
  expect(await keys("?order=useful")).toEqual(["lib/cart.ts", "lib/ship.ts::weight", "lib/cart.ts::total", "old.ts"]);
});

it("loses no note when a project is evicted", async () => {
  const [first, second] = [createRepository(FILES), createRepository(FILES)];
  const app = createTestApp(null, { settings: { max_projects: 1 }, server: { opensAnyFolder: true } });
  const session = async (cwd: string) => ({
    headers: { "x-session-id": (await app.post("/api/v1/sessions", { cwd })).body.session_id },
  });
  const evicted = await session(first.root);
  await app.post("/api/v1/symbols/define", { symbol: "total", definition: "Kept" }, evicted);
  await session(second.root);
  expect((await app.get("/api/v1/notes", evicted)).status).toBe(410);
  expect((await app.get("/api/v1/notes", await session(first.root))).body.notes).toMatchObject([{ text: "Kept" }]);
});
