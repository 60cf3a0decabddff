// What only the page of `brain ui` asks for. It comes with the daemon, so these may change in any release.

import type { KeyLink } from "./links.ts";
import type { MaybePartial, NotedFile, SymbolRow } from "./navigation.ts";

export interface PageState {
  name: string;
  root: string | null;
  /** Null if there is none, as outside git. */
  branch: string | null;
  /** The branch that this one will be merged into, if that is another. */
  base: string | null;
  /** Null unless files are being indexed. */
  progress_percent: number | null;
  /** It changes whenever an answer may have: with the files, the commit, a note or a task. */
  stamp: string;
}

/** A symbol as an address names it. The line only chooses among namesakes. */
export interface Place {
  name: string;
  file: string;
  line: number;
}

export interface Candidate extends Place {
  kind: string;
  signature: string;
  /** It stands for a template, a key or a handler that is written in place, and can have no note. */
  is_stand_in: boolean;
  /** What `trace` takes for exactly this one. */
  spelling: string;
}

export interface LocateReply extends MaybePartial {
  /** One if the name is clear. */
  candidates: Candidate[];
  /** The name is this file's. */
  file: string | null;
}

/** A name in the source, and where it leads. */
export interface SourceLink {
  line: number;
  /** In UTF-16 units from 0. Null if the link goes through a key, and belongs to its whole line. */
  columns: [start: number, end: number] | null;
  target: Place;
  is_possible: boolean;
  link?: KeyLink;
}

export interface SourceReply extends NotedFile, MaybePartial {
  language: string | null;
  /** The whole file, with its secrets masked. */
  text: string;
  /** In the lines that were asked for. */
  links: SourceLink[];
}

/** A line of the file as it is now, or the text of one that was removed. */
export type DiffRow = { line: number; is_added: boolean } | { removed: string };

/** The changed lines of one definition, with a few around them. */
export interface DiffPart {
  /** Null for lines outside any definition. */
  name: string | null;
  /** Null for those too, and for a definition that is gone. */
  symbol: SymbolRow | null;
  change: "added" | "edited" | "removed";
  rows: DiffRow[];
}

export interface DiffFile {
  file: string;
  change: DiffPart["change"];
  /** False if it is deleted, not indexed, or not text. Then it has no parts. */
  is_shown: boolean;
  parts: DiffPart[];
}

export interface DiffReply extends MaybePartial {
  files: DiffFile[];
  total_files: number;
}

export interface FolderReply extends MaybePartial {
  folders: { path: string; files: number }[];
  files: string[];
}
