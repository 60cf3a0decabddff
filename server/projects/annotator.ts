import type { FileSync } from "../memory/notes/file-sync.ts";
import { listNotes } from "../memory/notes/listing.ts";
import { marksIn, marksText } from "../memory/notes/note.ts";
import type { NoteView } from "../memory/notes/note-view.ts";
import type { IndexedCode } from "../memory/notes/snapshot.ts";
import type { CheckoutIndex } from "../navigation/checkout-index.ts";
import { storedPath } from "../navigation/find-file.ts";
import { BrainError } from "../platform/errors.ts";
import {
  type AnnotatedReply,
  type LoadReply,
  MARKS,
  markNamed,
  type NoteFilter,
  type NotesReply,
  type SaveReply,
} from "../protocol/notes.ts";
import { clip } from "../render/budget.ts";
import type { ProjectMemory } from "./memory.ts";
import { findAbsent, findTarget, type Subject } from "./note-target.ts";

/** The project's index, as `Project.read` gives it. */
interface AnnotatedIndex {
  hasFolders(): boolean;
  read<Result>(
    work: (index: CheckoutIndex & IndexedCode, complete: boolean, notes: NoteView) => Result,
  ): Promise<Result>;
}

interface NoteEdit {
  ofMarks: boolean;
  /** Only what is taken back may be on code that is absent. */
  takesBack: boolean;
  /** The new text, from the one that is there. */
  rewrite(text: string): string;
}

/** Every operation on a project's notes and marks. A change is on disk when it resolves. */
export class Annotator {
  constructor(
    private readonly memory: ProjectMemory,
    private readonly index: AnnotatedIndex,
  ) {}

  /** Refuses to replace a note. */
  define(subject: Subject, text: string): Promise<AnnotatedReply> {
    const rewrite = (existing: string): string => {
      if (existing === "") return text.normalize();
      throw new BrainError(
        "invalid",
        `${nameOf(subject)} already has a definition: "${clip(existing, 200)}". Use redefine to replace it.`,
      );
    };
    return this.change(subject, { ofMarks: false, takesBack: false, rewrite });
  }

  /** Sets or replaces. The same text again confirms an outdated note. */
  redefine(subject: Subject, text: string): Promise<AnnotatedReply> {
    return this.change(subject, { ofMarks: false, takesBack: false, rewrite: () => text.normalize() });
  }

  undefine(subject: Subject): Promise<AnnotatedReply> {
    const rewrite = (existing: string): string => {
      if (existing !== "") return "";
      throw new BrainError("invalid", `${nameOf(subject)} has no note to take back.`, {
        commandHint: "`brain notes` lists the notes.",
      });
    };
    return this.change(subject, { ofMarks: false, takesBack: true, rewrite });
  }

  async mark(file: string, name: string): Promise<AnnotatedReply> {
    const mark = MARKS.find((known) => known === markNamed(name));
    if (!mark) throw new BrainError("invalid", `Unknown mark '${clip(name, 80)}'. Give one of ${MARKS.join(", ")}.`);
    const rewrite = (existing: string): string => marksText([...marksIn(existing), mark]);
    return this.change({ file }, { ofMarks: true, takesBack: false, rewrite });
  }

  /** Without a name, takes back all of the file's marks. */
  unmark(file: string, name?: string): Promise<AnnotatedReply> {
    const rewrite = (existing: string): string => {
      const marks = marksIn(existing);
      const kept = marks.filter((mark) => name !== undefined && mark !== markNamed(name));
      if (kept.length < marks.length) return marksText(kept);
      const has = marks.length > 0 ? `is marked only ${marks.join(", ")}` : "has no marks";
      throw new BrainError("invalid", `${nameOf({ file })} ${has}.`, { commandHint: "`brain notes` lists the marks." });
    };
    return this.change({ file }, { ofMarks: true, takesBack: true, rewrite });
  }

  list(filter: NoteFilter): Promise<NotesReply> {
    return this.index.read((index, complete, notes) => {
      const file = filter.file && storedPath(index, filter.file);
      const partial = complete ? [] : ["Indexing is still running, so notes may be shown as absent."];
      return { ...listNotes(notes, { ...filter, file }), warnings: [...this.memory.warnings(), ...partial] };
    });
  }

  async save(): Promise<SaveReply> {
    const sync = this.fileSync();
    // A read moves the notes to where their code is now. A broken index is no reason not to save.
    if (this.index.hasFolders()) await this.index.read(() => {}).catch(() => {});
    return { ok: true, ...sync.save(), warnings: this.memory.warnings() };
  }

  load(): LoadReply {
    return { ok: true, loaded: this.fileSync().load(), warnings: this.memory.warnings() };
  }

  private change(subject: Subject, { ofMarks, takesBack, rewrite }: NoteEdit): Promise<AnnotatedReply> {
    const { notebook } = this.memory;
    return this.index.read((index, complete, notes) => {
      const absent = takesBack && findAbsent(index, notes, subject, ofMarks);
      const { place } = absent
        ? notebook.reword(absent, rewrite)
        : notebook.write(index, complete, findTarget(index, notes, subject, ofMarks), rewrite);
      return { ok: true, file: place.path, symbol: place.symbol, warnings: this.memory.warnings() };
    });
  }

  private fileSync(): FileSync {
    if (this.memory.sync) return this.memory.sync;
    throw new BrainError("invalid", "This server was started on no project. Create a session on one, and use that.");
  }
}

function nameOf({ target, symbol, file }: Subject): string {
  return `'${clip(target ?? symbol ?? file ?? "", 300)}'`;
}
