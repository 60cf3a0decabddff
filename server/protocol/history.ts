import type { MaybePartial } from "./navigation.ts";

/** A commit that changed some code. Its texts are masked, and hold no control characters. */
export interface CommitRow {
  commit: string;
  /** When it was written, in ISO 8601 with its author's offset. */
  date: string;
  author: string;
  subject: string;
  body: string;
  /** `moved` and `reformatted` left the code as it was, but for white space. */
  change: "added" | "edited" | "moved" | "reformatted";
  /** Where the code was after this commit. */
  file: string;
  /** The file that it was in before, if this commit took it from another file or another place in the same one. */
  moved_from?: string;
}

export interface CodeHistory {
  /** The newest first. */
  commits: CommitRow[];
  /**
   * The one of `commits` whose message gives the reason: the last to edit lines that were asked for by number, and the one
   * that added a symbol or a file. Null if it was not reached, or the lines' present text is not committed.
   */
  reason_commit: string | null;
  /** How the working copy differs from the last commit. */
  uncommitted: CommitRow["change"] | null;
  /** Why there may be more commits. Null if the list goes back to where the code was added. */
  left_out: string | null;
}

export interface HistoryReply extends CodeHistory, MaybePartial {
  /** Null for a file or its lines. */
  symbol: string | null;
  file: string;
  /** Null for a whole file. */
  line_range: [first: number, last: number] | null;
}

/** A file that a diff lacks. It changed in `together` of the latest `commits` of the file `changes_with`. */
export interface Companion {
  /** With a final slash, it stands for a new file in that folder. */
  file: string;
  changes_with: string;
  together: number;
  commits: number;
}

export interface Companions {
  /** Of a diff: at most three files that usually change with its files, and have not. */
  usually_changed?: Companion[];
  /** They were judged by fewer commits than usual. */
  usually_changed_limit?: { commits: number; reason: string };
}
