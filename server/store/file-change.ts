import type { SkipReason } from "../protocol/indexing.ts";
import type { SourceType } from "../protocol/search.ts";
import type { CodeRow } from "./format/code-rows.ts";
import type { FileAnalysis } from "./format/file-record.ts";

/** What tells whether a file needs reading again. */
export interface FileVersion {
  /** Size, times and inode. Empty when the file was read too soon after a change for those to prove anything. */
  stamp: string;
  /** A digest of the options that the file was read with. */
  recipe: string;
}

export interface IndexedFile {
  /** A digest of the file's bytes. */
  hash: string;
  language: string | null;
  sourceType: SourceType;
  generated: boolean;
  /** See `ExtractedFile.textStart`. */
  textStart: number | null;
  warning: string | null;
  /** As `packText` gives it. */
  text: Uint8Array;
  /** `Chunk[]` as JSON. */
  chunks: string;
  analysis: FileAnalysis;
  code: CodeRow;
}

/** What reading a file came to. */
export type FileOutcome = (
  | { kind: "indexed"; file: IndexedFile }
  | { kind: "skipped"; reason: SkipReason; warning: string | null }
  | { kind: "unchanged" }
  | { kind: "removed" }
) & {
  /** The file or its syntax is missing for a reason that may pass, such as a parser that was killed. */
  failed?: true;
};

export interface FileChange extends FileVersion {
  path: string;
  outcome: FileOutcome;
}
