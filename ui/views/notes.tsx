import type { JSX } from "preact";
import type { AnnotatedReply, NoteEntry, NotesReply } from "../../server/protocol/notes.ts";
import { change, useAnswer } from "../brain.ts";
import { Editor, offerUndo, type Write } from "../editor.tsx";
import { fileLink, type Parameters, symbolLink } from "../links.ts";
import { Answered, Question } from "../parts.tsx";

const MAX_NOTES = 200;

export function NotesView(given: Parameters): JSX.Element {
  return (
    <>
      <Question view="notes" labels={{ words: "Only notes with" }} given={given} />
      <Notes title="Notes whose code has changed" state="outdated" words={given.words} />
      <Notes title="Current notes" state="current" words={given.words} />
      <Notes title="Notes whose code is not in this checkout" state="absent" words={given.words} />
    </>
  );
}

function Notes({ title, state, words }: Parameters): JSX.Element {
  const answer = useAnswer<NotesReply>("notes", { state, words, limit: MAX_NOTES });
  return (
    <Answered answer={answer}>
      {({ notes, total_count }) => (
        <section>
          <h1>{`${title} (${notes.length < total_count ? `the first ${notes.length} of ` : ""}${total_count})`}</h1>
          {notes.map((note) => (
            <NoteForm key={note.id} {...note} />
          ))}
        </section>
      )}
    </Answered>
  );
}

function NoteForm({ id, version, file, symbol, line, text, state }: NoteEntry): JSX.Element {
  const target = symbol ? `${file}::${symbol}` : file;
  const write: Write = async ({ remove, ...typed }, if_version) => {
    if (!remove) return void (await changeNote("note", { id, text, ...typed, if_version }));
    const removed = await changeNote("undefine", { id, if_version });
    const undone = { id, version: if_version, if_version: removed.version };
    offerUndo(`Removed the note on ${target}.`, () => changeNote("annotations restore", undone));
  };
  return (
    <article>
      <h2>
        <a href={symbol ? symbolLink({ name: symbol, file, line }) : fileLink(file)}>{target}</a>
      </h2>
      <Editor values={{ text }} version={version} write={write}>
        {(field) => (
          <>
            <textarea {...field("text")} aria-label={`Note on ${target}`} readOnly={state === "absent"} />
            {state !== "absent" && <button type="submit">{state === "outdated" ? "Save as current" : "Save"}</button>}
            <button type="submit" name="remove" value="yes">
              Remove
            </button>
          </>
        )}
      </Editor>
    </article>
  );
}

async function changeNote(operation: string, input: Parameters): Promise<AnnotatedReply> {
  const reply = await change<AnnotatedReply>(operation, input);
  // No hook saves for a person.
  await change("annotations save", {});
  return reply;
}
