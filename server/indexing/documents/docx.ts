import { unzipSync, zipSync } from "fflate";
import mammoth from "mammoth";
import { BrainError } from "../../platform/errors.ts";
import { type DocumentText, MAX_UNPACKED_SIZE } from "./document-text.ts";
import { readHtml } from "./html.ts";

/** Word wraps an encrypted document in its older container, which starts with these bytes. */
const COMPOUND_FILE = "d0cf11e0";
/** Comments then follow the text. */
const WITH_COMMENTS = "comment-reference => sup";
const BLOCK_END = /<\/(?:p|h[1-6]|li|tr|dt)>|<br \/>/g;

/** Each paragraph becomes a line. */
export async function readDocx(bytes: Uint8Array): Promise<DocumentText> {
  if (Buffer.from(bytes.subarray(0, 4)).toString("hex") === COMPOUND_FILE) {
    throw new BrainError("invalid", "It is encrypted, or in Word's older format. Save a copy as a plain .docx.");
  }
  const convertImage = mammoth.images.imgElement(async () => ({ src: "" }));
  const { value } = await mammoth.convertToHtml(
    { buffer: Buffer.from(xmlPartsOf(bytes)) },
    { convertImage, styleMap: WITH_COMMENTS },
  );
  return readHtml(value.replace(BLOCK_END, "$&\n"));
}

/** The same archive without its pictures. mammoth unpacks without a limit; fflate stops at each part's stated size. */
function xmlPartsOf(archive: Uint8Array): Uint8Array {
  let unpacked = 0;
  const parts = unzipSync(archive, {
    filter: ({ name, originalSize }) => {
      if (!/\.(?:xml|rels)$/i.test(name)) return false;
      unpacked += originalSize;
      if (unpacked <= MAX_UNPACKED_SIZE) return true;
      throw new BrainError("too_large", `It unpacks to over ${MAX_UNPACKED_SIZE} bytes. Split it.`);
    },
  });
  return zipSync(parts, { level: 0 });
}
