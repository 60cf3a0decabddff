import type { JSX } from "preact";
import type { NotesReply } from "../../server/protocol/notes.ts";
import { useAnswer } from "../brain.ts";
import { linkTo, type Parameters } from "../links.ts";
import { useShown } from "../memory.ts";
import { ListedNote } from "../note.tsx";
import { Answered, Choices, More, Question } from "../parts.tsx";

const MAX_NOTES = 10_000;
const STATES = { "": "All", outdated: "Outdated", current: "Current", absent: "Without code", removed: "Removed" };

export function NotesView(given: Parameters): JSX.Element {
  const { state = "", words, file } = given;
  return (
    <div class="narrow">
      <h1>Notes</h1>
      <Choices
        label="State"
        links={Object.entries(STATES).map(([value, text]) => [
          text,
          linkTo("notes", { ...given, state: value }),
          value === state,
        ])}
      />
      <Question view="notes" labels={{ words: "With", file: "in" }} given={given} fixed={{ state }} />
      <Question view="symbol" labels={{ name: "To add one, open a symbol or a file" }} given={{}} />
      <Notes filter={{ state, words, file }} title={`${STATES[state as keyof typeof STATES]} notes`} first={50} />
    </div>
  );
}

export function Notes({ title, filter, first }: { title: string; filter: Parameters; first: number }): JSX.Element {
  const [shown, showMore] = useShown(title, first);
  return (
    <Answered answer={useAnswer<NotesReply>("notes", { ...filter, limit: Math.min(shown, MAX_NOTES) })}>
      {({ notes, total_count }) => (
        <section>
          <h2>
            {title} <span class="faint">({total_count})</span>
          </h2>
          {notes.map((note) => (
            <ListedNote key={note.id} note={note} />
          ))}
          <More left={total_count - notes.length} onClick={showMore} />
        </section>
      )}
    </Answered>
  );
}
