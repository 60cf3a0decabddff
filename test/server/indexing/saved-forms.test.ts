import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { explore } from "../../support/navigation.ts";
import { indexedProject } from "../../support/project.ts";

const FILES = {
  "menu.py": `class Café:
    def résumé(self):
        """Crème brûlée."""
        return 1

def order():
    café = Café()
    return café.résumé()
`,
  "guide.md": "Intro\n\n# Crème brûlée\n\nDéjà vu à la carte.\n",
  "page.html": "<p>Intro</p>\n<h1>Crème brûlée</h1>\n<p>Déjà vu\nà la carte.</p>\n",
};

const same = (text) => text;
const FORMS = [
  ["UTF-8", same, same],
  ["UTF-8 with a BOM", same, (text) => `\ufeff${text}`],
  ["UTF-16", same, (text) => iconv.encode(text, "utf-16le", { addBOM: true })],
  ["a code page", same, (text) => iconv.encode(text, "windows-1252")],
  ["CRLF", same, (text) => text.replaceAll("\n", "\r\n")],
  ["lone CR", same, (text) => text.replaceAll("\n", "\r")],
  ["decomposed Unicode", (name) => name.normalize("NFD"), (text) => text.normalize("NFD")],
  ["upper-case extensions", (name) => name.replace(/\.\w+$/, (end) => end.toUpperCase()), same],
];

test("code and documents give the same answers however they were saved", async () => {
  const { app, repository, get } = await explore({});
  const plain = (text) => text.normalize().replaceAll("\r\n", "\n");
  for (const [form, rename, save] of FORMS) {
    for (const folder of ["données", "données".normalize("NFD")]) repository.remove(folder);
    for (const [name, text] of Object.entries(FILES)) repository.write(rename(`données/${name}`), save(text));

    const method = await get("/symbols/implementation", { symbol: "Café.résumé" });
    expect([method.line_range, plain(method.docstring)], form).toEqual([[2, 4], "Crème brûlée."]);
    expect(plain(method.source), form).toBe(/def résumé.*return 1/s.exec(FILES["menu.py"])[0]);
    expect((await get("/symbols/search", { q: "résum" })).count, form).toBe(1);
    const { callers } = await get("/symbols/callers", { symbol: "résumé" });
    expect(callers, form).toMatchObject([{ line: 8, confidence: "resolved" }]);

    const { body } = await app.post("/query", { query: "déjà vu", mode: "bm25", file_paths: ["données/*"] });
    const hits = body.results.map(({ language, metadata }) => [language, metadata.end_line, plain(metadata.heading)]);
    expect(hits.sort(), form).toEqual([
      ["html", 4, "Crème brûlée"],
      ["markdown", 5, "Crème brûlée"],
    ]);
  }
});

test("a NUL in a string does not make source code binary, or cut it short", async () => {
  const text = 'SEPARATOR = "\0"\n\ndef join_fields(fields):\n    return SEPARATOR.join(fields)\n';
  const { get, app } = await explore({ "keys.py": text });
  expect((await get("/peek", { file: "keys.py" })).total_lines).toBe(4);
  expect((await get("/symbols/implementation", { symbol: "join_fields" })).source).toContain("join(fields)");
  expect((await get("/grep", { pattern: "return" })).matches).toMatchObject([{ line: 4 }]);
  expect((await app.post("/query", { query: "join fields" })).body.results[0].text).toContain("join(fields)");
});

test("a line that declares the encoding is no doc comment", async () => {
  const { brain } = await indexedProject({ "cart.rb": "# -*- coding: utf-8 -*-\n# A basket.\nclass Cart\nend\n" });
  expect((await brain.search("Cart"))[0].metadata.docstring).toBe("A basket.");
});

test.each(["\r", "\r\r\n", "\r\n"])("an edit is traced in a file whose lines end in %j", async (lineEnd) => {
  const saved = (rate: number): string =>
    `import os\n\ndef total():\n    return 1\n\ndef add_tax():\n    return ${rate}\n`.replaceAll("\n", lineEnd);
  const { get, repository } = await explore({
    "cart.py": saved(2),
    "till.py": "from cart import add_tax\nadd_tax()\n",
  });
  repository.write("cart.py", saved(3));
  const changed = (await get("/impact")).nodes.filter(({ depth }) => depth === 0).map(({ label }) => label);
  expect(changed).toEqual(lineEnd === "\r\n" ? ["add_tax"] : ["total", "add_tax"]);
});

test("a page's words are found across its hints for breaking lines, and after XHTML's empty script", async () => {
  const { brain } = await indexedProject({
    "shy.html": "<p>The ze&shy;bra levy</p>",
    "break.html": "<p>The ze<wbr>bra levy</p>",
    "strict.html": '<html><head><script src="a.js"/></head><body><p>The zebra levy</p></body></html>',
  });
  expect(await brain.filesWith("zebra")).toEqual(["break.html", "shy.html", "strict.html"]);
});

test("an ignore file that git cannot read is reported", async () => {
  const { brain } = await indexedProject({
    "wide/.gitignore": Buffer.from("\ufeffbuild/\r\n", "utf16le"),
    "appended/.gitignore": Buffer.concat([Buffer.from("*.log\n"), Buffer.from("build/\r\n", "utf16le")]),
    "mac/.gitignore": "*.log\rbuild/\r",
    "fine/.gitignore": "\ufeff*.log\r\nIcon\r\r\n",
  });
  const { problems } = await brain.project.status();
  const reported = problems.filter(({ message }) => message.includes("have no effect")).map(({ path }) => path);
  expect(reported.sort()).toEqual(["appended/.gitignore", "mac/.gitignore", "wide/.gitignore"]);
});
