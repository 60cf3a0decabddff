import { BrainError } from "../../platform/errors.ts";

export interface Heading {
  title: string;
  /** 1 is the outermost. */
  level: number;
  /** 1-based. They differ where a heading is underlined. */
  line: number;
  lastLine: number;
}

/** A document's words and its outline. */
export interface DocumentText {
  text: string;
  headings: Heading[];
  /** The offset in `text` at which each page begins. */
  pageStarts?: number[];
  /** What is missing from `text`. */
  warning?: string;
}

/** The most that a PDF or DOCX file may unpack to, in characters of text or bytes of XML. */
export const MAX_UNPACKED_SIZE = 64 * 1024 * 1024;

/** What a clone made without Git LFS has in a document's place. */
export function refuseLfsPointer(bytes: Uint8Array): void {
  if (!Buffer.from(bytes.subarray(0, 100)).toString().startsWith("version https://git-lfs.")) return;
  throw new BrainError("invalid", "It is a Git LFS pointer. Run `git lfs pull` to fetch the document.");
}
