import type { SymbolFact } from "../../languages/facts.ts";
import { BrainError } from "../../platform/errors.ts";
import type { CodeIndex } from "../../store/code-index.ts";
import type { Note, NoteKind, Place } from "../../store/note-record.ts";
import type { FileSync } from "./file-sync.ts";
import { Follower, resolveCollisions } from "./follow.ts";
import { isLive, keyOf, newNote, reworded } from "./note.ts";
import type { NoteCache } from "./note-cache.ts";
import { NoteView } from "./note-view.ts";
import { type IndexedCode, IndexSnapshot, isPresent } from "./snapshot.ts";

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
  private latest: { view: NoteView; code: CodeIndex; versions: string } | null = null;
  private lastSnapshot: { snapshot: IndexSnapshot; version: number } | null = null;

  /** A project with no root has no annotations file, and so no `sync`. */
  constructor(
    private readonly cache: NoteCache,
    private readonly sync: FileSync | null,
  ) {}

  /** Sees every finished write: to the code, to the annotations file, and by other processes to memory.db. */
  view(index: IndexedCode, complete: boolean): NoteView {
    const { code } = index;

    this.cache.refresh();
    this.sync?.loadIfChanged();
    if (this.latest?.code === code && this.latest.versions === this.versionsOf(code, complete)) return this.latest.view;
    // A rebuilt index numbers its files anew.
    if (this.latest?.code !== code) this.follower = new Follower();
    if (this.cache.notes().length > 0) this.follow(index, complete);
    return this.remember(NoteView.of(this.cache.notes(), index), code, complete);
  }

  /** Stores what `rewrite` makes of the target's text, for the code as it is now. "" stands for no note. */
  write(index: IndexedCode, complete: boolean, target: Target, rewrite: (text: string) => string): Note {
    const { kind, path, symbol } = target;
    const place = placeOf(this.snapshotOf(index), target);
    // The view is taken before the lock, which is then held only for what others wrote in between.
    this.view(index, complete);
    return this.cache.change(() => {
      const view = this.view(index, complete);
      const existing = view.at(kind, path, symbol);
      const text = rewrite(existing?.text ?? "");
      const fingerprint = place.sighting?.hash ?? null;
      const note = existing
        ? { ...reworded(existing, text, fingerprint), place, borrowed: false }
        : newNote(kind, text, fingerprint, place);
      if (!existing && view.notes.length >= MAX_NOTES && view.notes.filter(isLive).length >= MAX_NOTES) {
        throw new BrainError("too_large", `A repository holds at most ${MAX_NOTES} notes. Take some back first.`);
      }
      this.store([note], true);
      // Only this file's notes can be affected, so the thousands of others need not be looked at again.
      const beside = this.cache.notes().filter((other) => other.place.path === path);
      const resolved = resolveCollisions(beside, (other) => isPresent(index, other.place));
      this.cache.put(resolved);
      this.remember(view.with(this.cache.notes(), [note, ...resolved], index), index.code, complete);
      return note;
    });
  }

  /** The same for a note whose code is absent. */
  reword(note: Note, rewrite: (text: string) => string): Note {
    return this.cache.change(() => {
      const latest = this.cache.get(note.id) ?? note;
      const changed = reworded(latest, rewrite(latest.text));
      this.store([changed], true);
      return changed;
    });
  }

  /** Notes come in runs on one file, and sketching a large file's symbols is most of what a write costs. */
  private snapshotOf(index: IndexedCode): IndexSnapshot {
    const { code } = index;
    if (this.lastSnapshot?.snapshot.index.code !== code || this.lastSnapshot.version !== code.version) {
      this.lastSnapshot = { snapshot: new IndexSnapshot(index, 2), version: code.version };
    }
    return this.lastSnapshot.snapshot;
  }

  private remember(view: NoteView, code: CodeIndex, complete: boolean): NoteView {
    this.latest = { view, code, versions: this.versionsOf(code, complete) };
    return view;
  }

  private versionsOf(code: CodeIndex, complete: boolean): string {
    return `${this.cache.version} ${code.version} ${complete}`;
  }

  private follow(index: IndexedCode, complete: boolean): void {
    const { cache } = this;
    const followed = this.follower.follow(cache.notes(), index, complete);
    const collisions = (): Note[] => resolveCollisions(cache.notes(), ({ place }) => isPresent(index, place));
    if (followed.length === 0 && collisions().length === 0) return;
    try {
      cache.change(() => {
        // Only the place is ours to change: another process may just have changed the text.
        const placed = followed.flatMap(({ id, place, fingerprint }) => {
          const latest = cache.get(id);
          return latest ? { ...latest, place, borrowed: false, fingerprint: latest.fingerprint ?? fingerprint } : [];
        });
        this.store(
          placed,
          placed.some(({ synced, place }) => synced && synced.key !== keyOf(place)),
        );
        const resolved = collisions();
        this.store(resolved, resolved.length > 0);
      });
    } catch (error) {
      if (!(error instanceof BrainError)) throw error;
      // A full disk must not fail a search. The places can be worked out again.
      cache.putUnsaved(followed);
    }
  }

  private store(notes: Note[], changesFile: boolean): void {
    if (changesFile) this.sync?.markUnsaved();
    this.cache.put(notes);
  }
}

function placeOf(snapshot: IndexSnapshot, { path, symbol }: Target): Place {
  const site = snapshot
    .sitesIn(snapshot.file(path), !!symbol)
    .find((site) => site.symbol?.fact.start === symbol?.start && site.symbol?.fact.name === symbol?.name);
  if (!site) throw new BrainError("conflict", `${path} changed while the note was being written. Try again.`);
  return { path, symbol: site.symbol?.label ?? null, origin: null, sighting: snapshot.sight(site) };
}
