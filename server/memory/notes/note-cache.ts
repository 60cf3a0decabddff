import type { Note } from "../../store/note-record.ts";
import type { MemoryFile } from "../../store/sqlite/memory-file.ts";
import type { NoteTable } from "../../store/sqlite/note-table.ts";

/** The notes of memory.db, cached in memory and kept in step with what other processes write there. */
export class NoteCache {
  /** Changes whenever the cache does. */
  version = 0;
  private readonly byId = new Map<string, Note>();
  private revision = 0;

  constructor(
    private readonly file: MemoryFile,
    readonly table: NoteTable,
  ) {}

  notes(): Note[] {
    return [...this.byId.values()];
  }

  get(id: string): Note | undefined {
    return this.byId.get(id);
  }

  /** One indexed query if nothing has changed. */
  refresh(): void {
    const { notes, revision } = this.file.read(() => this.table.changedSince(this.revision));
    this.revision = revision;
    this.putUnsaved(notes);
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
        this.revision = 0;
        this.version++;
        this.refresh();
      }
      throw error;
    }
  }

  /** Only inside `change`. */
  put(notes: Note[]): void {
    this.putUnsaved(notes);
    for (const note of notes) this.table.put(note, ++this.revision);
  }

  /** Changes the cache alone. */
  putUnsaved(notes: Note[]): void {
    for (const note of notes) this.byId.set(note.id, note);
    if (notes.length > 0) this.version++;
  }
}
