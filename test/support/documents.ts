import { constants, deflateRawSync } from "node:zlib";
import { strToU8, zipSync } from "fflate";

/** A PDF with one line of text on each page. An empty line makes a page with no text, as a scan has. */
export function pdfOf(pages: string[], trailer = ""): Uint8Array {
  const streams = pages.map((text) => text && `BT /F1 12 Tf 72 720 Td (${text}) Tj ET`);
  return pdfWith(
    streams.map((stream) => `<< /Length ${stream.length} >>\nstream\n${stream}\nendstream`),
    trailer,
  );
}

const HELVETICA = "/Subtype /Type1 /BaseFont /Helvetica";

export function pdfWith(pages: string[], trailer = "", pageEntries = "", font = HELVETICA): Uint8Array {
  const objects = [
    "<< /Type /Catalog /Pages 2 0 R >>",
    `<< /Type /Pages /Count ${pages.length} /Kids [${pages.map((_, page) => `${4 + 2 * page} 0 R`).join(" ")}] >>`,
    `<< /Type /Font ${font} >>`,
    ...pages.flatMap((contents, page) => [
      `<< /Type /Page /Parent 2 0 R ${pageEntries} /MediaBox [0 0 612 792] /Contents ${5 + 2 * page} 0 R /Resources << /Font << /F1 3 0 R >> >> >>`,
      contents,
    ]),
  ];
  let file = "%PDF-1.4\n";
  let table = `xref\n0 ${objects.length + 1}\n0000000000 65535 f \n`;
  objects.forEach((object, position) => {
    table += `${String(file.length).padStart(10, "0")} 00000 n \n`;
    file += `${position + 1} 0 obj\n${object}\nendobj\n`;
  });
  return Buffer.from(
    `${file}${table}trailer\n<< /Size ${objects.length + 1} /Root 1 0 R ${trailer} >>\nstartxref\n${file.length}\n%%EOF\n`,
    "latin1",
  );
}

/** Japanese in a font that is not embedded, and whose encoding is only named. */
export function pdfInUnmappedFont(pageEntries = ""): Uint8Array {
  const stream = "BT /F1 12 Tf 72 720 Td <65e5672c> Tj ET";
  const glyphs =
    "<< /Type /Font /Subtype /CIDFontType0 /BaseFont /HeiseiMin-W3 /FontDescriptor << /FontName /HeiseiMin-W3 >> >>";
  const font = `/Subtype /Type0 /BaseFont /HeiseiMin-W3 /Encoding /UniJIS-UCS2-H /DescendantFonts [${glyphs}]`;
  return pdfWith([`<< /Length ${stream.length} >>\nstream\n${stream}\nendstream`], "", pageEntries, font);
}

export function encryptedPdf(): Uint8Array {
  const key = `<${"ab".repeat(32)}>`;
  return pdfOf(["hidden"], `/ID [<00> <00>] /Encrypt << /Filter /Standard /V 1 /R 2 /P -4 /O ${key} /U ${key} >>`);
}

/** A Word document. A paragraph that starts with `# ` is a heading. */
export function docxOf(paragraphs: string[], comment?: string): Uint8Array {
  const body = paragraphs.map((text) => {
    const style = text.startsWith("# ") ? '<w:pPr><w:pStyle w:val="Heading1"/></w:pPr>' : "";
    return `<w:p>${style}<w:r><w:t>${text.replace(/^# /, "")}</w:t></w:r></w:p>`;
  });
  const namespace = "http://schemas.openxmlformats.org/wordprocessingml/2006/main";
  if (comment) body.push('<w:p><w:r><w:commentReference w:id="1"/></w:r></w:p>');
  const comments = `<w:comments xmlns:w="${namespace}"><w:comment w:id="1"><w:p><w:r><w:t>${comment}</w:t></w:r></w:p></w:comment></w:comments>`;
  const xml = `<w:document xmlns:w="${namespace}"><w:body>${body.join("")}</w:body></w:document>`;
  return zipSync(
    { "word/document.xml": strToU8(xml), ...(comment && { "word/comments.xml": strToU8(comments) }) },
    { level: 1 },
  );
}

/** A small PDF whose one page unpacks to this many megabytes of spaces. `hidden` wraps that in a second filter. */
export function inflatingPdf(megabytes: number, hidden = false): Uint8Array {
  const block = deflateRawSync(Buffer.alloc(1024 * 1024, " "), { finishFlush: constants.Z_FULL_FLUSH });
  const packed = Buffer.concat([Buffer.from([0x78, 0x9c]), ...Array(megabytes).fill(block), Buffer.from([3, 0])]);
  const [filter, data] = hidden ? ["[/ASCIIHexDecode /FlateDecode]", "hex"] : ["/FlateDecode", "latin1"];
  const stream = packed.toString(data);
  return pdfWith([`<< /Length ${stream.length} /Filter ${filter} >>\nstream\n${stream}\nendstream`]);
}
