import { createHash, randomUUID } from "node:crypto";
import { NO_VERSION } from "../../protocol/notes.ts";
import type { Address, Note, NoteKind, Place, Wording } from "../../store/format/note-record.ts";

const EARLIER_TEXTS = 10;

export function newNote(kind: NoteKind, text: string, fingerprint: string | null, place: Place): Note {
  const updatedAt = new Date().toISOString();
  const blank = { earlier: [], addresses: [], removed: null, borrowed: false, synced: null };
  return { id: randomUUID(), kind, text, fingerprint, updatedAt, place, ...blank };
}

/** The note with another text, alive again if it was removed. An empty text takes it back. */
export function reworded(note: Note, text: string, fingerprint = note.fingerprint): Note {
  const updatedAt = new Date().toISOString();
  if (text === "") return { ...note, removed: "taken_back", updatedAt };
  // Nobody saw the text that went with the annotations file, so this does not replace it.
  const replaced = note.removed === "in_file" ? [] : [note.text, ...note.earlier];
  const earlier = replaced.filter((old) => old !== text).slice(0, EARLIER_TEXTS);
  return { ...note, text, fingerprint, earlier, updatedAt, removed: null };
}

export function isLive({ removed }: Wording): boolean {
  return removed === null;
}

/** "" stands for no note. */
export function shownText(wording: Wording | undefined): string {
  return wording && isLive(wording) ? wording.text : "";
}

/** A name for the text itself, so it is the same in every checkout. */
export function versionOf(text: string): string {
  return text === "" ? NO_VERSION : createHash("sha1").update(text, "utf16le").digest("hex").slice(0, 8);
}

/** As in the annotations file. */
export function keyOf({ path, symbol }: Address): string {
  return (symbol === null ? path : `${path}::${symbol}`).normalize();
}

/** Where its code has been before, here or in another checkout. */
export function formerAddresses({ place, addresses }: Note): Address[] {
  return place.origin ? [place.origin, ...addresses] : addresses;
}

/** A file has room for one note and one list of marks. */
export function slotOf(kind: NoteKind, key: string): string {
  return `${kind} ${key}`;
}

export function marksIn(text: string): string[] {
  return text.split("\n").filter(Boolean);
}

export function marksText(marks: string[]): string {
  return [...new Set(marks)].sort().join("\n");
}

/** One text that says what both do. */
export function bothTexts(kind: NoteKind, ours: string, theirs: string): string {
  if (kind === "marks") return marksText([...marksIn(ours), ...marksIn(theirs)]);
  if (holds(ours, theirs)) return ours;
  return holds(theirs, ours) ? theirs : `${ours}\n${theirs}`;
}

/** Only whole lines count: "not thread-safe" does not say "thread-safe". */
function holds(text: string, part: string): boolean {
  return `\n${text}\n`.includes(`\n${part}\n`);
}
