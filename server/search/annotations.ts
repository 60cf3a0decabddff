/** A note on a file, or on the symbol that spans `lines`. */
export interface PlacedNote {
  path: string;
  lines: { start: number; end: number } | null;
  text: string;
  /** The text's tokens, kept so that a query need not read thousands of notes. */
  terms: ReadonlySet<string>;
}

/** What people, agents and git have said about the project's files, as search needs it. */
export interface SearchAnnotations {
  notes: readonly PlacedNote[];
  /** By path. `ignore` hides a file; `test` and `generated` lower it. */
  marks: ReadonlyMap<string, readonly string[]>;
  /** By path, from 0 to 1: how much of git's recent history is about the file. */
  recency?: ReadonlyMap<string, number>;
}

export const NO_ANNOTATIONS: SearchAnnotations = { notes: [], marks: new Map() };
