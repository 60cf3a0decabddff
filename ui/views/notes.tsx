import type { JSX } from "preact";
import type { NoteEntry, NotesReply } from "../../server/protocol/notes.ts";
import { change, useAnswer } from "../brain.ts";
import { fileLink, type Parameters, symbolLink } from "../links.ts";
import { Answered, Form, Question } from "../parts.tsx";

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
            <NoteForm key={`${note.file}::${note.symbol}`} {...note} />
          ))}
        </section>
      )}
    </Answered>
  );
}

function NoteForm({ file, symbol, line, text, state }: NoteEntry): JSX.Element {
  const target = symbol ? `${file}::${symbol}` : file;
  const submit = async (fields: Record<string, string>): Promise<void> => {
    await (fields.remove ? change("undefine", { target }) : change("note", { target, text: fields.text }));
    // No hook saves for a person.
    await change("annotations save", {});
  };
  return (
    <article>
      <h2>
        <a href={symbol ? symbolLink({ name: symbol, file, line }) : fileLink(file)}>{target}</a>
      </h2>
      <Form onSubmit={submit}>
        <textarea name="text" aria-label={`Note on ${target}`} defaultValue={text} readOnly={state === "absent"} />
        {state !== "absent" && <button type="submit">{state === "outdated" ? "Save as current" : "Save"}</button>}
        <button type="submit" name="remove" value="yes">
          Remove
        </button>
      </Form>
    </article>
  );
}
