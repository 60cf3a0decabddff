export const MARKS = ["documentation", "ignore", "test", "config", "generated", "custom"] as const;

const MARK_ALIASES = new Map([
  ["doc", "documentation"],
  ["docs", "documentation"],
  ["tests", "test"],
  ["configuration", "config"],
  ["gen", "generated"],
]);

/** The name that a mark is stored by. It need not be one of `MARKS`. */
export function markNamed(name: string): string {
  const folded = name.trim().toLowerCase();
  return MARK_ALIASES.get(folded) ?? folded;
}

export const MAX_NOTE_LENGTH = 10_000;

/** The version of a note that is not there. */
export const NO_VERSION = "none";

/** A note as it is shown beside its code. */
export interface ShownNote {
  text: string;
  /** The code has changed since the note was written. */
  outdated: boolean;
}

/** `absent`: the code is not in this checkout now. `removed`: the note was taken back, here or in the annotations file. */
export const NOTE_STATES = ["current", "outdated", "absent", "removed"] as const;

export type NoteState = (typeof NOTE_STATES)[number];

export interface NoteEntry {
  /** It stays the same when the code moves or is renamed. */
  id: string;
  /** Names the text, for a write's `if_version`. */
  version: string;
  file: string;
  /** As in the annotations file: `name`, `Parent.name` or `Parent.name(types)`. Null for a note on the file. */
  symbol: string | null;
  line: number | null;
  text: string;
  state: NoteState;
  /** Where the note was written, if its code has moved or been renamed since. */
  moved_from: string | null;
  updated_at: string;
}

export interface NoteFilter {
  /** A file, or a folder. */
  file?: string | undefined;
  /** Words that must all be in the note or its place. */
  q?: string | undefined;
  /** Without it, every state but `removed`. */
  state?: NoteState | undefined;
  /** `useful` is for the start of a conversation: it leaves out absent code, and takes turns between files. */
  order?: "path" | "useful" | undefined;
  limit?: number | undefined;
}

export interface NotesReply {
  notes: NoteEntry[];
  count: number;
  /** Before the limit. */
  total_count: number;
  /** By file. */
  marks: Record<string, readonly string[]>;
  warnings: string[];
}

/** The reply to a change of a note or a mark. */
export interface AnnotatedReply {
  ok: true;
  file: string;
  symbol: string | null;
  /** Of the text that is there now. */
  version: string;
  /** The note's text before, if that was another. */
  replaced: string | null;
  warnings: string[];
}

export interface NoteVersion {
  version: string;
  text: string;
  /** Null for a text that was replaced before times were kept. */
  updated_at: string | null;
  /** This checkout has it now. */
  shown: boolean;
}

export interface NoteHistory {
  file: string;
  symbol: string | null;
  /** From every checkout and branch, the latest first. */
  versions: NoteVersion[];
}

export interface AnnotationCounts {
  file_definitions: number;
  file_marks: number;
  symbol_definitions: number;
}

export interface SaveReply {
  ok: true;
  /** False if the file held everything already. */
  written: boolean;
  saved: AnnotationCounts;
  warnings: string[];
}

export interface LoadReply {
  ok: true;
  loaded: AnnotationCounts;
  warnings: string[];
}
