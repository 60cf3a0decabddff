import type { JSX } from "preact";
import type { Task, TaskList } from "../../server/protocol/tasks.ts";
import { change, useAnswer } from "../brain.ts";
import { Editor, offerUndo, type Write } from "../editor.tsx";
import { Answered } from "../parts.tsx";

const MAX_TASKS = 200;

export function TasksView(): JSX.Element {
  return (
    <>
      <Tasks title="Open tasks" status="open" />
      <Tasks title="Closed tasks" status="complete" />
    </>
  );
}

function Tasks({ title, status }: { title: string; status: string }): JSX.Element {
  const answer = useAnswer<TaskList>("tasks list", { status, limit: MAX_TASKS });
  return (
    <Answered answer={answer}>
      {({ tasks, total_count }) => (
        <section>
          <h1>{`${title} (${tasks.length < total_count ? `the newest ${tasks.length} of ` : ""}${total_count})`}</h1>
          {tasks.map((task) => (
            <TaskForm key={task.id} {...task} />
          ))}
        </section>
      )}
    </Answered>
  );
}

function TaskForm({ id, title, description, notes, status, branch, updated_at }: Task): JSX.Element {
  const isClosed = status === "complete";
  const write: Write = async (changes, if_version) => {
    const written = await change<Task>("tasks update", { id, ...changes, if_version });
    if (!changes.status) return;
    const undone = { id, status, if_version: written.updated_at };
    offerUndo(`${isClosed ? "Reopened" : "Closed"} "${written.title}".`, () => change("tasks update", undone));
  };
  const values = { title, description: description ?? "", notes: notes ?? "", status };
  return (
    <article>
      <h2 class="place">{[id.slice(0, 8), status, branch].filter(Boolean).join(" · ")}</h2>
      <Editor values={values} version={updated_at} write={write}>
        {(field) => (
          <>
            <textarea {...field("title")} rows={1} aria-label="Title" />
            <textarea {...field("description")} aria-label="Description" placeholder="Description" />
            {notes && <textarea {...field("notes")} aria-label="Notes" />}
            <button type="submit">Save</button>
            <button type="submit" name="status" value={isClosed ? "todo" : "complete"}>
              {isClosed ? "Reopen" : "Close"}
            </button>
          </>
        )}
      </Editor>
    </article>
  );
}
