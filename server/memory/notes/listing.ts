import { groupBy, interleave } from "../../platform/group-by.ts";
import { isWithin } from "../../platform/project-paths.ts";
import type { NoteEntry, NoteFilter, NotesReply } from "../../protocol/notes.ts";
import type { Note } from "../../store/format/note-record.ts";
import { keyOf, marksIn, shownText, versionOf } from "./note.ts";
import type { NoteView } from "./note-view.ts";

const DEFAULT_LIMIT = 200;

/** `filter.file` must be a stored path; "" is the whole project. */
export function listNotes(view: NoteView, filter: NoteFilter): Omit<NotesReply, "warnings"> {
  const { file, state, order, limit = DEFAULT_LIMIT } = filter;
  const words = folded(filter.q ?? "").split(/\s+/);
  const isWanted = (note: Note): boolean => {
    const own = view.stateOf(note);
    // Marks say what a file is for, which an edit does not change.
    const shown = note.kind === "marks" && own === "outdated" ? "current" : own;
    if (state ? shown !== state : own === "removed" || (own === "absent" && order === "useful")) return false;
    if (file && !isWithin(file, note.place.path)) return false;
    const searched = filter.q ? folded(`${keyOf(note.place)} ${note.text}`) : "";
    return words.every((word) => searched.includes(word));
  };
  const wanted = view.notes.filter(isWanted);
  const entries = wanted.filter(({ kind }) => kind !== "marks").map((note) => entryOf(view, note));
  const notes = (order === "useful" ? mostUsefulFirst(entries) : entries.sort(byPlace)).slice(0, limit);
  const marked = wanted.filter(({ kind }) => kind === "marks" && order !== "useful");
  const marks = marked.map(({ place, text }): [string, string[]] => [place.path, marksIn(text)]);
  return { notes, count: notes.length, total_count: entries.length, marks: Object.fromEntries(marks.sort()) };
}

function entryOf(view: NoteView, note: Note): NoteEntry {
  const { path, symbol, origin, sighting } = note.place;
  const state = view.stateOf(note);
  return {
    id: note.id,
    version: versionOf(shownText(note)),
    file: path,
    symbol,
    line: state === "current" || state === "outdated" ? (sighting?.symbol?.startLine ?? null) : null,
    text: note.text,
    state,
    moved_from: origin && keyOf(origin),
    updated_at: note.updatedAt,
  };
}

/** Notes that still hold come first, and each file's best before any file's second. Then the latest, and whole files. */
function mostUsefulFirst(entries: NoteEntry[]): NoteEntry[] {
  const doubt = ({ state }: NoteEntry): number => Number(state !== "current");
  const narrowness = ({ symbol }: NoteEntry): number => Number(symbol !== null);
  const day = ({ updated_at }: NoteEntry): number => Date.parse(updated_at.slice(0, 10));
  entries.sort(
    (a, b) =>
      doubt(a) - doubt(b) || day(b) - day(a) || narrowness(a) - narrowness(b) || compare(b.updated_at, a.updated_at),
  );
  return interleave(groupBy(entries, ({ file }) => file).values()).sort((a, b) => doubt(a) - doubt(b));
}

function byPlace(a: NoteEntry, b: NoteEntry): number {
  return compare(a.file, b.file) || (a.line ?? 0) - (b.line ?? 0) || compare(a.symbol ?? "", b.symbol ?? "");
}

function compare(a: string, b: string): number {
  return Number(a > b) - Number(a < b);
}

function folded(text: string): string {
  return text.normalize().toLowerCase();
}
