import type { SymbolFact } from "../../languages/facts.ts";
import { BrainError } from "../../platform/errors.ts";
import type { CodeIndex } from "../../store/code-index.ts";
import type { Note, NoteKind, Place } from "../../store/note-record.ts";
import type { FileSync } from "./file-sync.ts";
import { Follower } from "./follow.ts";
import type { Ledger } from "./ledger.ts";
import { isLive, keyOf, newNote, reworded } from "./note.ts";
import { NoteView } from "./note-view.ts";
import { type IndexedCode, isPresent, Survey } from "./survey.ts";
import { untangle } from "./untangle.ts";

const MAX_NOTES = 100_000;

/** Code that is in the index. */
export interface Target {
  kind: NoteKind;
  path: string;
  symbol?: SymbolFact;
}

/** A checkout's notes and marks, on their code. */
export class Notebook {
  private follower = new Follower();
  private latest: { view: NoteView; code: CodeIndex; moment: string } | null = null;
  private lastSurvey: { survey: Survey; version: number } | null = null;

  /** A project with no root has no annotations file, and so no `sync`. */
  constructor(
    private readonly ledger: Ledger,
    private readonly sync: FileSync | null,
  ) {}

  /** Sees every finished write: to the code, to the annotations file, and by other processes to memory.db. */
  view(index: IndexedCode, complete: boolean): NoteView {
    const { code } = index;

    this.ledger.refresh();
    this.sync?.loadIfChanged();
    if (this.latest?.code === code && this.latest.moment === this.momentOf(code, complete)) return this.latest.view;
    // A rebuilt index numbers its files anew.
    if (this.latest?.code !== code) this.follower = new Follower();
    if (this.ledger.notes().length > 0) this.follow(index, complete);
    return this.remember(NoteView.of(this.ledger.notes(), index), code, complete);
  }

  /** Stores what `word` makes of the target's text, for the code as it is now. "" stands for no note. */
  write(index: IndexedCode, complete: boolean, target: Target, word: (text: string) => string): Note {
    const { kind, path, symbol } = target;
    const place = placeOf(this.surveyOf(index), target);
    // The view is taken before the lock, which is then held only for what others wrote in between.
    this.view(index, complete);
    return this.ledger.change(() => {
      const view = this.view(index, complete);
      const existing = view.at(kind, path, symbol);
      const text = word(existing?.text ?? "");
      const fingerprint = place.sighting?.hash ?? null;
      const note = existing
        ? { ...reworded(existing, text, fingerprint), place, borrowed: false }
        : newNote(kind, text, fingerprint, place);
      if (!existing && view.notes.length >= MAX_NOTES && view.notes.filter(isLive).length >= MAX_NOTES) {
        throw new BrainError("too_large", `A repository holds at most ${MAX_NOTES} notes. Take some back first.`);
      }
      this.store([note], true);
      // Only this file's notes can be affected, so the thousands of others need not be looked at again.
      const beside = this.ledger.notes().filter((other) => other.place.path === path);
      const untangled = untangle(beside, (other) => isPresent(index, other.place));
      this.ledger.put(untangled);
      this.remember(view.with(this.ledger.notes(), [note, ...untangled], index), index.code, complete);
      return note;
    });
  }

  /** The same for a note whose code is absent. */
  reword(note: Note, word: (text: string) => string): Note {
    return this.ledger.change(() => {
      const latest = this.ledger.get(note.id) ?? note;
      const changed = reworded(latest, word(latest.text));
      this.store([changed], true);
      return changed;
    });
  }

  /** Notes come in runs on one file, and sketching a large file's symbols is most of what a write costs. */
  private surveyOf(index: IndexedCode): Survey {
    const { code } = index;
    if (this.lastSurvey?.survey.index.code !== code || this.lastSurvey.version !== code.version) {
      this.lastSurvey = { survey: new Survey(index, 2), version: code.version };
    }
    return this.lastSurvey.survey;
  }

  private remember(view: NoteView, code: CodeIndex, complete: boolean): NoteView {
    this.latest = { view, code, moment: this.momentOf(code, complete) };
    return view;
  }

  private momentOf(code: CodeIndex, complete: boolean): string {
    return `${this.ledger.version} ${code.version} ${complete}`;
  }

  private follow(index: IndexedCode, complete: boolean): void {
    const { ledger } = this;
    const followed = this.follower.follow(ledger.notes(), index, complete);
    const tangles = (): Note[] => untangle(ledger.notes(), ({ place }) => isPresent(index, place));
    if (followed.length === 0 && tangles().length === 0) return;
    try {
      ledger.change(() => {
        // Only the place is ours to change: another process may just have changed the text.
        const placed = followed.flatMap(({ id, place, fingerprint }) => {
          const latest = ledger.get(id);
          return latest ? { ...latest, place, borrowed: false, fingerprint: latest.fingerprint ?? fingerprint } : [];
        });
        this.store(
          placed,
          placed.some(({ synced, place }) => synced && synced.key !== keyOf(place)),
        );
        const untangled = tangles();
        this.store(untangled, untangled.length > 0);
      });
    } catch (error) {
      if (!(error instanceof BrainError)) throw error;
      // A full disk must not fail a search. The places can be worked out again.
      ledger.assume(followed);
    }
  }

  private store(notes: Note[], changesFile: boolean): void {
    if (changesFile) this.sync?.markUnsaved();
    this.ledger.put(notes);
  }
}

function placeOf(survey: Survey, { path, symbol }: Target): Place {
  const site = survey
    .sitesIn(survey.file(path), !!symbol)
    .find((site) => site.symbol?.fact.start === symbol?.start && site.symbol?.fact.name === symbol?.name);
  if (!site) throw new BrainError("conflict", `${path} changed while the note was being written. Try again.`);
  return { path, symbol: site.symbol?.label ?? null, origin: null, sighting: survey.sight(site) };
}
