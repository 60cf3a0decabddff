import { unzipSync, zipSync } from "fflate";
import mammoth from "mammoth";
import { BrainError } from "../../platform/errors.ts";
import { decodeText } from "../../text/decode.ts";
import { type DocumentText, MAX_UNPACKED_SIZE, refuseLfsPointer } from "./document-text.ts";
import { readHtml } from "./html.ts";

/** Word wraps an encrypted document in its older container, which starts with these bytes. */
const COMPOUND_FILE = "d0cf11e0";
/** Comments then follow the text. */
const WITH_COMMENTS = "comment-reference => sup";
const BLOCK_END = /<\/(?:p|h[1-6]|li|tr|dt)>|<br \/>/g;
/** mammoth drops such a field with its text: a title, a cross-reference, a caption's number. */
const SIMPLE_FIELD_TAG = /<\/?w:fldSimple\b(?:[^<>"]|"[^<"]*")*>/g;
const TEXT_OR_GAP = /<w:t(?: [^<>]*)?>([^<]*)|<w:(?:p?tab|br)\b/g;
const MARGIN_PART = /^word\/(?:header|footer)\d*\.xml$/;

type Part = [name: string, xml: string];

/** Each paragraph becomes a line. */
export async function readDocx(bytes: Uint8Array): Promise<DocumentText> {
  refuseLfsPointer(bytes);
  if (Buffer.from(bytes.subarray(0, 4)).toString("hex") === COMPOUND_FILE) {
    throw new BrainError("invalid", "It is encrypted, or in Word's older format. Save a copy as a plain .docx.");
  }
  const parts = xmlPartsOf(bytes);
  const archive = zipSync(Object.fromEntries(parts.map(([name, xml]) => [name, Buffer.from(xml)])), { level: 0 });
  const convertImage = mammoth.images.imgElement(async () => ({ src: "" }));
  const { value } = await mammoth.convertToHtml(
    { buffer: Buffer.from(archive) },
    { convertImage, styleMap: WITH_COMMENTS },
  );
  return readHtml((marginsOf(parts) + value).replace(BLOCK_END, "$&\n"));
}

/** Headers and footers as HTML, each line once. mammoth reads neither. */
function marginsOf(parts: Part[]): string {
  const lines = parts
    .flatMap(([name, xml]) => (MARGIN_PART.test(name) ? xml.split("</w:p>") : []))
    .map((paragraph) =>
      Array.from(paragraph.matchAll(TEXT_OR_GAP), ([, text = " "]) => text)
        .join("")
        .trim(),
    );
  return [...new Set(lines)].map((line) => line && `<p>${line}</p>`).join("");
}

/** Without the pictures. mammoth unpacks without a limit; fflate stops at each part's stated size. */
function xmlPartsOf(archive: Uint8Array): Part[] {
  let unpacked = 0;
  const parts = unzipSync(archive, {
    filter: ({ name, originalSize }) => {
      if (!/\.(?:xml|rels)$/i.test(name)) return false;
      unpacked += originalSize;
      if (unpacked <= MAX_UNPACKED_SIZE) return true;
      throw new BrainError("too_large", `It unpacks to over ${MAX_UNPACKED_SIZE} bytes. Split it.`);
    },
  });
  // Some libraries on Windows write backslashes in names, or UTF-16.
  return Object.entries(parts).map(([name, bytes]) => [
    name.replaceAll("\\", "/"),
    decodeText(bytes)?.text.replace(SIMPLE_FIELD_TAG, "") ?? "",
  ]);
}
