import { isLive } from "../memory/notes/note.ts";
import type { NoteView } from "../memory/notes/note-view.ts";
import type { Target } from "../memory/notes/notebook.ts";
import type { CheckoutIndex } from "../navigation/checkout-index.ts";
import { fileIfAny, findFile, splitLines, storedPath } from "../navigation/find-file.ts";
import { findSymbol } from "../navigation/find-symbol.ts";
import { allSymbolsIn } from "../navigation/navigation.ts";
import { BrainError } from "../platform/errors.ts";
import type { Note } from "../store/note-record.ts";

/** What a request says that a note is on. */
export interface Subject {
  /** A file or a symbol, whichever it names; `file::symbol` as in the annotations file. */
  target?: string | undefined;
  file?: string | undefined;
  symbol?: string | undefined;
  line?: number | undefined;
}

/** The code that a subject names. */
export function findTarget(index: CheckoutIndex, notes: NoteView, subject: Subject, ofMarks: boolean): Target {
  const { file, symbol, line } = spelledOut(index, subject);
  if (symbol === undefined)
    return { kind: ofMarks ? "marks" : "file", path: findFile(index, file ?? "", "invalid").path };
  // A label that `brain notes` shows may be of a signature that has changed since.
  const [listed, second] = /[(#]/.test(symbol) ? notesNamed(index, notes, subject, false) : [];
  const start =
    listed && !second && notes.stateOf(listed) !== "absent" ? listed.place.sighting?.symbol?.start : undefined;
  const known = listed && allSymbolsIn(index, listed.place.path).find(({ symbol }) => symbol.start === start)?.symbol;
  if (listed && known) return { kind: "symbol", path: listed.place.path, symbol: known };
  const found = findSymbol(index, { symbol, file, line }, "invalid");
  return { kind: "symbol", path: found.path, symbol: found.symbol };
}

/** The note that a subject names although its code is absent, if there is exactly one. */
export function findAbsent(
  index: CheckoutIndex,
  notes: NoteView,
  subject: Subject,
  ofMarks: boolean,
): Note | undefined {
  const named = notesNamed(index, notes, subject, ofMarks);
  const [first, second] = named;
  return first && !second && notes.stateOf(first) === "absent" ? first : undefined;
}

function notesNamed(index: CheckoutIndex, notes: NoteView, subject: Subject, ofMarks: boolean): Note[] {
  const { file, symbol } = spelledOut(index, subject);
  const path = file === undefined ? undefined : storedPath(index, file).normalize();
  return notes.notes.filter((note) => {
    const { kind, place } = note;
    if (!isLive(note) || (kind === "marks") !== ofMarks) return false;
    // A deleted file at the root has a name that reads like a symbol's.
    if (place.symbol === null && place.path === subject.target) return true;
    return place.symbol === (symbol ?? null) && (path === undefined || place.path.normalize() === path);
  });
}

function spelledOut(index: CheckoutIndex, { target, ...subject }: Subject): Subject {
  if (target === undefined) {
    if (subject.file === undefined && subject.symbol === undefined) {
      throw new BrainError("invalid", "Give the file or the symbol that the note is on.");
    }
    return subject;
  }
  if (subject.file !== undefined) return { ...subject, symbol: target };
  if (fileIfAny(index, target)) return { file: target };
  const [, file, symbol] = /^(.+?)::(.+)$/s.exec(target) ?? [];
  if (file && (/[./]/.test(file) || fileIfAny(index, file))) return { ...subject, file, symbol };
  if (splitLines(index, target).first !== undefined) return { ...subject, symbol: target };
  const isFileName = target.includes(".") && index.code.filesEndingWith(target).length > 0;
  const isPath = isFileName || /^[^(]*\/[^(]/.test(target);
  return isPath || index.files.skipped.has(target) ? { file: target } : { ...subject, symbol: target };
}
