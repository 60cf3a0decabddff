import fc from "fast-check";
import { expect, test } from "vitest";
import { filled, HARMLESS_FORMS, SECRET_FORMS } from "../../../bench/secrets/forms.ts";
import { skipReasonOfPath } from "../../../server/indexing/classify.ts";
import { extractFile } from "../../../server/indexing/extract.ts";
import type { SyntaxReader } from "../../../server/languages/syntax-reader.ts";
import { maskSecrets } from "../../../server/text/secrets.ts";
import { createModelService } from "../../support/model-services.ts";
import { explore } from "../../support/navigation.ts";
import { indexedProject } from "../../support/project.ts";
import { factsOf, outlineOf, reader } from "../../support/syntax.ts";

// Put together here, so that no scanner takes this file for a leak.
const PART = ["Zq7xK", "2mB9w"].join("");

async function extracted(path: string, text: string, syntax: SyntaxReader | null = reader) {
  const options = { chunk_size: 512, chunk_overlap: 0, code_chunk_strategy: "ast_aware" } as const;
  const file = await extractFile({ path, bytes: Buffer.from(text), options }, syntax);
  if ("skipped" in file) throw new Error(`${path} was skipped: ${file.skipped}`);
  return file;
}

test.each(SECRET_FORMS)("masks the text and the facts of %s: %j", async (path, marked) => {
  for (const lineBreak of ["\n", "\r\n"]) {
    const { text, masked } = filled(`${marked}\n`.replaceAll("\n", lineBreak), () => PART);
    const file = await extracted(path, text);
    expect(file.text).toBe(masked);
    expect(JSON.stringify(file)).not.toContain(PART);
  }
});

test.each(HARMLESS_FORMS)("leaves %s alone: %j", async (path, text) => {
  for (const written of [`${text}\n`, `${text}\n`.replaceAll("\n", "\r\n")]) {
    expect((await extracted(path, written)).text).toBe(written);
  }
});

test.each([
  ["a.py", 'def url(pw):\n    return "&password="+sha256(pw)+"&v=2"\n\ndef later():\n    pass\n'],
  ["a.js", `function url(pw) { return "&password="+sha256(pw)+"&v=2"; }\n/* password=${PART}*/ function later() {}`],
])("masking does not change what %s defines and calls", async (path, text) => {
  const facts = await factsOf(path, text);
  expect(outlineOf(facts)).toEqual(["function url", "function later"]);
  expect(facts).toMatchObject({ references: [{ name: "sha256", kind: "call" }], firstErrorLine: null });
});

test("a signature that is cut short holds no start of a secret", async () => {
  const { minorSymbols } = await factsOf("a.py", `class A:\n    password: str = "${PART.repeat(30)}"\n`);
  expect(minorSymbols[0].signature).toMatch(/^password: str = "\*+…$/);
});

test("a notebook is masked, and so is code on which the parser crashed", async () => {
  const source = `db_password: str = "${PART}"`;
  const notebook = JSON.stringify({ cells: [{ cell_type: "code", source }] });
  for (const { text } of [await extracted("a.ipynb", notebook), await extracted("a.py", source, null)]) {
    expect(text.trim()).toBe('db_password: str = "**********"');
  }
});

test("a backup of a file of secrets is skipped too", () => {
  const paths = ["secrets.yml.bak", ".npmrc~", "id_rsa.old", "config.yml.bak"];
  expect(paths.map(skipReasonOfPath)).toEqual(["secret", "secret", "secret", null]);
});

test("lines, offsets and byte offsets hold", () => {
  const piece = fc.oneof(
    fc.string({ unit: "grapheme" }),
    fc.constantFrom("password", ": ", '"', "\r\n", "://a:", "@h", "|", "  ", "="),
  );
  const shapeOf = (text: string) => text.split("\n").map((line) => [line.length, Buffer.byteLength(line)]);
  fc.assert(
    fc.property(fc.array(piece, { size: "medium" }), (pieces) => {
      expect(shapeOf(maskSecrets(pieces.join(""), "a.yml"))).toEqual(shapeOf(pieces.join("")));
    }),
    { seed: 1 },
  );
});

const FILES = {
  "application.yml": "database:\n  url: jdbc:postgresql://db/shop\n  password: sw0rdfish\n",
  "db.py": 'def connect():\n    return open_pool("postgres://me:sw0rdfish@db/shop")\n\ndef open_pool(url):\n    pass\n',
  "page.html": '<a href="ftp://me:sw0rdfish@host" id="open_pool">files</a>\n',
};

test("no hit, use or mention shows a secret, and no provider gets it", async () => {
  const service = await createModelService("ollama");
  const { brain } = await indexedProject(FILES, service.embedderSettings());
  expect(await brain.filesWith("password")).toEqual(["application.yml"]);
  expect(await brain.filesWith("sw0rdfish")).toEqual([]);
  const { get } = await explore(FILES);
  const uses = await get("/symbols/callers", { symbol: "open_pool", file: "db.py" });
  expect([uses.callers.length, uses.mentions.length]).toEqual([1, 1]);
  expect(JSON.stringify([await brain.search("database"), service.texts, uses])).not.toContain("sw0rdfish");
});

test("no pattern, outline, map or buffer shows one", async () => {
  const { app, get, post } = await explore({ ...FILES, "keys.rs": 'pub const DB_PASSWORD: &str = "sw0rdfish";\n' });
  await post("/buffers/from-file", { name: "whole", file: "keys.rs" });
  const replies = [
    await get("/buffers/whole"),
    await get("/symbols", { file: "keys.rs" }),
    await get("/symbols/implementation", { symbol: "DB_PASSWORD", file: "keys.rs" }),
    await get("/map"),
    (await app.post("/query", { query: "database", pattern: "DB_PASSWORD" })).body,
  ];
  for (const reply of replies) expect(JSON.stringify(reply)).toMatch(/DB_PASSWORD: &str = \\"\*{9}\\"/);
  expect(JSON.stringify(replies)).not.toContain("sw0rdfish");
});

test("peek and grep show the file as it is", async () => {
  const { get } = await explore(FILES);
  expect((await get("/peek", { file: "application.yml" })).content).toContain("password: sw0rdfish");
  const { matches } = await get("/grep", { pattern: "sw0rdfish" });
  expect(matches.map(({ text }) => text.includes("sw0rdfish"))).toEqual([true, true, true]);
});
