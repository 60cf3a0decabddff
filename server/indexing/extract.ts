import { isUtf8 } from "node:buffer";
import { detectLanguage } from "../languages/detect.ts";
import type { SyntaxReader } from "../languages/syntax-reader.ts";
import { BrainError, messageOf } from "../platform/errors.ts";
import { decodeText, type EncodingHints } from "../text/decode.ts";
import { maskPrivateKeys, maskSecrets } from "../text/secrets.ts";
import { chunkCode } from "./chunk/code-chunks.ts";
import { chunkDocument } from "./chunk/document-chunks.ts";
import type { ChunkSize } from "./chunk/lines.ts";
import {
  ignoreFileWarning,
  isBinaryDocument,
  isDocumentLanguage,
  isGenerated,
  isMinified,
  isNotebook,
  isTemplate,
  sourceTypeOf,
} from "./classify.ts";
import type { DocumentText } from "./documents/document-text.ts";
import { markdownHeadings, underlinedHeadings } from "./documents/headings.ts";
import { notebookFault, readNotebook, withinCells } from "./documents/notebook.ts";
import type { ChunkOptions, ExtractedFile, SkippedFile } from "./extracted.ts";
import type { Stated } from "./surroundings.ts";

interface RawFile {
  /** Below the indexed folder. */
  path: string;
  bytes: Uint8Array;
  options: ChunkOptions;
  hints?: EncodingHints;
  stated?: Stated | undefined;
}

/** A huge file gets larger chunks than were asked for, so that their number fits in 16 bits. */
const MAX_FULL_CHUNKS = 8000;

/** Turns a file's bytes into text, chunks and code facts. Without `syntax`, code is chunked as text. */
export async function extractFile(file: RawFile, syntax: SyntaxReader | null): Promise<ExtractedFile | SkippedFile> {
  const { path, bytes, options, stated } = file;
  if (isBinaryDocument(path)) return extractBinaryDocument(file);
  const decoded = decodeText(bytes, file.hints);
  const unreadRules = ignoreFileWarning(path, bytes);
  if (!decoded) return { skipped: "binary", warning: unreadRules };
  const notebook = isNotebook(path) ? readNotebook(decoded.text) : undefined;
  if (notebook === null) return { skipped: "no_text", warning: notebookFault(decoded.text) };
  // A lone CR becomes a line feed, which is as long. CRLF stays, so that offsets are those of the file.
  const unmasked = notebook?.text ?? decoded.text.replace(/\r(?!\n)/g, "\n");
  const withoutKeys = maskPrivateKeys(unmasked);
  const language = notebook ? notebook.language : (stated?.language ?? detectLanguage(path, unmasked));
  if (isMinified(unmasked, language)) return { skipped: "minified", warning: null };

  const isDocument = isDocumentLanguage(language) && !isTemplate(path, language, unmasked);
  const { text, facts } =
    language && syntax
      ? await syntax.read(language, unmasked, path, stated?.namespace)
      : { text: maskSecrets(unmasked, path), facts: null };
  // Code that embeds a key, as tests do, is worth keeping with the key masked. Any other such file exists for its key.
  if (withoutKeys !== unmasked && !facts && language !== "markdown") return { skipped: "secret", warning: null };
  const warnings = [
    unreadRules,
    stated?.warning,
    decoded.guessed &&
      `It is not valid UTF-8 and was read as ${decoded.encoding}. If that is wrong, save it as UTF-8, or set fallback_encoding.`,
    facts?.firstErrorLine && `Syntax not understood at line ${facts.firstErrorLine}; that part is indexed as text.`,
  ];
  const warning = warnings.filter(Boolean).join(" ") || null;
  const isVerbatim = decoded.encoding === "utf-8" && withoutKeys === decoded.text && isUtf8(bytes);
  const textStart = isVerbatim ? bytes.length - Buffer.byteLength(text) : null;
  if (isDocument) return { ...fromDocument(await readMarkup(text, language), file, language), textStart, warning };

  const guide = options.code_chunk_strategy === "ast_aware" ? facts : null;
  const whole = chunkCode(text, guide, sizeFor(text, options));
  const chunks = notebook ? withinCells(whole, notebook.cells) : whole;
  const sourceType = sourceTypeOf(path, language, false);
  return { text, language, sourceType, generated: isGenerated(text), textStart, chunks, facts, warning };
}

async function readMarkup(text: string, language: string | null): Promise<DocumentText> {
  if (language === "html") return (await import("./documents/html.ts")).readHtml(text);
  const isMarkdown = language === "markdown" || language === "mdx";
  return { text, headings: isMarkdown ? markdownHeadings(text) : underlinedHeadings(text) };
}

async function extractBinaryDocument(file: RawFile): Promise<ExtractedFile | SkippedFile> {
  const read = /\.pdf$/i.test(file.path)
    ? (await import("./documents/pdf.ts")).readPdf
    : (await import("./documents/docx.ts")).readDocx;
  try {
    const document = await read(file.bytes);
    const text = maskSecrets(document.text, file.path);
    if (/\S/.test(text)) return fromDocument({ ...document, text }, file, detectLanguage(file.path, text));
    return { skipped: "no_text", warning: "It holds no text. If it is a scan, run it through OCR to have it indexed." };
  } catch (error) {
    if (error instanceof BrainError) {
      return { skipped: error.kind === "too_large" ? "too_large" : "no_text", warning: error.message };
    }
    return { skipped: "no_text", warning: `It seems damaged (${messageOf(error)}). Export it again.` };
  }
}

function fromDocument(document: DocumentText, { path, options }: RawFile, language: string | null): ExtractedFile {
  const { text } = document;
  const chunks = chunkDocument(document, sizeFor(text, options));
  const sourceType = sourceTypeOf(path, language);
  return {
    text,
    language,
    sourceType,
    generated: isGenerated(text),
    textStart: null,
    chunks,
    facts: null,
    warning: document.warning ?? null,
  };
}

function sizeFor(text: string, { chunk_size, chunk_overlap }: ChunkOptions): ChunkSize {
  return { limit: Math.max(chunk_size, Math.ceil(text.length / MAX_FULL_CHUNKS)), overlap: chunk_overlap };
}
