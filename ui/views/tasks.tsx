import type { JSX } from "preact";
import type { Task, TaskList } from "../../server/protocol/tasks.ts";
import { change, useAnswer } from "../brain.ts";
import { Answered, Form } from "../parts.tsx";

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

function TaskForm({ id, title, description, notes, status, branch }: Task): JSX.Element {
  const isClosed = status === "complete";
  return (
    <article>
      <h2 class="place">{[id.slice(0, 8), status, branch].filter(Boolean).join(" · ")}</h2>
      <Form onSubmit={(fields) => change("tasks update", { id, ...fields })}>
        <input name="title" aria-label="Title" defaultValue={title} />
        <textarea
          name="description"
          aria-label="Description"
          placeholder="Description"
          defaultValue={description ?? ""}
        />
        {notes && <textarea name="notes" aria-label="Notes" defaultValue={notes} />}
        <button type="submit">Save</button>
        <button type="submit" name="status" value={isClosed ? "todo" : "complete"}>
          {isClosed ? "Reopen" : "Close"}
        </button>
      </Form>
    </article>
  );
}
