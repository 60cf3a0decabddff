import type { FolderOptions } from "../../protocol/indexing.ts";
import type { FileOutcome } from "../../store/file-change.ts";

export interface FileTask {
  absolutePath: string;
  /** As stored: its words are indexed. */
  path: string;
  /** Below the indexed folder: it tells tests from code. */
  folderPath: string;
  options: FolderOptions;
  maxSize: number;
  /** The file is not extracted again if its bytes still have this digest. */
  knownHash: string | null;
  withVectors: boolean;
  /** False on the second try, after the parser crashed or hung on this file. */
  withSyntax: boolean;
}

/** A worker says that it is ready, then answers its tasks in order. */
export type WorkerMessage = "ready" | FileOutcome;
