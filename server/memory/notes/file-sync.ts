import { existsSync, rmSync, writeFileSync } from "node:fs";
import { dirname, isAbsolute } from "node:path";
import { BrainError } from "../../platform/errors.ts";
import { ensureStateFolder, unsavedMarkerOf } from "../../platform/paths.ts";
import type { AnnotationCounts } from "../../protocol/notes.ts";
import type { Note } from "../../store/format/note-record.ts";
import { AnnotationsFile } from "./annotations-file.ts";
import { type Annotation, type Annotations, countEntries, formatAnnotations } from "./annotations-format.ts";
import { resolveCollisions } from "./follow.ts";
import { isSyncedAs, mergeEntries, syncedAs } from "./merge.ts";
import { isLive, keyOf } from "./note.ts";
import type { NoteCache } from "./note-cache.ts";

/** Keeps memory.db and one checkout's annotations file in step. Every step holds memory.db's write lock. */
export class FileSync {
  /** What is wrong with the file as it was last read. */
  warning: string | null = null;
  private readonly file: AnnotationsFile;
  private readonly marker: string;
  private loadedStamp: string | null = null;

  constructor(
    private readonly cache: NoteCache,
    root: string,
  ) {
    this.file = new AnnotationsFile(root);
    this.marker = unsavedMarkerOf(root);
  }

  /** One stat, unless the file has changed. A damaged file becomes the `warning`, and the notes stay as they are. */
  loadIfChanged(): void {
    if (this.file.stamp() === this.loadedStamp) return;
    try {
      this.load();
    } catch (error) {
      if (!(error instanceof BrainError)) throw error;
      this.warning = error.message;
    }
  }

  load(): AnnotationCounts {
    return this.withMergedFile((found) => countEntries(found?.entries ?? []));
  }

  save(): { written: boolean; saved: AnnotationCounts } {
    return this.withMergedFile((found) => {
      const notes = this.cache.notes();
      const entries = notes.flatMap((note) => entryOf(note) ?? []);
      const written = notes.some(isUnsaved);
      if (written) {
        if (found?.guessedEncoding) this.file.keepCopy();
        this.file.write(formatAnnotations({ others: {}, lineEnding: "\n", ...found, entries }));
        this.cache.put(notes.flatMap(asSaved));
        this.cache.table.setHasBase(true);
      }
      // Under the lock, or it might be the marker of a note that another process has written since.
      if (existsSync(this.marker)) rmSync(this.marker, { force: true });
      return { written, saved: countEntries(entries) };
    });
  }

  /** Tells the Stop hook that it has work. Call it under the lock, before the change is committed. */
  markUnsaved(): void {
    if (existsSync(this.marker)) return;
    try {
      ensureStateFolder(dirname(this.marker));
      writeFileSync(this.marker, "", { flag: "wx" });
    } catch {
      // A checkout that cannot take the marker cannot take the file either. The note is in memory.db all the same.
    }
  }

  private withMergedFile<Result>(work: (found: Annotations | null) => Result): Result {
    const { cache } = this;
    let stamp: string | null = null;
    const result = cache.change(() => {
      // Taken first: a write during the read then shows as one more change.
      stamp = this.file.stamp();
      const found = this.read(stamp);
      // A missing file deletes nothing, and neither does the file of a new worktree at an old one's path.
      const hasBase = found !== null && cache.table.hasBase();
      if (!hasBase) cache.put(cache.notes().flatMap(withoutBase));
      const merged = mergeEntries(cache.notes(), found?.entries ?? [], !hasBase);
      cache.put(merged);
      cache.put(resolveCollisions(cache.notes(), () => false));
      cache.table.setHasBase(found !== null);
      if (hasBase && merged.some(isUnsaved)) this.markUnsaved();
      return work(found);
    });
    // Only now, so that a merge that failed is tried again.
    this.loadedStamp = stamp;
    return result;
  }

  private read(stamp: string): Annotations | null {
    try {
      const found = this.file.read();
      this.warning = found?.warning ?? null;
      return found;
    } catch (error) {
      if (!(error instanceof BrainError)) throw error;
      this.warning = error.message;
      // What is wrong with the text stays wrong until the file changes.
      if (error.kind === "conflict") this.loadedStamp = stamp;
      throw error;
    }
  }
}

/** Null for what the file does not hold: code of another checkout or branch, and files outside the project. */
function entryOf(note: Note): Annotation | null {
  const { kind, text, fingerprint, place, borrowed, synced } = note;
  if (!isLive(note) || borrowed || ((isAbsolute(place.path) || place.isLeftBehind) && !synced)) return null;
  return { kind, text, path: place.path, symbol: place.symbol, fingerprint: kind === "marks" ? null : fingerprint };
}

function isUnsaved(note: Note): boolean {
  const entry = entryOf(note);
  const { synced } = note;
  if (!entry || !synced) return !!entry || !!synced;
  // Another tool's file has no fingerprints, which is no reason to rewrite it.
  const isConfirmed = synced.fingerprint !== null && entry.fingerprint !== synced.fingerprint;
  return keyOf(entry) !== synced.key || entry.text !== synced.text || isConfirmed;
}

function asSaved(note: Note): Note[] {
  const entry = entryOf(note);
  if (entry ? isSyncedAs(note, entry) : !note.synced) return [];
  return [{ ...note, synced: entry && syncedAs(entry) }];
}

function withoutBase(note: Note): Note[] {
  return note.synced ? [{ ...note, synced: null }] : [];
}
