import { isLive, keyOf } from "../memory/notes/note.ts";
import type { NoteView } from "../memory/notes/note-view.ts";
import type { Target } from "../memory/notes/notebook.ts";
import type { CheckoutIndex } from "../navigation/checkout-index.ts";
import { fileIfAny, findFile, splitLines, storedPath } from "../navigation/files/find-file.ts";
import { allSymbolsIn } from "../navigation/navigation.ts";
import { findSymbol } from "../navigation/symbols/find-symbol.ts";
import { BrainError } from "../platform/errors.ts";
import type { Note } from "../store/format/note-record.ts";

/** What a request says that a note is on. */
export interface Subject {
  /** A note's own, which counts in place of the rest. */
  id?: string | undefined;
  /** A file or a symbol, whichever it names; `file::symbol` as in the annotations file. */
  target?: string | undefined;
  file?: string | undefined;
  symbol?: string | undefined;
  line?: number | undefined;
}

export interface Wanted {
  ofMarks?: boolean;
  /** A name may also mean a note whose code is not there. */
  mayBeAbsent?: boolean;
}

/** The code that a subject names, or a note that is on none. */
export function findSubject(index: CheckoutIndex, notes: NoteView, subject: Subject, wanted: Wanted): Target | Note {
  const { ofMarks = false, mayBeAbsent = false } = wanted;
  if (subject.id !== undefined) {
    const note = notes.notes.find(({ id, kind }) => id === subject.id && kind !== "marks");
    if (!note) throw new BrainError("not_found", "No note has that id. List the notes to see their ids.");
    return targetOf(index, notes, note) ?? note;
  }
  const named = mayBeAbsent ? notesNamed(index, notes, subject, ofMarks) : [];
  const [first, second] = named.filter(isLive);
  if (first && !second && !first.borrowed && notes.stateOf(first) === "absent") return first;
  try {
    return findTarget(index, notes, subject, ofMarks);
  } catch (error) {
    const note = first ?? named.at(-1);
    const isOnlyOne = first ? !second : new Set(named.map(({ place }) => keyOf(place))).size === 1;
    if (note && isOnlyOne && error instanceof BrainError) return note;
    throw error;
  }
}

function findTarget(index: CheckoutIndex, notes: NoteView, subject: Subject, ofMarks: boolean): Target {
  const { file, symbol, line } = spelledOut(index, subject);
  if (symbol === undefined)
    return { kind: ofMarks ? "marks" : "file", path: findFile(index, file ?? "", "invalid").path };
  // A label that `brain notes` shows may be of a signature that has changed since.
  const [listed, second] = /[(#]/.test(symbol) ? notesNamed(index, notes, subject, false).filter(isLive) : [];
  const known = listed && !second && targetOf(index, notes, listed);
  if (known) return known;
  const found = findSymbol(index, { symbol, file, line }, "invalid");
  return { kind: "symbol", path: found.path, symbol: found.symbol };
}

/** Undefined unless the note is shown on its code. */
function targetOf(index: CheckoutIndex, notes: NoteView, note: Note): Target | undefined {
  const { kind, place } = note;
  if (["absent", "removed"].includes(notes.stateOf(note))) return undefined;
  const seen = place.sighting?.symbol;
  if (!seen) return { kind, path: place.path };
  const found = allSymbolsIn(index, place.path).find(
    ({ symbol }) => symbol.start === seen.start && symbol.name === seen.name,
  );
  return found && { kind, path: place.path, symbol: found.symbol };
}

function notesNamed(index: CheckoutIndex, notes: NoteView, subject: Subject, ofMarks: boolean): Note[] {
  const { file, symbol } = spelledOut(index, subject);
  const path = file === undefined ? undefined : storedPath(index, file).normalize();
  return notes.notes.filter(({ kind, place }) => {
    if ((kind === "marks") !== ofMarks) return false;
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
