import { FileSync } from "../memory/notes/file-sync.ts";
import { marksIn } from "../memory/notes/note.ts";
import { isOutdated, type NoteView } from "../memory/notes/note-view.ts";
import { Notebook } from "../memory/notes/notebook.ts";
import type { IndexedCode } from "../memory/notes/snapshot.ts";
import { Scratchpad } from "../memory/scratchpad.ts";
import { Tasks } from "../memory/tasks.ts";
import type { CheckoutIndex } from "../navigation/checkout-index.ts";
import { unmaskedText } from "../navigation/files/file-text.ts";
import type { Logger } from "../platform/logger.ts";
import type { PlacedNote, SearchAnnotations } from "../search/annotations.ts";
import type { Note } from "../store/format/note-record.ts";
import type { MemoryFile } from "../store/memory/memory-file.ts";
import { SqliteTaskStore } from "../store/memory/sqlite-task-store.ts";
import type { TaskStore } from "../store/task-store.ts";
import { tokenise } from "../text/tokens.ts";
import type { OpenMemory } from "./memory-location.ts";

interface MemoryOptions {
  root: string | null;
  opened: OpenMemory;
  /** Where the tasks are, if not in memory.db. */
  sharedTasks?: TaskStore | undefined;
  log: Logger;
}

export function indexedCodeOf(index: CheckoutIndex): CheckoutIndex & IndexedCode {
  const unmasked = (path: string): string | null => {
    const { text } = unmaskedText(index, path);
    return text.length === index.code.textOf(path)?.length ? text : null;
  };
  return { ...index, unmaskedText: unmasked };
}

/** What people and agents have written about a project: notes and tasks, which last, and a scratchpad, which does not. */
export class ProjectMemory {
  readonly file: MemoryFile;
  /** What was wrong with memory.db when it was opened. */
  readonly fileWarnings: string[];
  readonly notebook: Notebook;
  /** Null for a project with no root, which has no annotations file. */
  readonly sync: FileSync | null;
  readonly tasks: Tasks;
  readonly scratchpad = new Scratchpad();
  /** The tasks in memory.db, whichever store is in use. */
  readonly taskStore: SqliteTaskStore;
  private readonly searchableViews = new WeakMap<NoteView, SearchAnnotations>();
  private readonly searchableNotes = new WeakMap<Note, PlacedNote>();

  constructor({ root, opened, sharedTasks, log }: MemoryOptions) {
    this.file = opened.file;
    this.fileWarnings = opened.warnings;
    this.sync = root === null ? null : new FileSync(opened.notes, root);
    this.notebook = new Notebook(opened.notes, this.sync);
    this.taskStore = new SqliteTaskStore(this.file);
    this.tasks = new Tasks(sharedTasks ?? this.taskStore);
    for (const warning of this.warnings()) log.warn("memory_warning", { warning });
  }

  /** What the user should know about memory.db and the annotations file, as they are now. */
  warnings(): string[] {
    this.sync?.loadIfChanged();
    return [this.sync?.warning ?? [], this.fileWarnings].flat();
  }

  forSearch(view: NoteView): SearchAnnotations {
    let annotations = this.searchableViews.get(view);
    if (!annotations) {
      const present = view.present();
      const marked = present.filter(({ kind }) => kind === "marks");
      annotations = {
        notes: present.filter(({ kind }) => kind !== "marks").map((note) => this.searchable(note)),
        marks: new Map(marked.map(({ place, text }) => [place.path, marksIn(text)])),
      };
      this.searchableViews.set(view, annotations);
    }
    return annotations;
  }

  close(): void {
    this.taskStore.flush();
    this.file.close();
  }

  private searchable(note: Note): PlacedNote {
    const symbol = note.place.sighting?.symbol;
    const placed = this.searchableNotes.get(note) ?? {
      path: note.place.path,
      lines: symbol ? { start: symbol.startLine, end: symbol.endLine } : null,
      text: isOutdated(note) ? `(possibly outdated) ${note.text}` : note.text,
      terms: new Set(tokenise(note.text)),
    };
    this.searchableNotes.set(note, placed);
    return placed;
  }
}
