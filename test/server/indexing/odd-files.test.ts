import { writeFileSync } from "node:fs";
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { docxOf, pdfWith } from "../../support/documents.ts";
import { indexedProject } from "../../support/project.ts";

test.runIf(process.platform === "linux")("a file whose name is not UTF-8 is named in the status", async () => {
  const { repository, brain } = await indexedProject({ "a.py": "x = 1\n" });
  writeFileSync(Buffer.from(repository.path("caf\xe9.py"), "latin1"), "y = 2\n");
  await brain.index();
  expect((await brain.project.status()).problems).toMatchObject([{ path: "caf\ufffd.py" }]);
});

const PROSE = "// Эта функция вычисляет общую стоимость заказа и возвращает её покупателю вместе с чеком.\n".repeat(4);

test.each([
  ["cp1251", `char *type = "text/html; charset=iso-8859-1";\n${PROSE}`, {}, {}],
  ["cp1251", "// Итог\n", { "b.c": iconv.encode(PROSE, "cp1251") }, {}],
  ["gbk", "// 总价\n", { ".editorconfig": "root = true\n[*.{c,h}]\ncharset = gbk\n[*.py]\ncharset = latin1\n" }, {}],
  ["euc-kr", "// 합계\n", { ".gitattributes": "*.c encoding=euc-kr\n" }, {}],
  ["gbk", "// 总价\n", {}, { fallback_encoding: "gbk" }],
])("reads %s by what the project says (%#)", async (encoding, text, files, settings) => {
  const { brain } = await indexedProject({ "a.c": iconv.encode(text, encoding), ...files }, settings);
  expect((await brain.contents())["a.c"]).toBe(text);
});

test("finds a word that a PDF splits, a form's value and a DOCX's comment", async () => {
  const lines = "BT /F1 12 Tf 72 720 Td (Aenean rhon-) Tj 0 -14 Td (cus tortor) Tj ET";
  const field = "/Annots [<< /Type /Annot /Subtype /Widget /FT /Tx /T (City) /V (Timbuktu) /Rect [0 0 99 20] >>]";
  const { brain } = await indexedProject({
    "form.pdf": pdfWith([`<< /Length ${lines.length} >>\nstream\n${lines}\nendstream`], "", field),
    "plan.docx": docxOf(["The plan"], "Ask the ombudsman"),
  });
  expect(await brain.filesWith("rhoncus")).toEqual(["form.pdf"]);
  expect(await brain.filesWith("Timbuktu")).toEqual(["form.pdf"]);
  expect(await brain.filesWith("ombudsman")).toEqual(["plan.docx"]);
});
