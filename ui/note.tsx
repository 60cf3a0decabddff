import type { JSX } from "preact";
import { useState } from "preact/hooks";
import {
  type AnnotatedReply,
  NO_VERSION,
  type NoteEntry,
  type NoteHistory,
  type NotesReply,
} from "../server/protocol/notes.ts";
import type { Place } from "../server/protocol/page.ts";
import { change, useAnswer } from "./brain.ts";
import { Action, announce, Editor, Prose, type Write } from "./editor.tsx";
import { fileLink, symbolLink } from "./links.ts";
import { Answered, Form, Tag } from "./parts.tsx";

const MAX_IN_FILE = 10_000;
const WHY = { outdated: "its code has changed", absent: "its code is not in this checkout", removed: "removed" };

/** A note with a link to its code, for a list. */
export function ListedNote({ note }: { note: NoteEntry }): JSX.Element {
  const { file, symbol, line, state } = note;
  const target = symbol ? `${file}::${symbol}` : file;
  const link = symbol && line ? symbolLink({ name: nameIn(symbol), file, line }) : fileLink(file);
  return (
    <article class="item">
      <h3>{state === "absent" ? target : <a href={link}>{target}</a>}</h3>
      <Note note={note} />
    </article>
  );
}

interface NoteOnProps {
  file: string;
  symbol?: Place | undefined;
  /** As the answer about that code gave it. */
  text: string | null;
}

/** The note on a file or on one of its symbols, or a way to write one. */
export function NoteOn({ file, symbol, text }: NoteOnProps): JSX.Element | null {
  const { reply } = useAnswer<NotesReply>("notes", { file, limit: MAX_IN_FILE });
  // Its room is kept, so that the code does not move when it comes.
  if (!reply) return <div class="editor" />;
  const note = text === null ? undefined : reply.notes.findLast((each) => each.text === text && isOn(each, symbol));
  const draft = `note ${file} ${symbol?.name}`;
  if (note) return <Note note={note} draft={draft} />;
  const write: Write = async (typed, if_version) =>
    writeText({ file, symbol: symbol?.name, line: symbol?.line, text: typed.text ?? "", if_version });
  return (
    <Editor id={draft} values={{ text: "" }} version={NO_VERSION} write={write} opener="Add a note">
      {(field) => <textarea {...field("text")} aria-label="Note" placeholder="What the code does not say itself" />}
    </Editor>
  );
}

/** A note has the first line of its definition, and a label that may lack the owner or have the parameters. */
function isOn({ symbol: label, line }: NoteEntry, symbol: Place | undefined): boolean {
  if (!symbol || !label || !line) return !symbol && !label;
  const name = nameIn(label);
  return (symbol.name === name || symbol.name.endsWith(`.${name}`)) && line <= symbol.line;
}

function nameIn(label: string): string {
  return label.replace(/(?<=.)(?:\(.*\))?(?:#\d+)?$/s, "");
}

function Note({ note, draft = note.id }: { note: NoteEntry; draft?: string }): JSX.Element {
  const { id, version, file, symbol, text, state, moved_from } = note;
  const [showsHistory, setShowsHistory] = useState(false);
  const write: Write = async ({ isRemoved, ...typed }, if_version) => {
    if (!isRemoved) return writeText({ id, text: typed.text ?? text, if_version });
    const removed = await changeNote("undefine", { id, if_version });
    const undone = { id, version: if_version, if_version: removed.version };
    announce(`Removed the note on ${symbol ?? file}.`, () => changeNote("annotations restore", undone));
  };
  const isThere = state === "current" || state === "outdated";
  const shown = (
    <>
      {state !== "current" && <Tag>{WHY[state]}</Tag>} {moved_from && <span class="place">was {moved_from}</span>}
      {text && <Prose text={text} />}
    </>
  );
  const buttons = (
    <>
      {state === "outdated" && <Action name="confirm" value="yes" text="Still true" />}
      {state !== "removed" && <Action name="isRemoved" value="yes" text="Remove" />}
      {state !== "removed" && (
        <button type="button" class="quiet" aria-expanded={showsHistory} onClick={() => setShowsHistory(!showsHistory)}>
          Earlier texts
        </button>
      )}
    </>
  );
  return (
    <div class="note">
      <Editor
        id={draft}
        values={{ text }}
        {...{ version, write, shown, buttons }}
        opener={isThere ? "Edit" : undefined}
      >
        {(field) => <textarea {...field("text")} aria-label="Note" />}
      </Editor>
      {(showsHistory || state === "removed") && <EarlierTexts id={id} current={version} />}
    </div>
  );
}

function EarlierTexts({ id, current }: { id: string; current: string }): JSX.Element {
  const restore = async (version: string): Promise<void> => {
    await changeNote("annotations restore", { id, version, if_version: current });
    announce("Restored the note.");
  };
  return (
    <Answered answer={useAnswer<NoteHistory & { partial?: never }>("annotations history", { id })}>
      {({ versions }) => {
        const earlier = versions.filter(({ shown, text }) => !shown && text);
        if (earlier.length === 0) return <p class="faint">It has had no other text.</p>;
        return earlier.map(({ version, text, updated_at }) => (
          <Form key={version} onSubmit={() => restore(version)}>
            <div class="shown">
              <Prose text={text} />
            </div>
            <span class="place">{updated_at && new Date(updated_at).toLocaleString()}</span>
            <Action name="restore" value="yes" text="Restore" />
          </Form>
        ));
      }}
    </Answered>
  );
}

async function writeText(input: Record<string, unknown> & { text: string }): Promise<void> {
  if (!input.text.trim()) throw new Error("A note cannot be empty. Write something, or cancel.");
  await changeNote("note", input);
  announce("Saved the note.");
}

async function changeNote(operation: string, input: Record<string, unknown>): Promise<AnnotatedReply> {
  const reply = await change<AnnotatedReply>(operation, input);
  // No hook saves for a person.
  await change("annotations save", {});
  return reply;
}
