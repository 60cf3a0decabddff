import type { ProjectPaths } from "../platform/project-paths.ts";
import type { SkipReason } from "../protocol/indexing.ts";
import type { CodeIndex } from "../store/code-index.ts";
import type { FileInfo } from "../store/format/file-record.ts";

export interface CheckoutFile extends FileInfo {
  generated: boolean;
  chunkCount: number;
  /** SHA-1 of its bytes, in base64url. */
  hash: string;
  /** Where the text starts in those bytes. Null unless they are that text in UTF-8. */
  textStart: number | null;
}

/** What is known of a working copy: enough to turn a request's file and symbol names into the real ones. */
export interface CheckoutIndex {
  paths: ProjectPaths;
  code: CodeIndex;
  /** Whether the index has yet to catch up with a file, as it may in a partial answer. */
  isPending?(path: string): boolean;
  /** By stored path. */
  files: {
    indexed: ReadonlyMap<string, CheckoutFile>;
    /** The same, for a caller that tells `code.needs` itself which of the unread files it needs. */
    read: ReadonlyMap<string, CheckoutFile>;
    skipped: ReadonlyMap<string, { reason: SkipReason }>;
    /** Those that are skipped, or indexed as plain text, because reading them failed. */
    failed: ReadonlySet<string>;
  };
}
