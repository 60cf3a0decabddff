import { groupBy } from "../../platform/group-by.ts";
import type { Note } from "../../store/note-record.ts";
import { spotOf } from "./follow.ts";
import { bothTexts, isLive, keyOf, reworded, slotOf } from "./note.ts";

/**
 * The changes that leave this checkout one note for each piece of code and each key. Two notes on the same code become
 * one with both texts. A note whose code is gone gives up its short label to the namesake that remains.
 */
export function untangle(all: Iterable<Note>, isPresent: (note: Note) => boolean): Note[] {
  const notes = new Map<string, Note>();
  for (const note of all) if (isLive(note) && !note.borrowed) notes.set(note.id, note);
  const changed = new Map<string, Note>();
  const change = (note: Note): Note => {
    changed.set(note.id, note);
    if (isLive(note)) notes.set(note.id, note);
    else notes.delete(note.id);
    return note;
  };
  const rank = (note: Note): number => Number(isPresent(note)) * 2 + Number(note.place.sighting !== null);

  const bySpot = (note: Note): string | null => (isPresent(note) ? spotOf(note) : null);
  const byKey = (note: Note): string => slotOf(note.kind, keyOf(note.place));
  for (const grouping of [bySpot, byKey]) {
    for (const group of groupBy(notes.values(), grouping).values()) {
      if (group.length === 1) continue;
      group
        .sort((a, b) => rank(b) - rank(a))
        .reduce((keeper, other) => {
          const identity = other.place.sighting?.symbol?.identity;
          if (identity && identity !== keeper.place.sighting?.symbol?.identity && identity !== other.place.symbol) {
            change({ ...other, place: { ...other.place, symbol: identity } });
            return keeper;
          }
          change(reworded(other, ""));
          return change(reworded(keeper, bothTexts(keeper.kind, keeper.text, other.text)));
        });
    }
  }
  return [...changed.values()];
}
