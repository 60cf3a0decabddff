import type { NoteState, ShownNote } from "../../protocol/notes.ts";
import type { Note, NoteKind } from "../../store/format/note-record.ts";
import type { SymbolFact } from "../../syntax/facts.ts";
import { spot, spotOf } from "./follow.ts";
import { isLive, marksIn } from "./note.ts";
import { type IndexedCode, isPresent } from "./snapshot.ts";

/** The notes at one moment, with those whose code is in the index a look-up away. */
export class NoteView implements NoteReader {
  private constructor(
    readonly notes: readonly Note[],
    private readonly bySpot: Map<string, Note>,
  ) {}

  static of(notes: Note[], index: IndexedCode): NoteView {
    return new NoteView([], new Map()).with(notes, notes, index);
  }

  /** The view after a write, which gives all `notes` but has `changed` only a few and moved none. */
  with(notes: Note[], changed: Note[], index: IndexedCode): NoteView {
    const bySpot = new Map(this.bySpot);
    for (const note of changed.filter(({ place }) => isPresent(index, place))) {
      if (isLive(note)) bySpot.set(spotOf(note), note);
      else if (bySpot.get(spotOf(note))?.id === note.id) bySpot.delete(spotOf(note));
    }
    return new NoteView(notes, bySpot);
  }

  present(): Note[] {
    return [...this.bySpot.values()];
  }

  at(kind: NoteKind, path: string, symbol?: Pick<SymbolFact, "name" | "start">): Note | undefined {
    return this.bySpot.size === 0 ? undefined : this.bySpot.get(spot({ kind }, path, symbol));
  }

  stateOf(note: Note): NoteState {
    if (!isLive(note)) return "removed";
    if (this.bySpot.get(spotOf(note)) !== note) return "absent";
    return isOutdated(note) ? "outdated" : "current";
  }

  ofFile(path: string): ShownNote | null {
    return shown(this.at("file", path));
  }

  ofSymbol(path: string, symbol: Pick<SymbolFact, "name" | "start">): ShownNote | null {
    return shown(this.at("symbol", path, symbol));
  }

  marksOf(path: string): readonly string[] {
    return marksIn(this.at("marks", path)?.text ?? "");
  }
}

function shown(note: Note | undefined): ShownNote | null {
  return note ? { text: note.text, outdated: isOutdated(note) } : null;
}

export function isOutdated({ fingerprint, place: { sighting } }: Note): boolean {
  return fingerprint !== sighting?.hash && !sighting?.formerHashes?.some((hash) => hash === fingerprint);
}

/** The notes and marks on a checkout's code as it is indexed now. Each call is a look-up in memory. */
export interface NoteReader {
  ofFile(path: string): ShownNote | null;
  ofSymbol(path: string, symbol: Pick<SymbolFact, "name" | "start">): ShownNote | null;
  marksOf(path: string): readonly string[];
}
