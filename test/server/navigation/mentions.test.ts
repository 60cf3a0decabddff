import fc from "fast-check";
import { expect, it } from "vitest";
import { LinkedGraph } from "../../../server/graph/links/linked-graph.ts";
import { mentionsOf } from "../../../server/navigation/uses/mentions.ts";
import { renderImpact } from "../../../server/render/impact.ts";
import { renderOverview } from "../../../server/render/symbols.ts";
import { renderCallers } from "../../../server/render/uses.ts";
import { graphOf } from "../../support/call-graph.ts";
import { runs } from "../../support/fuzz.ts";
import { explore } from "../../support/navigation.ts";
import { factsOrNull } from "../../support/syntax.ts";

const FILES = {
  "jobs.py": "def purge():\n    pass\n\ndef idle():\n    pass\n\nclass Job:\n    def __repr__(self):\n        pass\n",
  "run.py": 'from jobs import purge\n# purge runs at night\nTASK = "jobs.purge"\ndef other(purge):\n    return purge\n',
  "cron.yml": "task: purge\nother: purged\n",
  "page.html": '<button onclick="purge()">Go</button>\n',
  "call.js": "bridge.purge();\n",
  "README.md": "Run purge weekly.\n",
};

const placesOf = (rows) => rows.map(({ file, line, kind }) => [`${file}:${line}`, kind].filter(Boolean).join(" "));

it("lists the lines that hold a name and are no uses, with comments last", async () => {
  const { get } = await explore(FILES);
  const reply = await get("/symbols/callers", { symbol: "purge" });
  expect(placesOf(reply.mentions)).toEqual([
    "call.js:1 code",
    "run.py:3 string",
    "cron.yml:1 text",
    "page.html:1 text",
    "run.py:1 import",
    "run.py:2 comment",
    "README.md:1 comment",
  ]);
  expect(reply).toMatchObject({
    count: 0,
    references: [],
    mention_counts: { text: 2, comment: 2 },
    mentions_truncated: false,
  });
  expect(reply.mentions[2].text).toBe("task: purge");
  expect(renderCallers(reply)).toMatch(/^No known call of purge.*Mentions: 1 in unresolved code, 1 in strings/s);
  expect(renderImpact(await get("/impact", { symbol: "purge" }))).toMatch(/0 known dependents.*cron\.yml/s);

  const cut = await get("/symbols/callers", { symbol: "purge", limit: 2 });
  expect(cut).toMatchObject({
    mentions: { length: 2 },
    mention_counts: reply.mention_counts,
    mentions_truncated: true,
  });
});

it("says that there are no uses only when nothing is left unexplained", async () => {
  const { get } = await explore(FILES);
  const overview = (symbol: string) => get("/symbols/overview", { symbol });
  const idle = await overview("idle");
  expect(renderOverview(idle)).toContain("No uses outside tests.");
  for (const reply of [await overview("purge"), await overview("__repr__"), { ...idle, cut: ["callers"] }]) {
    expect(renderOverview(reply)).not.toContain("No uses");
  }
});

it("gives the mentions of a name that is no symbol", async () => {
  const { ask } = await explore({ ...FILES, "a.go": "package a\nfunc f(purged int) {}\n" });
  const { status, body } = await ask("/symbols/callers", { symbol: "purged" });
  expect(status).toBe(404);
  expect(placesOf(body.mentions)).toEqual(["a.go:2 code", "cron.yml:2 text"]);
  expect(body.error).toMatch(/not found.*other: purged/s);
});

it("keeps fields out of outlines, and takes no name or note from another symbol", async () => {
  const { get, post } = await explore({
    "Box.java": "class Box {\n  int size;\n  int depth;\n  int size() { return size; }\n}\n",
  });
  const namesOf = ({ symbols }) => symbols.map(({ kind, name }) => `${kind} ${name}`);
  expect(namesOf(await get("/symbols"))).toEqual(["class Box", "method size"]);
  expect(namesOf(await get("/symbols", { kind: "field" }))).toEqual(["field size", "field depth"]);
  expect(await get("/symbols/callers", { symbol: "size" })).toMatchObject({
    symbol: { kind: "method" },
    warnings: [expect.stringContaining("field Box.size (Box.java:2)")],
  });

  await post("/symbols/define", { symbol: "size", file: "Box.java", definition: "The method." });
  await post("/symbols/define", { symbol: "size", file: "Box.java", line: 2, definition: "The field." });
  await post("/symbols/define", { symbol: "depth", file: "Box.java", definition: "In metres." });
  const noteOf = async (query) => (await get("/symbols/implementation", query)).definition;
  expect(await noteOf({ symbol: "size" })).toBe("The method.");
  expect(await noteOf({ symbol: "Box.java:2" })).toBe("The field.");
  expect(await noteOf({ symbol: "depth" })).toBe("In metres.");
});

it("accounts for every line that holds a name, wherever in a file it is put", async () => {
  const definition = { "seed.py": "def zebra():\n    pass\n" };
  const pieces = [
    " zebra ",
    "zebra(",
    "x.zebra",
    "zebra.y",
    '"',
    "'",
    "`",
    " ${",
    "(",
    ")",
    "{",
    "}",
    "// ",
    "# ",
    "/* ",
    " */",
    "\n",
    "\n",
    "\r\n",
    ";",
    " + ",
    "\n#if 0\n",
    "\n#define M ",
  ];
  const text = fc.array(fc.constantFrom(...pieces), { minLength: 4, maxLength: 14 }).map((parts) => parts.join(""));
  const extension = fc.constantFrom(..."py ts go java c rs rb php cs kt lua sql yml md".split(" "));
  const samples = fc.sample(fc.tuple(extension, text), runs(400));
  const files: Record<string, string> = {};
  for (const [n, [ending, content]] of samples.entries()) {
    // A file that comes to define or bind the name gives it another meaning.
    const { symbols = [], minorSymbols = [], locals = [] } = (await factsOrNull(`f.${ending}`, content)) ?? {};
    if (![...symbols, ...minorSymbols, ...locals].some(({ name }) => name === "zebra"))
      files[`f${n}.${ending}`] = content;
  }
  const { project, symbol } = await graphOf({ ...files, ...definition });
  const graph = new LinkedGraph({ code: project.index, paths: () => [], describe: () => undefined });

  const located = symbol("seed.py:zebra");
  const uses = graph.uses(located);
  const { mentions } = mentionsOf({ code: project.index, graph, files: { indexed: new Map() } }, located, uses, 5000);
  const listed = new Set(
    [...uses.calls, ...uses.references, ...mentions].map(({ path, file = path, line }) => `${file}:${line}`),
  );
  const unlisted = Object.entries(files).flatMap(([file, content]) =>
    content
      .split("\n")
      .flatMap((line, index) =>
        /\bzebra\b/.test(line) && !listed.has(`${file}:${index + 1}`) ? `${file}: ${line}` : [],
      ),
  );
  expect(listed.size).toBeGreaterThan(200);
  expect(unlisted).toEqual([]);
});

it("counts many mentions by file, and names the parameter that lists them", async () => {
  const { get } = await explore({
    "jobs.py": "def purge():\n    pass\n",
    "tests/test_cron.py": 'TASK = "purge"\n'.repeat(3),
    "cron.py": 'TASK = "purge"\n'.repeat(9),
    "README.md": "Run purge weekly.\n".repeat(60),
  });
  const reply = await get("/symbols/callers", { symbol: "purge" });
  expect(reply.mention_files).toEqual([
    { file: "cron.py", count: 9 },
    { file: "tests/test_cron.py", count: 3 },
    { file: "README.md", count: 60 },
  ]);
  const impact = await get("/impact", { symbol: "purge" });
  const overview = await get("/symbols/overview", { name: "purge" });
  for (const text of [renderCallers(reply), renderImpact(impact), renderOverview(overview)]) {
    expect(text).toContain("In cron.py (9), tests/test_cron.py (3), README.md (60)");
    expect(text).toContain("to see them all: brain symbol purge --file jobs.py:1 --parts mentions --limit 1000");
  }
  const hint = /to see them all: symbol (.*)/.exec(renderCallers(reply, { forTool: true }))?.[1] ?? "";
  const { text } = await get("/symbols/overview", { ...JSON.parse(hint), format: "text" });
  expect(text.match(/^ +\d+ .*purge/gm)).toHaveLength(72);
  expect(text).not.toMatch(/to see them all|No use/);
});
