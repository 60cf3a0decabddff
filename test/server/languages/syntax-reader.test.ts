import { describe, expect, it } from "vitest";
import { extractFile } from "../../../server/indexing/extract.ts";
import { LANGUAGES } from "../../../server/languages/registry.ts";
import { SyntaxReader } from "../../../server/languages/syntax-reader.ts";
import { isCodeAt } from "../../../server/syntax/offsets.ts";
import { factsOf, outlineOf, reader } from "../../support/syntax.ts";

const MEGABYTE = 2 ** 20;

/** WebAssembly memory never shrinks, so this is also its peak. */
const grownBy = async (work) => {
  const before = process.memoryUsage().external;
  await work();
  return (process.memoryUsage().external - before) / MEGABYTE;
};

describe("SyntaxReader", () => {
  it("holds every grammar in one process", async () => {
    const read = await Promise.all(
      LANGUAGES.map(({ id }) => reader.read(id, "\n", "empty").then(({ facts }) => facts)),
    );
    expect(read.map((facts) => facts?.symbols)).toEqual(LANGUAGES.map(() => []));
  });

  it("counts offsets in UTF-16 code units", async () => {
    const text = '# 合約 🛒\ndef größe(wert="é🛒"):\n    return 转换(wert)\n';
    const { symbols, references, nonCode } = await factsOf("a.py", text);
    expect(symbols).toMatchObject([
      { name: "größe", doc: "合約 🛒", start: text.indexOf("def"), end: text.length - 1 },
    ]);
    expect(references).toMatchObject([{ name: "转换", at: text.indexOf("转换"), line: 3 }]);
    expect([text.lastIndexOf("🛒"), text.indexOf("return")].map((at) => isCodeAt(nonCode, at))).toEqual([false, true]);
  });

  it("keeps offsets where it blanks multi-byte text", async () => {
    const text = '#if 0 /* 🛒 */\n合約 🛒\n#endif\nAPI_NOTE("🛒") int total(void) {}';
    const { symbols } = await factsOf("a.c", text);
    expect(symbols.map(({ start, end }) => text.slice(start, end))).toEqual(['API_NOTE("🛒") int total(void) {}']);
  });

  it.each([
    ["a.cs", "class Cart {\n void Broken() { int = ; }\n void Total() {}\n}"],
    ["a.cpp", "struct Cart {\n void Broken() { int = ; }\n void Total() {}\n};"],
    ["a.kt", "class Cart {\n fun Broken() { val c = object : A by B.C {\n var d = 0\n } }\n fun Total() {}\n}"],
    ["a.java", "class Cart {\n void Broken() { int = ; }\n void Total() {}\n}"],
  ])("reports a syntax error in %s and keeps the definitions around it", async (path, text) => {
    const facts = await factsOf(path, text);
    expect(facts.firstErrorLine).toBe(2);
    expect(outlineOf(facts).slice(1)).toEqual(["method Cart.Broken", "method Cart.Total"]);
  });

  it("finds a type by keyword when an error inside it defeats the grammar", async () => {
    const facts = await factsOf(
      "a.cpp",
      "// A cart.\nstruct Cart {\n void Broken() { CHECK(int, , ->); }\n void Total() {}\n};",
    );
    expect(facts.symbols.slice(0, 2)).toMatchObject([
      { name: "Cart", kind: "struct", doc: "A cart.", startLine: 2, endLine: 5 },
      { name: "Broken", parent: "Cart" },
    ]);
  });

  it("is given line feeds in place of lone carriage returns", async () => {
    const bytes = Buffer.from("// Sums.\rint total(void)\r{\r}\r");
    const options = { chunk_size: 512, chunk_overlap: 0, code_chunk_strategy: "ast_aware" } as const;
    expect(await extractFile({ path: "a.c", bytes, options }, reader)).toMatchObject({
      facts: { symbols: [{ name: "total", doc: "Sums.", startLine: 2, endLine: 4 }] },
    });
  });

  it("skips a table of numbers, but not its comments or what follows", async () => {
    const text = `package a\nvar table = []int{\n${"\t0x1f, 2, // row\n".repeat(20)}\tlast(),\n}\n`;
    const { symbols, references, nonCode, firstErrorLine } = await factsOf("a.go", text);
    expect(firstErrorLine).toBeNull();
    expect(symbols).toMatchObject([{ name: "table", endLine: 24 }]);
    expect(references).toContainEqual(expect.objectContaining({ name: "last", line: 23 }));
    expect(isCodeAt(nonCode, text.lastIndexOf("row"))).toBe(false);
  });

  it("gives up on a file that takes too long, and reads the next from its start", async () => {
    const hasty = new SyntaxReader(0);
    expect(await hasty.read("python", "def a(): pass\n".repeat(20_000), "a.py")).toMatchObject({
      facts: { symbols: [], firstErrorLine: 1 },
    });
    expect(await hasty.read("python", "def b(): pass", "b.py")).toMatchObject({ facts: { symbols: [{ name: "b" }] } });
  });

  it("reads a C++ header of 25,000 lines in bounded memory", async () => {
    const classes = Array.from(
      { length: 5000 },
      (_, n) => `template <class T>\nclass API C${n} {\n  T get(int a) const;\n  int n_;\n};`,
    );
    await factsOf("a.hpp", "");
    const grown = await grownBy(async () => {
      expect((await factsOf("a.hpp", classes.join("\n"))).symbols).toHaveLength(10_000);
    });
    expect(grown).toBeLessThan(100);
  });

  it("reads a PHP class that uses a trait of its own name", async () => {
    const facts = await factsOf("a.php", "<?php namespace Foo; class Test { use \\Bar\\Test; }");
    expect(facts.symbols).toMatchObject([{ name: "Test", namespace: "Foo", bases: [{ path: ["Bar", "Test"] }] }]);
  });

  it("keeps memory flat over 10,000 parses", async () => {
    const parse = () => factsOf("a.go", "package a\nfunc a(b int) { c(b, d{1, 2, 3}); e.f(g(h), i[j]) }\n".repeat(3));
    await parse();
    const grown = await grownBy(async () => {
      for (let round = 0; round < 10_000; round++) await parse();
    });
    expect(grown).toBeLessThan(20);
  });
});
