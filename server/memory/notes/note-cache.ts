import { BrainError } from "../../platform/errors.ts";
import type { Note, NoteText, Wording } from "../../store/format/note-record.ts";
import type { MemoryFile } from "../../store/memory/memory-file.ts";
import { type NoteTable, wordingOf } from "../../store/memory/note-table.ts";
import { shownText } from "./note.ts";

/** The notes of memory.db, cached in memory and kept in step with what other processes write there. */
export class NoteCache {
  /** Changes whenever the cache does. */
  version = 0;
  private readonly byId = new Map<string, Note>();
  private readonly sharedById = new Map<string, Wording>();
  private revision = 0;

  constructor(
    private readonly file: MemoryFile,
    readonly table: NoteTable,
  ) {
    try {
      if (!file.read(() => table.isRegistered())) file.write(() => table.register());
    } catch (error) {
      // A full disk must not keep the notes from being read.
      if (!(error instanceof BrainError)) throw error;
    }
  }

  notes(): Note[] {
    return [...this.byId.values()];
  }

  get(id: string): Note | undefined {
    return this.byId.get(id);
  }

  textsOf({ id }: Note): NoteText[] {
    return this.file.read(() => this.table.textsOf(id));
  }

  /** One indexed query if nothing has changed. */
  refresh(): void {
    const { stored, revision } = this.file.read(() => this.table.changedSince(this.revision));
    this.revision = revision;
    for (const { note, shared } of stored) this.sharedById.set(note.id, shared);
    this.putUnsaved(stored.map(({ note }) => note));
  }

  /** Runs `work` on the latest notes with other writers locked out. What it `put`s is on disk when this returns. */
  change<Result>(work: () => Result): Result {
    const before = this.version;
    try {
      return this.file.write(() => {
        this.refresh();
        return work();
      });
    } catch (error) {
      // The cache may hold what was rolled back, so it is read anew.
      if (this.version !== before) {
        this.byId.clear();
        this.sharedById.clear();
        this.revision = 0;
        this.version++;
        this.refresh();
      }
      throw error;
    }
  }

  /** Changes notes for this checkout alone. Only inside `change`. */
  put(notes: Note[]): void {
    for (const note of notes) {
      const shared = this.sharedById.get(note.id) ?? { ...wordingOf(note), removed: "in_file" };
      // Git carries a text once it is saved. If it has taken the text away, a later worktree must not bring it back.
      const isWithdrawn = this.get(note.id)?.synced?.text === shownText(shared) && shownText(note) !== shared.text;
      if (isWithdrawn) this.table.unshare(note.id, shared);
      this.store(note, isWithdrawn ? { ...shared, removed: "in_file" } : shared);
    }
  }

  /** Someone's write. It also reaches each checkout that shows the text that it replaces, or none. Only inside `change`. */
  publish(note: Note): void {
    const replaced = shownText(this.get(note.id));
    const shared = this.sharedById.get(note.id);
    if (shared && shownText(shared) !== replaced) this.table.unshare(note.id, shared);
    this.table.share(note.id, replaced);
    this.store(note, wordingOf(note));
  }

  /** Changes the cache alone. */
  putUnsaved(notes: Note[]): void {
    for (const note of notes) this.byId.set(note.id, note);
    if (notes.length > 0) this.version++;
  }

  private store(note: Note, shared: Wording): void {
    const before = this.get(note.id);
    if (note.text !== before?.text || note.fingerprint !== before.fingerprint) this.table.addText(note);
    this.sharedById.set(note.id, shared);
    this.putUnsaved([note]);
    this.table.put({ note, shared }, ++this.revision);
  }
}
