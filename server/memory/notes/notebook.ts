import { BrainError } from "../../platform/errors.ts";
import { groupBy } from "../../platform/group-by.ts";
import type { CodeIndex } from "../../store/code-index.ts";
import type { Note, NoteKind, NoteText, Place } from "../../store/format/note-record.ts";
import type { SymbolFact } from "../../syntax/facts.ts";
import type { FileSync } from "./file-sync.ts";
import { Follower, resolveCollisions, withPlace } from "./follow.ts";
import { isLive, keyOf, newNote, reworded, shownText } from "./note.ts";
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

export interface Edit {
  /** The new text, from the one that is there. "" stands for no note. */
  rewrite(text: string): string;
  /** The code that the new text describes, if that is not the code as it is now. */
  fingerprint?: string | null | undefined;
}

export interface Written {
  note: Note;
  replaced: string;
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

  /** The note on the target, or else the last one that was removed from it. */
  find(index: IndexedCode, view: NoteView, target: Target): Note | undefined {
    const { kind, path, symbol } = target;
    return view.at(kind, path, symbol) ?? removedFrom(view, kind, placeOf(this.snapshotOf(index), target))[0];
  }

  /** Each text that this note, or another at its address, has had in any checkout. The latest first. */
  textsOf(view: NoteView, note: Note): NoteText[] {
    const others = view.notes.filter((other) => other !== note && isAt(other, note.kind, note.place));
    const texts = [note, ...others].flatMap((each) => this.cache.textsOf(each));
    texts.sort((a, b) => (b.at ?? "").localeCompare(a.at ?? ""));
    return [...groupBy(texts, ({ text }) => text).values()].flatMap(([latest]) => latest ?? []);
  }

  write(index: IndexedCode, complete: boolean, target: Target, edit: Edit): Written {
    const { kind, path, symbol } = target;
    const place = placeOf(this.snapshotOf(index), target);
    // The view is taken before the lock, which is then held only for what others wrote in between.
    this.view(index, complete);
    return this.cache.change(() => {
      const view = this.view(index, complete);
      // A note that only another branch's file has is still the same note.
      const existing = view.at(kind, path, symbol) ?? removedFrom(view, kind, place).find(isRemovedByFile);
      const replaced = shownText(existing);
      const text = edit.rewrite(replaced);
      const fingerprint = edit.fingerprint ?? place.sighting?.hash ?? null;
      const worded = existing ? reworded(existing, text, fingerprint) : newNote(kind, text, fingerprint, place);
      const note = withPlace(worded, place);
      if (!existing && view.notes.length >= MAX_NOTES && view.notes.filter(isLive).length >= MAX_NOTES) {
        throw new BrainError("too_large", `A repository holds at most ${MAX_NOTES} notes. Take some back first.`);
      }
      this.publish(note);
      // Only this file's notes can be affected, so the thousands of others need not be looked at again.
      const beside = this.cache.notes().filter((other) => other.place.path === path);
      const resolved = resolveCollisions(beside, (other) => isPresent(index, other.place));
      this.cache.put(resolved);
      this.remember(view.with(this.cache.notes(), [note, ...resolved], index), index.code, complete);
      return { note, replaced };
    });
  }

  /** Like `write`, for a note that is removed or whose code is absent. */
  reword(note: Note, { rewrite, fingerprint }: Edit): Written {
    return this.cache.change(() => {
      const latest = this.cache.get(note.id) ?? note;
      const replaced = shownText(latest);
      const changed = reworded(latest, rewrite(replaced), fingerprint ?? latest.fingerprint);
      this.publish(changed);
      return { note: changed, replaced };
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
          return latest ? withPlace({ ...latest, fingerprint: latest.fingerprint ?? fingerprint }, place) : [];
        });
        const changesFile = ({ id, synced, place }: Note): boolean =>
          synced ? synced.key !== keyOf(place) : !!cache.get(id)?.place.isLeftBehind;
        this.store(placed, placed.some(changesFile));
        const resolved = collisions();
        this.store(resolved, resolved.length > 0);
      });
    } catch (error) {
      if (!(error instanceof BrainError)) throw error;
      // A full disk must not fail a search. The places can be worked out again.
      cache.putUnsaved(followed);
    }
  }

  private publish(note: Note): void {
    this.sync?.markUnsaved();
    this.cache.publish(note);
  }

  private store(notes: Note[], changesFile: boolean): void {
    if (changesFile) this.sync?.markUnsaved();
    this.cache.put(notes);
  }
}

/** The latest first. */
function removedFrom({ notes }: NoteView, kind: NoteKind, place: Place): Note[] {
  const removed = notes.filter((note) => !isLive(note) && isAt(note, kind, place));
  return removed.sort((a, b) => b.updatedAt.localeCompare(a.updatedAt));
}

function isRemovedByFile({ removed }: Note): boolean {
  return removed === "in_file";
}

/** A short label may have meant a namesake, so the identities decide where both are known. */
function isAt(note: Note, kind: NoteKind, place: Place): boolean {
  if (note.kind !== kind || note.place.path !== place.path) return false;
  const [ours, theirs] = [place, note.place].map(({ sighting }) => sighting?.symbol?.identity);
  return ours && theirs ? ours === theirs : note.place.symbol === place.symbol;
}

function placeOf(snapshot: IndexSnapshot, { path, symbol }: Target): Place {
  const site = snapshot
    .sitesIn(snapshot.file(path), !!symbol)
    .find((site) => site.symbol?.fact.start === symbol?.start && site.symbol?.fact.name === symbol?.name);
  if (!site) throw new BrainError("conflict", `${path} changed while the note was being written. Try again.`);
  return { path, symbol: site.symbol?.label ?? null, origin: null, sighting: snapshot.sight(site) };
}
