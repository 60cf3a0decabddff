import { constants, inflateSync } from "node:zlib";
import { getDocumentProxy } from "unpdf";
import { BrainError, codeOf } from "../../platform/errors.ts";
import { type DocumentText, MAX_UNPACKED_SIZE, refuseLfsPointer } from "./document-text.ts";
import { withMemoryCap } from "./memory-cap.ts";

/** pdf.js's own types do not resolve under NodeNext. */
interface TextItem {
  str?: string;
  hasEOL?: boolean;
}

interface Annotation {
  fieldName?: string;
  fieldValue?: string | string[] | null;
  password?: boolean;
  contentsObj?: { str: string };
}

const SPLIT_WORD = /(?<!\p{L})(\p{L}{2,40})[-\u00ad\u2010]\n(\p{Ll}{2,40})(\S*)[ \n]?/gu;

/** Streams that reading the text leaves packed. */
const UNREAD_STREAM = /\/Subtype\s*\/Image|\/Type\s*\/EmbeddedFile/;

const UNMAPPED_FONT =
  "Its Chinese, Japanese or Korean text needs a character map that it does not hold. Export it with its fonts embedded.";

export async function readPdf(bytes: Uint8Array): Promise<DocumentText> {
  refuseLfsPointer(bytes);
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
  let lacksCharacterMap = false;
  // pdf.js leaves out, in silence, the text of a font that needs one of Adobe's maps, and unpdf ships none.
  class CMapReaderFactory {
    async fetch(): Promise<never> {
      lacksCharacterMap = true;
      throw new Error("no character maps");
    }
  }
  const options = { isEvalSupported: false, verbosity: 0, CMapReaderFactory };
  // pdf.js takes over the array that it is given, and refuses a Buffer.
  const pdf = await getDocumentProxy(new Uint8Array(bytes), options).catch(explain);
  try {
    const pages: string[] = [];
    let length = 0;
    for (let number = 1; number <= pdf.numPages; number++) {
      const page = await pdf.getPage(number);
      const { items }: { items: TextItem[] } = await page.getTextContent();
      const annotations: Annotation[] = await page.getAnnotations().catch(() => []);
      page.cleanup();
      const printed = items.map(({ str = "", hasEOL }) => (hasEOL ? `${str}\n` : str)).join("");
      const text = `${[printed, ...annotations.flatMap(writtenIn)].join("\n")}\n\n`;
      pages.push(text);
      length += text.length;
      if (length > MAX_UNPACKED_SIZE) {
        throw new BrainError("too_large", `It holds over ${MAX_UNPACKED_SIZE} characters of text. Split it.`);
      }
    }
    if (lacksCharacterMap && !pages.some((page) => /\S/.test(page))) throw new BrainError("invalid", UNMAPPED_FONT);
    return { ...joined(withWordsRejoined(pages)), ...(lacksCharacterMap ? { warning: UNMAPPED_FONT } : {}) };
  } finally {
    await pdf.destroy();
  }
}

/** What was typed into a form's field or a comment. */
function writtenIn({ fieldName, fieldValue, contentsObj, password }: Annotation): string[] {
  const value = [fieldValue ?? []].flat().join(", ");
  if (value && value !== "Off" && !password) return [`${fieldName}: ${value}`];
  return contentsObj?.str ? [contentsObj.str] : [];
}

/** A hyphen at the end of a line goes, unless the document shows that both halves are words and the whole is none. */
function withWordsRejoined(pages: string[]): string[] {
  const words = new Set(
    pages.flatMap(
      (page) =>
        page
          .replace(SPLIT_WORD, " ")
          .toLowerCase()
          .match(/\p{L}+/gu) ?? [],
    ),
  );
  const has = (word: string): boolean => words.has(word.toLowerCase());
  const rejoin = (split: string, start: string, end: string, rest: string): string =>
    has(start) && has(end) && !has(start + end) ? split : `${start}${end}${rest}\n`;
  return pages.map((page) => page.replace(SPLIT_WORD, rejoin));
}

function joined(pages: string[]): DocumentText {
  const pageStarts: number[] = [];
  let text = "";
  for (const page of pages) {
    pageStarts.push(text.length);
    text += page;
  }
  return { text, headings: [], pageStarts };
}

function explain(error: unknown): never {
  if (!(error instanceof Error) || error.name !== "PasswordException") throw error;
  throw new BrainError("invalid", "It is encrypted. Save a copy without the password to have it indexed.");
}
