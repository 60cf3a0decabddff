import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { isMarkupLanguage } from "../../indexing/classify.ts";
import { statOf } from "../../indexing/walk/stamps.ts";
import { excerptAround } from "../../render/rows.ts";
import { countUpTo } from "../../syntax/offsets.ts";
import { decodeText } from "../../text/decode.ts";
import { MASKS, maskPrivateKeys, maskSecrets } from "../../text/secrets.ts";
import type { CheckoutFile, CheckoutIndex } from "../checkout-index.ts";

const MAX_EXCERPT_LENGTH = 300;

/** A file's text as the index has it, so that it fits the symbols' offsets. Lines are 1-based. */
export class FileText {
  private starts: number[] | undefined;
  private lineBytes: number[] | undefined;

  constructor(
    readonly text: string,
    /** The length of the byte-order mark that the file has and the text has not. */
    readonly textStart = 0,
  ) {}

  get lineCount(): number {
    return this.lineStarts.length - (this.lineStarts.at(-1) === this.text.length ? 1 : 0);
  }

  /** Without its line break. */
  line(number: number): string {
    return this.text.slice(this.startOf(number), this.startOf(number + 1)).replace(/\r?\n$/, "");
  }

  /** Inclusive, and cut to the lines that exist. */
  lines(first: number, last: number): string[] {
    const from = Math.max(1, first);
    return Array.from({ length: Math.min(last, this.lineCount) - from + 1 }, (_, offset) => this.line(from + offset));
  }

  /** The line that holds the offset, or of a long one the part around it. */
  excerptAt(offset: number): string {
    const line = this.lineAt(offset);
    return excerptAround(this.line(line), offset - this.startOf(line), MAX_EXCERPT_LENGTH).text.trim();
  }

  startOf(line: number): number {
    return this.lineStarts[line - 1] ?? this.text.length;
  }

  lineAt(offset: number): number {
    return countUpTo(this.lineStarts, offset, (start) => start);
  }

  /** From an offset in the text to one in the file, or in its UTF-8 form if it has another encoding. */
  byteOffset(offset: number): number {
    const line = this.lineAt(offset);
    const within = Buffer.byteLength(this.text.slice(this.startOf(line), offset));
    return this.textStart + this.firstByteOf(line) + within;
  }

  /** The offset of a column that is counted in UTF-8 bytes. */
  offsetAt(line: number, column: number): number {
    const start = this.startOf(line);
    const before = this.text.slice(start, start + column);
    return (
      start + (Buffer.byteLength(before) === column ? before : Buffer.from(before).toString("utf8", 0, column)).length
    );
  }

  private firstByteOf(line: number): number {
    this.lineBytes ??= this.measureLines();
    return this.lineBytes[line - 1] ?? this.lineBytes.at(-1) ?? 0;
  }

  private measureLines(): number[] {
    const borders = [...this.lineStarts, this.text.length];
    if (Buffer.byteLength(this.text) === this.text.length) return borders;
    let bytes = 0;
    return borders.map((border, position) => {
      bytes += Buffer.byteLength(this.text.slice(borders[position - 1] ?? 0, border));
      return bytes;
    });
  }

  private get lineStarts(): number[] {
    if (this.starts) return this.starts;
    this.starts = [0];
    for (let at = this.text.indexOf("\n"); at >= 0; at = this.text.indexOf("\n", at + 1)) this.starts.push(at + 1);
    return this.starts;
  }
}

export type TextReader = (path: string) => FileText;

/** With its secrets masked. */
export function fileText({ code, files }: CheckoutIndex, path: string): FileText {
  const file = files.indexed.get(path);
  // The index keeps only a page's words.
  const markup = file && isMarkupLanguage(file.language) ? textOnDisk(file) : undefined;
  return new FileText(markup ? maskSecrets(markup, path) : (code.textOf(path) ?? ""), file?.textStart ?? 0);
}

/** For those who ask for a file's own lines. Only private keys stay masked. */
export function unmaskedText(index: CheckoutIndex, path: string): FileText {
  const masked = fileText(index, path);
  const file = index.files.indexed.get(path);
  const text = file && masked.text.search(MASKS) >= 0 ? textOnDisk(file) : undefined;
  // The text of a notebook or a document is not that of its file.
  if (text?.length !== masked.text.length) return masked;
  // Only the masks: the index may have had better hints of the file's encoding.
  const restored = masked.text.replace(MASKS, (mask, at: number) => text.slice(at, at + mask.length));
  return new FileText(restored, masked.textStart);
}

/** `fileText` for one reply, which reads each file once. */
export function textReader(index: CheckoutIndex): TextReader {
  const read = new Map<string, FileText>();
  return (path) => {
    const text = read.get(path) ?? fileText(index, path);
    read.set(path, text);
    return text;
  };
}

/** The hash proves that the bytes on disk are those that the index let in. */
function textOnDisk({ absolutePath, hash }: CheckoutFile): string | undefined {
  try {
    const bytes = statOf(absolutePath)?.isFile() ? readFileSync(absolutePath) : undefined;
    if (!bytes || createHash("sha1").update(bytes).digest("base64url") !== hash) return undefined;
    const text = decodeText(bytes)?.text.replace(/\r(?!\n)/g, "\n");
    return text && maskPrivateKeys(text);
  } catch {
    return undefined;
  }
}
