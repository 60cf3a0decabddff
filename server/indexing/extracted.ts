import type { FolderOptions, SkipReason } from "../protocol/indexing.ts";
import type { SourceType } from "../protocol/search.ts";
import type { Chunk } from "../store/format/file-record.ts";
import type { CodeFacts } from "../syntax/facts.ts";

export type ChunkOptions = Pick<FolderOptions, "chunk_size" | "chunk_overlap" | "code_chunk_strategy">;

export interface ExtractedFile {
  /** What offsets and line numbers refer to: the decoded file, or the text taken out of a PDF, DOCX or HTML page. */
  text: string;
  language: string | null;
  sourceType: SourceType;
  /** Its header says that a tool wrote it. */
  generated: boolean;
  /** Where the file's decoded text starts in its bytes, after any byte-order mark. Null unless they are that text in UTF-8. */
  textStart: number | null;
  chunks: Chunk[];
  facts: CodeFacts | null;
  /** What was understood only in part, such as a syntax error or a guessed code page. */
  warning: string | null;
}

export interface SkippedFile {
  skipped: SkipReason;
  /** The cause and the next step, where the reason alone does not tell them. */
  warning: string | null;
}
