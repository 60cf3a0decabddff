import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { extractFile } from "../../../server/indexing/extract.ts";
import { SyntaxReader } from "../../../server/languages/syntax-reader.ts";

const syntax = new SyntaxReader();

async function chunksOf(path, source, options = {}) {
  const defaults = { chunk_size: 1000, chunk_overlap: 200, code_chunk_strategy: "ast_aware" };
  const file = await extractFile({ path, bytes: Buffer.from(source), options: { ...defaults, ...options } }, syntax);
  return (file.chunks ?? []).map((chunk) => ({ ...chunk, text: file.text.slice(chunk.start, chunk.end) }));
}

const functionNamed = (name, statements = 4) =>
  `/** Does ${name}. */\nexport function ${name}(): void {\n${"  doSomethingUseful();\n".repeat(statements)}}`;

describe("code", () => {
  test("is cut between definitions, each with its doc comment", async () => {
    const functions = ["first", "second", "third"].map((name) => functionNamed(name));
    const chunks = await chunksOf("a.ts", functions.join("\n"), { chunk_size: 230 });
    expect(chunks.map(({ text }) => text)).toEqual(functions);
  });

  test("text_based ignores the definitions", async () => {
    const functions = ["first", "second", "third"].map((name) => functionNamed(name));
    const chunks = await chunksOf("a.ts", functions.join("\n"), { chunk_size: 230, code_chunk_strategy: "text_based" });
    expect(chunks[0].text).toContain("Does second");
  });

  test("each method has a chunk of its own, and its class keeps the fields", async () => {
    const source = "class Job {\n  int id;\n  int tries;\n\n  void start() {}\n\n  void stop() {\n  }\n}\n";
    expect((await chunksOf("Job.java", source)).map(({ text }) => text.trim())).toEqual([
      "class Job {\n  int id;\n  int tries;",
      "void start() {}",
      "void stop() {\n  }",
    ]);
  });

  test.each([
    ["short constants", "a.py", "A = 1\nB = 2\nC = 3"],
    [
      "a function and those inside it",
      "a.py",
      "def a():\n    def b():\n        c()\n        c()\n        c()\n    b()",
    ],
    ["bare prototypes", "a.h", "int open(void);\nint close(void);"],
    ["a function's clauses", "a.hs", "size [] = 0\nsize (_ : rest) = 1 + size rest"],
    ["a short interface", "a.go", "type Store interface {\n\t// Get reads.\n\tGet()\n\tPut()\n}"],
    ["a function and a doc comment apart from it", "a.js", "/**\n * Sends.\n */\n\nfunction send() {}"],
  ])("%s share a chunk", async (_, path, source) => {
    expect((await chunksOf(path, source)).map(({ text }) => text)).toEqual([source]);
  });

  test("only the parts of a long definition overlap", async () => {
    const source = `${functionNamed("long", 60)}\n\n${functionNamed("short")}`;
    const [first, second] = await chunksOf("a.ts", source, { chunk_overlap: 100 });
    expect(first.end - second.start).toBeGreaterThan(50);
    expect(first.end - second.start).toBeLessThanOrEqual(100);
  });

  test("a licence header stands alone", async () => {
    const licence = "// Copyright 2020 The Authors.\n// All rights reserved.";
    const chunks = await chunksOf("a.ts", `${licence}\n\n${functionNamed("run")}`);
    expect(chunks.map(({ text }) => text)).toEqual([licence, functionNamed("run")]);
  });

  test.each(["\r\n", "\r"])("line numbers hold with %j line endings", async (ending) => {
    const source = [functionNamed("first"), functionNamed("second")].join("\n\n").replaceAll("\n", ending);
    const chunks = await chunksOf("a.ts", source, { chunk_size: 200 });
    expect(chunks.map(({ startLine, endLine }) => [startLine, endLine])).toEqual([
      [1, 7],
      [9, 15],
    ]);
  });
});

describe("documents", () => {
  const headingsOf = async (path, source) => (await chunksOf(path, source)).map(({ heading }) => heading);

  test("Markdown is cut by heading, but not inside code or front matter", async () => {
    const source =
      "---\ntitle: x\n---\n# Guide\n## Install `it`\n```sh\n# not a heading\n```\n\nUse\n---\nRun it.\n# FAQ\nAsk.";
    expect(await headingsOf("a.md", source)).toEqual([undefined, "Guide > Install it", "Guide > Use", "FAQ"]);
  });

  test.each(["a.rst", "a.txt"])("%s is cut by underlined headings", async (path) => {
    const source = "=====\nGuide\n=====\nHello.\n\nInstall\n-------\nText.\n\nUse\n---\nMore.";
    expect(await headingsOf(path, source)).toEqual(["Guide", "Guide > Install", "Guide > Use"]);
  });

  test("HTML loses its markup and keeps its line numbers", async () => {
    const source =
      "<style>\np {}\n</style>\n<h1>Fish &amp; <b>chips</b></h1>\n<p\n class=a>Fry\nthem.</p><p>Eat.</p>\n<h2>Salt</h2>A&#10;lot";
    expect(await chunksOf("a.html", source)).toMatchObject([
      { heading: "Fish & chips", startLine: 4, endLine: 7, text: "Fish & chips\n\nFry\nthem. Eat." },
      { heading: "Fish & chips > Salt", startLine: 8, endLine: 8, text: "Salt A lot" },
    ]);
  });
});

test.each(["═", "🙂", "👩‍👩‍👧", "e\u0301", "👍🏽"])(
  "a long line of %s is cut between characters",
  async (character) => {
    const chunks = await chunksOf("a.txt", character.repeat(2000), { chunk_size: 129 });
    expect(chunks.length).toBeGreaterThan(10);
    for (const { text } of chunks) expect(text.replaceAll(character, "")).toBe("");
  },
);

test("any text is covered by chunks that keep to the size and know their lines", async () => {
  const piece = fc.oneof(
    fc.string({ unit: "grapheme", size: "medium" }),
    fc.constantFrom(
      "\n",
      "\n\n",
      "\r\n",
      "  ",
      "\n# Title\n",
      "\n===\n",
      "```",
      "function f() {",
      "}",
      "x".repeat(300),
    ),
  );
  const property = fc.asyncProperty(
    fc.array(piece, { maxLength: 80, size: "max" }),
    fc.constantFrom("a.md", "a.rst", "a.ts", "a.conf"),
    fc.integer({ min: 128, max: 400 }),
    fc.nat(500),
    async (pieces, path, chunk_size, chunk_overlap) => {
      const source = pieces.join("");
      let covered = 0;
      for (const { start, end, startLine, endLine } of await chunksOf(path, source, { chunk_size, chunk_overlap })) {
        expect(source.slice(covered, Math.max(covered, start)).trim()).toBe("");
        expect(end).toBeGreaterThan(covered);
        expect(end - start).toBeLessThanOrEqual(chunk_size);
        expect([startLine, endLine]).toEqual([start, end].map((offset) => source.slice(0, offset).split("\n").length));
        covered = end;
      }
      expect(source.slice(covered).trim()).toBe("");
    },
  );
  await fc.assert(property, { seed: 1, numRuns: 300 });
});
