import type { JSX } from "preact";
import type { Task, TaskStatus } from "../server/protocol/tasks.ts";
import { change } from "./brain.ts";
import { Action, announce, Editor, Prose, type Write } from "./editor.tsx";
import { Tag } from "./parts.tsx";

export const STATUS_NAMES: Record<TaskStatus, string> = {
  "need to be done": "to do",
  "in-progress": "in progress",
  complete: "closed",
};

const NEXT_STEPS: Record<TaskStatus, Partial<Record<TaskStatus, string>>> = {
  "need to be done": { "in-progress": "Start", complete: "Close" },
  "in-progress": { "need to be done": "Put back", complete: "Close" },
  complete: { "need to be done": "Reopen" },
};

export function TaskItem({ task }: { task: Task }): JSX.Element {
  const { id, title, description, notes, status, branch, updated_at } = task;
  const write: Write = async (changes, if_version) => {
    if (changes.title !== undefined) requireTitle(changes.title);
    if (Object.keys(changes).length === 0) return;
    const written = await change<Task>("tasks update", { id, ...changes, if_version });
    const undone = { id, status, if_version: written.updated_at };
    if (!changes.status) announce("Saved the task.");
    else announce(`"${written.title}" is ${STATUS_NAMES[written.status]}.`, () => change("tasks update", undone));
  };
  const shown = (
    <>
      <h3>
        {title} <Tag tone={status === "in-progress" ? "good" : "plain"}>{STATUS_NAMES[status]}</Tag>{" "}
        <span class="place">{[id.slice(0, 8), branch].filter(Boolean).join(" · ")}</span>
      </h3>
      {[description, notes].map((text) => text && <Prose text={text} />)}
    </>
  );
  const buttons = Object.entries(NEXT_STEPS[status]).map(([value, text]) => (
    <Action name="status" {...{ value, text }} />
  ));
  const values = { title, description: description ?? "", notes: notes ?? "", status };
  return (
    <article class="item">
      <Editor version={updated_at} opener="Edit" {...{ id, values, write, shown, buttons }}>
        {(field) => (
          <>
            <textarea {...field("title")} rows={1} aria-label="Title" />
            <textarea {...field("description")} aria-label="Description" placeholder="Description" />
            <textarea {...field("notes")} aria-label="Notes" placeholder="Notes" />
          </>
        )}
      </Editor>
    </article>
  );
}

export function NewTask(): JSX.Element {
  const write: Write = async ({ title = "", description }) => {
    requireTitle(title);
    await change("tasks add", { title, description });
    announce("Added the task.");
  };
  return (
    <Editor id="new task" values={{}} version="" write={write} opener="Add a task">
      {(field) => (
        <>
          <textarea {...field("title")} rows={1} aria-label="Title" placeholder="Title" />
          <textarea {...field("description")} aria-label="Description" placeholder="Description" />
        </>
      )}
    </Editor>
  );
}

function requireTitle(title: string): void {
  if (!title.trim()) throw new Error("A task needs a title.");
}
