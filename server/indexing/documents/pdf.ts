import { constants, inflateSync } from "node:zlib";
import { getDocumentProxy } from "unpdf";
import { BrainError, codeOf } from "../../platform/errors.ts";
import { type DocumentText, MAX_UNPACKED_SIZE } from "./document-text.ts";
import { withMemoryCap } from "./memory-cap.ts";

/** pdf.js's own types do not resolve under NodeNext. */
interface TextItem {
  str?: string;
  hasEOL?: boolean;
}

/** Streams that reading the text leaves packed. */
const UNREAD_STREAM = /\/Subtype\s*\/Image|\/Type\s*\/EmbeddedFile/;

export async function readPdf(bytes: Uint8Array): Promise<DocumentText> {
  refuseHugeStreams(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length));
  // That check sees neither into encrypted streams nor past the rarer filters.
  return withMemoryCap(() => readPages(bytes));
}

/** pdf.js unpacks without a limit, and outside the heap that the worker's own limit covers. */
function refuseHugeStreams(file: Buffer): void {
  let from = 0;
  for (let start = file.indexOf("stream"); start >= 0; start = file.indexOf("stream", from)) {
    const end = file.indexOf("endstream", start);
    if (end < 0) return;
    const data = file.subarray(file.indexOf("\n", start) + 1, end);
    if (!UNREAD_STREAM.test(file.toString("latin1", from, start)) && inflatesPastLimit(data)) {
      throw new BrainError("too_large", `A part of it unpacks to over ${MAX_UNPACKED_SIZE} bytes. Export it again.`);
    }
    from = end + "endstream".length;
  }
}

function inflatesPastLimit(data: Buffer): boolean {
  try {
    inflateSync(data, { maxOutputLength: MAX_UNPACKED_SIZE, finishFlush: constants.Z_SYNC_FLUSH });
    return false;
  } catch (error) {
    return codeOf(error) === "ERR_BUFFER_TOO_LARGE";
  }
}

async function readPages(bytes: Uint8Array): Promise<DocumentText> {
  // pdf.js takes over the array that it is given, and refuses a Buffer.
  const pdf = await getDocumentProxy(new Uint8Array(bytes), { isEvalSupported: false, verbosity: 0 }).catch(explain);
  try {
    let text = "";
    const pageStarts: number[] = [];
    for (let number = 1; number <= pdf.numPages; number++) {
      const page = await pdf.getPage(number);
      const { items }: { items: TextItem[] } = await page.getTextContent();
      page.cleanup();
      pageStarts.push(text.length);
      text += `${items.map(({ str = "", hasEOL }) => (hasEOL ? `${str}\n` : str)).join("")}\n\n`;
      if (text.length > MAX_UNPACKED_SIZE) {
        throw new BrainError("too_large", `It holds over ${MAX_UNPACKED_SIZE} characters of text. Split it.`);
      }
    }
    return { text, headings: [], pageStarts };
  } finally {
    await pdf.destroy();
  }
}

function explain(error: unknown): never {
  if (!(error instanceof Error) || error.name !== "PasswordException") throw error;
  throw new BrainError("invalid", "It is encrypted. Save a copy without the password to have it indexed.");
}
