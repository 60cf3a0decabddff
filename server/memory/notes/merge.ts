import { groupBy } from "../../platform/group-by.ts";
import type { Note, Place, Synced } from "../../store/format/note-record.ts";
import type { Annotation } from "./annotations-format.ts";
import {
  bothTexts,
  formerAddresses,
  isLive,
  keyOf,
  marksIn,
  marksText,
  newNote,
  reworded,
  shownText,
  slotOf,
} from "./note.ts";

/**
 * Merges the annotations file into the notes, three ways and key by key, and returns the notes that change.
 * Each note carries its own base. `isFirst` says that this checkout has not merged a file before.
 */
export function mergeEntries(notes: Note[], entries: Annotation[], isFirst: boolean): Note[] {
  const pairs = pairUp(notes, entries);
  const paired = new Set(pairs.values());
  const merged = entries.flatMap((entry) => {
    const note = pairs.get(entry);
    if (note && !note.borrowed && isSyncedAs(note, entry)) return [];
    const place: Place = { path: entry.path, symbol: entry.symbol, origin: null, sighting: null };
    const content = note
      ? { ...withTheirText(note, entry, isFirst), place: placeOf(note, place), borrowed: false }
      : newNote(entry.kind, entry.text, entry.fingerprint, place);
    return { ...content, synced: syncedAs(entry) };
  });
  return [...merged, ...notes.filter((note) => note.synced && !paired.has(note)).map(withoutEntry)];
}

export function syncedAs(entry: Annotation): Synced {
  return { key: keyOf(entry), text: entry.text, fingerprint: entry.fingerprint };
}

export function isSyncedAs({ synced }: Note, entry: Annotation): boolean {
  return synced?.key === keyOf(entry) && synced.text === entry.text && synced.fingerprint === entry.fingerprint;
}

/** Which note each entry is a version of. The ways to tell come in order of certainty. */
function pairUp(notes: Note[], entries: Annotation[]): Map<Annotation, Note> {
  const wording = ({ text, fingerprint }: Synced | Annotation): string => `${fingerprint} ${text}`;
  const ways: [(note: Note) => string[], (entry: Annotation) => string][] = [
    [({ synced }) => (synced ? [synced.key] : []), keyOf],
    [({ place }) => [keyOf(place)], keyOf],
    // The other side's note has followed a rename: one key went, and another came with the same words.
    [({ synced }) => (synced ? [wording(synced)] : []), wording],
    [(note) => formerAddresses(note).map(keyOf), keyOf],
  ];
  const rank = (note: Note): number => Number(isLive(note)) * 2 + Number(!note.borrowed);
  const unpaired = new Set(notes.toSorted((a, b) => rank(b) - rank(a)));
  const pairs = new Map<Annotation, Note>();
  for (const [ofNote, ofEntry] of ways) {
    const slots = [...unpaired].flatMap((note) => ofNote(note).map((key) => ({ note, slot: slotOf(note.kind, key) })));
    const groups = groupBy(slots, ({ slot }) => slot);
    for (const entry of entries.filter((entry) => !pairs.has(entry))) {
      const note = groups.get(slotOf(entry.kind, ofEntry(entry)))?.find(({ note }) => unpaired.has(note))?.note;
      if (!note) continue;
      pairs.set(entry, note);
      unpaired.delete(note);
    }
  }
  return pairs;
}

function withTheirText(note: Note, { text, fingerprint }: Annotation, isFirst: boolean): Note {
  const base = note.synced?.text;
  const theirs = { ...reworded(note, text, fingerprint), earlier: [] };
  // With the same words on another fingerprint, someone has confirmed the note for changed code.
  if (text === shownText(note)) {
    return fingerprint && note.fingerprint === note.synced?.fingerprint ? { ...note, fingerprint } : note;
  }
  if (text === base) return note;
  if (note.kind === "marks" && base !== undefined) return withMarks(note, base, text);
  // A text that a write has replaced since, as a new worktree's file has, is no change by the other side.
  const isOld = text === note.text || note.earlier.includes(text);
  if (!isLive(note)) return isFirst && isOld && note.removed === "taken_back" ? note : theirs;
  if (note.text === base) return theirs;
  if (isOld) return note;
  return note.borrowed ? theirs : reworded(note, bothTexts(note.kind, note.text, text));
}

/** An edit on our side outlives a deletion on theirs. */
function withoutEntry(note: Note): Note {
  const base = note.synced?.text ?? "";
  const unsynced = { ...note, synced: null };
  // A file that was carried to a branch without the code says nothing of the branch that has it.
  if (!isLive(note) || note.place.isLeftBehind) return unsynced;
  if (note.text === base) return { ...unsynced, removed: "in_file" };
  return note.kind === "marks" ? withMarks(unsynced, base, "") : unsynced;
}

/** Marks merge one by one. */
function withMarks(note: Note, baseText: string, theirText: string): Note {
  const base = marksIn(baseText);
  const theirs = marksIn(theirText);
  const ours = note.removed === "taken_back" ? [] : marksIn(note.text);
  const stays = (mark: string): boolean => !base.includes(mark) || (ours.includes(mark) && theirs.includes(mark));
  return reworded(note, marksText([...ours, ...theirs].filter(stays)));
}

/** Their key counts only if they changed it and we did not. The follower then looks for the code. */
function placeOf({ place, synced, borrowed }: Note, theirs: Place): Place {
  if (borrowed) return theirs;
  if (keyOf(place) === keyOf(theirs) || keyOf(place) !== synced?.key) return place;
  return { ...theirs, origin: place.origin ?? { path: place.path, symbol: place.symbol } };
}
