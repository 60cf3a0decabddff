import { strFromU8, unzipSync, zipSync } from "fflate";
import { expect, test } from "vitest";
import { docxOf, encryptedPdf, inflatingPdf, pdfInUnmappedFont, pdfOf } from "../../support/documents.ts";
import { indexedProject } from "../../support/project.ts";

test("every page of a long PDF is found, with its number", async () => {
  const pages = Array.from({ length: 128 }, (_, page) => `Clause marker${page + 1}x applies`);
  const { brain } = await indexedProject({ "Manual.PDF": pdfOf(pages) });
  for (let page = 1; page <= 128; page++) {
    const [hit] = await brain.search(`marker${page}x`);
    expect(hit).toMatchObject({ text: pages[page - 1], source_type: "doc", metadata: { page } });
  }
});

test("a Word document is cut by its headings", async () => {
  const { brain } = await indexedProject({
    "policy.docx": docxOf(["# Refunds", "Money comes back in a week.", "# Shipping", "Parcels leave on Mondays."]),
  });
  const [hit] = await brain.search("parcels");
  expect(hit).toMatchObject({ text: "Shipping\nParcels leave on Mondays.", metadata: { heading: "Shipping" } });
});

test("a Word document gives all its words, whichever program wrote it", async () => {
  const xml = strFromU8(unzipSync(docxOf(["The zebra levy"]))["word/document.xml"]);
  const archiveOf = (text: string, more = {}) => zipSync({ "word/document.xml": Buffer.from(text), ...more });
  const margin = Buffer.from("<w:hdr><w:p><w:t>Ac</w:t><w:t>me</w:t><w:tab/><w:t>R&amp;D</w:t></w:p></w:hdr>");
  const { brain } = await indexedProject({
    "field.docx": archiveOf(xml.replace(/<w:r>.*<\/w:r>/, '<w:fldSimple w:instr="IF 2 > 1">$&</w:fldSimple>')),
    "hyphen.docx": archiveOf(xml.replace("zebra", "ze</w:t><w:softHyphen/><w:t>bra")),
    "backslash.docx": zipSync({ "word\\document.xml": Buffer.from(xml) }),
    "wide.docx": zipSync({ "word/document.xml": Buffer.from(`\ufeff${xml}`, "utf16le") }),
    "margins.docx": archiveOf(xml, { "word/header1.xml": margin, "word/footer2.xml": margin }),
  });
  expect(await brain.contents()).toEqual({
    "field.docx": "The zebra levy\n",
    "hyphen.docx": "The zebra levy\n",
    "backslash.docx": "The zebra levy\n",
    "wide.docx": "The zebra levy\n",
    "margins.docx": "Acme R&D\nThe zebra levy\n",
  });
});

const LFS_POINTER = `version https://git-lfs.github.com/spec/v1\noid sha256:${"a".repeat(64)}\nsize 12345\n`;

test("a document that cannot be read is skipped with its cause, and the rest is indexed", async () => {
  const { brain } = await indexedProject({
    "scan.pdf": pdfOf([""]),
    "locked.pdf": encryptedPdf(),
    "broken.pdf": "not a PDF",
    "broken.docx": "not an archive",
    "pointer.pdf": LFS_POINTER,
    "pointer.docx": LFS_POINTER,
    "japanese.pdf": pdfInUnmappedFont(),
    "~$policy.docx": "\u0005alice",
    "._manual.pdf": "\0\u0005\u0016\u0007",
    "huge.docx": docxOf(["a".repeat(65 * 1024 * 1024)]),
    "huge.pdf": inflatingPdf(4000),
    "notes.md": "Readable",
  });
  const { problems } = await brain.project.status();
  expect(Object.fromEntries(problems.map(({ path, message }) => [path, message]))).toEqual({
    "scan.pdf": expect.stringContaining("OCR"),
    "locked.pdf": expect.stringContaining("encrypted"),
    "broken.pdf": expect.stringContaining("damaged"),
    "broken.docx": expect.stringContaining("damaged"),
    "pointer.pdf": expect.stringContaining("git lfs pull"),
    "pointer.docx": expect.stringContaining("git lfs pull"),
    "japanese.pdf": expect.stringContaining("fonts embedded"),
    "huge.pdf": expect.stringContaining("unpacks to over"),
    "huge.docx": expect.stringContaining("unpacks to over"),
  });
  expect(await brain.paths()).toEqual(["notes.md"]);
});

test("a PDF that hides how far it unpacks is stopped by the cap on memory", async () => {
  const { brain } = await indexedProject({ "huge.pdf": inflatingPdf(4000, true), "notes.md": "Readable" });
  expect((await brain.project.status()).problems).toMatchObject([{ path: "huge.pdf" }]);
  expect(brain.logLines.join()).toContain("MB of memory");
  expect(await brain.paths()).toEqual(["notes.md"]);
});

test("a PDF of which only a part can be read is indexed, and reported", async () => {
  const comment = "/Annots [<< /Subtype /Text /Rect [0 0 9 9] /Contents (zebra) >>]";
  const { brain } = await indexedProject({ "mixed.pdf": pdfInUnmappedFont(comment) });
  expect(await brain.filesWith("zebra")).toEqual(["mixed.pdf"]);
  expect((await brain.project.status()).problems).toMatchObject([
    { message: expect.stringContaining("fonts embedded") },
  ]);
});
