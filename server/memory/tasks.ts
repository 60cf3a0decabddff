import { randomUUID } from "node:crypto";
import { BrainError } from "../platform/errors.ts";
import type { StatusChange, Task, TaskList } from "../protocol/tasks.ts";
import type { TaskFilter, TaskStore } from "../store/task-store.ts";
import { conflictOver } from "./conflict.ts";

const UUID_LENGTH = 36;
const SHORTEST_ID = 4;
const CHANGEABLE = ["title", "description", "notes", "status", "branch", "commit"] as const;

type TaskChanges = Partial<Record<(typeof CHANGEABLE)[number], string> & Pick<Task, "status">>;

interface NewTask extends Pick<TaskChanges, "description" | "notes"> {
  title: string;
  planning_references?: string[];
}

/** What can be done with tasks, in whichever store. An `id` may be the first few characters of one. */
export class Tasks {
  constructor(readonly store: TaskStore) {}

  create({ title, description, notes, planning_references }: NewTask): Promise<Task> {
    const now = new Date().toISOString();
    const task: Task = {
      id: randomUUID(),
      title,
      description: description ?? null,
      notes: notes ?? null,
      status: "need to be done",
      created_at: now,
      updated_at: now,
      branch: null,
      commit: null,
      planning_references: planning_references ?? [],
      branches: [],
      commits: [],
      status_history: [{ from: null, to: "need to be done", at: now }],
    };
    return this.store.write(task.id, () => task);
  }

  async get(id: string): Promise<Task> {
    return (await this.store.get(await this.wholeId(id))) ?? notFound(id);
  }

  list(filter: TaskFilter): Promise<TaskList> {
    return this.store.list(filter);
  }

  /** A task's version is its `updated_at`. With `ifVersion`, no other is replaced. */
  async update(id: string, changes: TaskChanges, ifVersion?: string): Promise<Task> {
    return this.store.write(await this.wholeId(id), (stored) => {
      const task = stored ?? notFound(id);
      if (ifVersion !== undefined && ifVersion !== task.updated_at) refuseUnseen(task, changes);
      return changed(task, changes);
    });
  }

  /** Takes in tasks from another store. Where both have a task, the later edit wins and the histories are joined. */
  async adopt(tasks: Task[]): Promise<void> {
    await Promise.all(
      tasks.map((task) => this.store.write(task.id, (stored) => (stored ? joined(stored, task) : task))),
    );
  }

  private async wholeId(id: string): Promise<string> {
    const prefix = id.toLowerCase();
    if (prefix.length >= UUID_LENGTH) return prefix;
    if (prefix.length < SHORTEST_ID) {
      throw new BrainError("invalid", `Give at least the first ${SHORTEST_ID} characters of the task's id.`);
    }
    const [first, second] = await this.store.idsStartingWith(prefix, 2);
    if (second) throw new BrainError("invalid", `${id} fits several tasks (${first}, ${second}). Give more of the id.`);
    return first ?? notFound(id);
  }
}

function notFound(id: string): never {
  throw new BrainError("not_found", `Task not found: ${id.slice(0, 80)}. List the tasks to see their ids.`);
}

/** A write that would change nothing passes, so that one can be sent twice. */
function refuseUnseen(task: Task, changes: TaskChanges): void {
  const fields = CHANGEABLE.flatMap((name) => {
    const current = task[name] ?? "";
    const yours = changes[name];
    return yours === undefined || yours === current ? [] : { name, current, yours };
  });
  if (fields.length > 0) throw conflictOver(`The task '${task.id}'`, { version: task.updated_at, fields });
}

function changed(task: Task, { title, description, notes, status = task.status, branch, commit }: TaskChanges): Task {
  // Later than the last change even within one millisecond, or on a machine whose clock is behind.
  const at = new Date(Math.max(Date.now(), Date.parse(task.updated_at) + 1)).toISOString();
  const steps: StatusChange[] = status === task.status ? [] : [{ from: task.status, to: status, at }];
  return {
    ...task,
    title: title ?? task.title,
    description: description ?? task.description,
    notes: notes ?? task.notes,
    status,
    updated_at: at,
    branch: branch === undefined ? task.branch : branch || null,
    commit: commit ?? task.commit,
    branches: union(task.branches, branch ? [branch] : []),
    commits: union(task.commits, commit ? [commit] : []),
    status_history: [...task.status_history, ...steps],
  };
}

function joined(one: Task, other: Task): Task {
  const later = one.updated_at < other.updated_at ? other : one;
  const steps = [...one.status_history, ...other.status_history];
  const distinct = new Map(steps.map((step) => [`${step.at} ${step.to}`, step]));
  return {
    ...later,
    branches: union(one.branches, other.branches),
    commits: union(one.commits, other.commits),
    status_history: [...distinct.values()].sort((a, b) => a.at.localeCompare(b.at)),
  };
}

function union(first: string[], second: string[]): string[] {
  return [...new Set([...first, ...second])];
}
