import { conflictOver } from "../memory/conflict.ts";
import type { FileSync } from "../memory/notes/file-sync.ts";
import { listNotes } from "../memory/notes/listing.ts";
import { isLive, marksIn, marksText, shownText, versionOf } from "../memory/notes/note.ts";
import type { NoteView } from "../memory/notes/note-view.ts";
import type { Edit } from "../memory/notes/notebook.ts";
import type { IndexedCode } from "../memory/notes/snapshot.ts";
import type { CheckoutIndex } from "../navigation/checkout-index.ts";
import { storedPath } from "../navigation/files/find-file.ts";
import { BrainError } from "../platform/errors.ts";
import {
  type AnnotatedReply,
  type LoadReply,
  MARKS,
  markNamed,
  type NoteFilter,
  type NoteHistory,
  type NotesReply,
  type SaveReply,
} from "../protocol/notes.ts";
import { clip } from "../render/budget.ts";
import type { Note, NoteText } from "../store/format/note-record.ts";
import type { IndexView } from "./index-view.ts";
import type { ProjectMemory } from "./memory.ts";
import { findSubject, type Subject, type Wanted } from "./note-target.ts";

/** `isSure` holds where the index is `complete`, or has all that the work's needs named. */
export type NoteWork<Result> = (
  index: CheckoutIndex & IndexedCode,
  state: { complete: boolean; isSure: boolean },
  notes: NoteView,
) => Result;

/** Looks up what the work will, and changes nothing. */
export type NoteNeeds = (view: IndexView) => unknown;

interface AnnotatedIndex {
  hasFolders(): boolean;
  read<Result>(work: NoteWork<Result>, needs: NoteNeeds): Promise<Result>;
}

/** Only what is taken back or restored may be on code that is absent. */
type NoteEdit = Edit & Wanted;

/** With the version that the writer last saw, if they name one. */
export interface SeenSubject extends Subject {
  if_version?: string | undefined;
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
      if (existing === "") return text;
      throw new BrainError(
        "invalid",
        `${nameOf(subject)} already has a definition: "${clip(existing, 200)}". Use redefine to replace it.`,
      );
    };
    return this.change(subject, { rewrite });
  }

  /** Sets or replaces. The same text again confirms an outdated note. */
  redefine(subject: SeenSubject, text: string): Promise<AnnotatedReply> {
    return this.change(subject, { rewrite: (existing) => ifUnchanged(subject, existing, text) });
  }

  undefine(subject: SeenSubject): Promise<AnnotatedReply> {
    const rewrite = (existing: string): string => {
      if (existing !== "") return ifUnchanged(subject, existing, "");
      throw new BrainError("invalid", `${nameOf(subject)} has no note to take back.`, {
        commandHint: "`brain notes` lists the notes.",
      });
    };
    return this.change(subject, { mayBeAbsent: true, rewrite });
  }

  async history(subject: Subject): Promise<NoteHistory> {
    const { note, texts } = await this.textsOf(subject);
    const versions = texts.map(({ text, at }) => {
      return { version: versionOf(text), text, updated_at: at, shown: text === shownText(note) };
    });
    return { file: note.place.path, symbol: note.place.symbol, versions };
  }

  /** The text is current only if the code is what it was written for. */
  async restore(subject: SeenSubject, version: string): Promise<AnnotatedReply> {
    const { note, texts } = await this.textsOf(subject);
    const wanted = texts.find(({ text }) => versionOf(text) === version);
    if (!wanted) {
      throw new BrainError("not_found", `The note on ${nameOf(subject)} never had the version ${clip(version, 40)}.`, {
        commandHint: "`brain annotations history` lists its versions.",
      });
    }
    const rewrite = (existing: string): string => ifUnchanged(subject, existing, wanted.text);
    return this.change(subject, { mayBeAbsent: true, rewrite, fingerprint: wanted.fingerprint ?? note.fingerprint });
  }

  async mark(file: string, name: string): Promise<AnnotatedReply> {
    const mark = MARKS.find((known) => known === markNamed(name));
    if (!mark) throw new BrainError("invalid", `Unknown mark '${clip(name, 80)}'. Give one of ${MARKS.join(", ")}.`);
    const rewrite = (existing: string): string => marksText([...marksIn(existing), mark]);
    return this.change({ file }, { ofMarks: true, rewrite });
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
    return this.change({ file }, { ofMarks: true, mayBeAbsent: true, rewrite });
  }

  list(filter: NoteFilter): Promise<NotesReply> {
    return this.index.read((index, { isSure }, notes) => {
      const file = filter.file && storedPath(index, filter.file);
      const partial = isSure ? [] : ["Indexing is still running, so notes may be shown as absent."];
      return { ...listNotes(notes, { ...filter, file }), warnings: [...this.memory.warnings(), ...partial] };
    }, needsOfAll);
  }

  async save(): Promise<SaveReply> {
    const sync = this.fileSync();
    // A read moves the notes to where their code is now. A broken index is no reason not to save.
    if (this.index.hasFolders()) await this.index.read(() => {}, needsOfAll).catch(() => {});
    return { ok: true, ...sync.save(), warnings: this.memory.warnings() };
  }

  load(): LoadReply {
    return { ok: true, loaded: this.fileSync().load(), warnings: this.memory.warnings() };
  }

  private change(subject: Subject, edit: NoteEdit): Promise<AnnotatedReply> {
    const { notebook } = this.memory;
    return this.index.read(
      (index, { complete, isSure }, notes) => {
        const found = findSubject(index, notes, subject, edit);
        const { note, replaced } =
          "id" in found ? notebook.reword(found, edit) : notebook.write(index, complete, found, edit);
        const text = shownText(note);
        const partial = isSure
          ? []
          : ["Indexing is still running, so the name may have matches that are not known yet."];
        return {
          ok: true,
          file: note.place.path,
          symbol: note.place.symbol,
          version: versionOf(text),
          replaced: edit.ofMarks || replaced === text ? null : replaced || null,
          warnings: [...this.memory.warnings(), ...(note.place.symbol === null ? [] : partial)],
        };
      },
      needsOf(subject, edit),
    );
  }

  private textsOf(subject: Subject): Promise<{ note: Note; texts: NoteText[] }> {
    const { notebook } = this.memory;
    return this.index.read(
      (index, _state, notes) => {
        const found = findSubject(index, notes, subject, { mayBeAbsent: true });
        const note = "id" in found ? found : notebook.find(index, notes, found);
        if (note) return { note, texts: notebook.textsOf(notes, note) };
        throw new BrainError("not_found", `${nameOf(subject)} has no note, and none was removed from it.`, {
          commandHint: "`brain notes --state removed` lists the notes that were removed.",
        });
      },
      needsOf(subject, { mayBeAbsent: true }),
    );
  }

  private fileSync(): FileSync {
    if (this.memory.sync) return this.memory.sync;
    throw new BrainError("invalid", "This server was started on no project. Create a session on one, and use that.");
  }
}

/** A note remembers the namesakes of its code, so as never to move to one. */
function needsOf(subject: Subject, wanted: Wanted): NoteNeeds {
  return (view) => {
    const found = findSubject(view, view.notes, subject, wanted);
    if ("id" in found) return needsOfAll(view);
    return found.symbol && view.code.filesWith("defines", found.symbol.name);
  };
}

/** A note that is not where it was may be anywhere. */
function needsOfAll({ notes, files }: IndexView): unknown {
  const live = notes.notes.filter(isLive);
  for (const { place } of live) files.indexed.get(place.path);
  return live.some((note) => notes.stateOf(note) === "absent") && files.indexed.size;
}

/** Returns `text`, unless it would replace one that the writer has not seen. */
function ifUnchanged(subject: SeenSubject, existing: string, text: string): string {
  const version = versionOf(existing);
  if ((subject.if_version ?? version) === version || existing === text) return text;
  const fields = [{ name: "text", current: existing, yours: text }];
  throw conflictOver(`The note on ${nameOf(subject)}`, { version, fields });
}

function nameOf({ target, symbol, file, id }: Subject): string {
  return `'${clip(target ?? symbol ?? file ?? id ?? "", 300)}'`;
}
