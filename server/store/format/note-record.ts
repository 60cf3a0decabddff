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
  /** The time of the checkout's last commit or switch before it was seen in that version. Format 1 has none. */
  lastMove?: number;
  /** What earlier releases, which masked or read the file otherwise, computed for this very code. */
  formerHashes?: string[];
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
  /** The code is only on a branch that this checkout has switched away from. */
  isLeftBehind?: true;
}

/** A note as this checkout's annotations file had it when it was last read or written: the base of a merge. */
export interface Synced {
  key: string;
  text: string;
  fingerprint: string | null;
}

/** What a note says. */
export interface Wording {
  text: string;
  /** The hash of the code that the text describes. Null for one that came without, until its code is found. */
  fingerprint: string | null;
  /** The texts that writes have replaced on the way to this one, the latest first. */
  earlier: string[];
  updatedAt: string;
  /** `in_file`: the annotations file lost it, as on a branch switch. */
  removed: "taken_back" | "in_file" | null;
}

/** A note of the repository, as one checkout sees it. */
export interface Note extends Wording {
  id: string;
  kind: NoteKind;
  /** Where any checkout has had its code, the oldest first. */
  addresses: Address[];
  place: Place;
  /** This checkout has never had the note's code, and `place` is another checkout's. */
  borrowed: boolean;
  synced: Synced | null;
}

/** A text in a note's history. Format 1 kept no fingerprint or time for an earlier one. */
export interface NoteText {
  text: string;
  fingerprint: string | null;
  at: string | null;
}
