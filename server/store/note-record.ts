/** A file's marks are kept like a note whose text has one mark on each line, so they are merged and moved like one. */
export type NoteKind = "file" | "symbol" | "marks";

export interface Address {
  path: string;
  /** The symbol's label; null for the file itself. */
  symbol: string | null;
}

/** Code, reduced to what recognises it under another name or after an edit. */
export interface CodeDigest {
  /** Equal for code that differs only in layout and in its own name. */
  hash: string;
  sketch: string;
  /** In tokens. */
  size: number;
}

/** The code of a note as a checkout last saw it. */
export interface Sighting extends CodeDigest {
  /** Of the whole file. While the file has this version, the rest is current. */
  version: string;
  symbol: SightedSymbol | null;
  /** The highest file id in the index when the note came here. Code that has moved since is in a file above it. */
  newestFile: number;
  /** Hashed paths of the files that lay beside the file, or had the same name or symbol. They are no move either. */
  neighbours: number[];
}

interface SightedSymbol {
  name: string;
  parent: string | null;
  /** `Parent.name(types)`. */
  identity: string;
  start: number;
  startLine: number;
  endLine: number;
  /** The identities of its namesakes and lookalikes in the file. They exist beside it, so it did not become one. */
  rivals: string[];
}

export interface Place extends Address {
  /** Where the note was written, if it has left there. */
  origin: Address | null;
  /** Null until the code has been found. */
  sighting: Sighting | null;
}

/** A note as this checkout's annotations file had it when it was last read or written: the base of a merge. */
export interface Synced {
  key: string;
  text: string;
  fingerprint: string | null;
}

/** A note of the repository, as one checkout sees it. */
export interface Note {
  id: string;
  kind: NoteKind;
  text: string;
  /** The hash of the code that the text describes. Null for one that came without, until its code is found. */
  fingerprint: string | null;
  /** The texts before this one, the latest first. */
  earlier: string[];
  updatedAt: string;
  /** `in_file`: an annotations file lost it, as on a branch switch. Checkouts whose file has it still show it. */
  removed: "taken_back" | "in_file" | null;
  place: Place;
  /** This checkout has never had the note's code, and `place` is another checkout's. */
  borrowed: boolean;
  synced: Synced | null;
}
