import type { Task, TaskList } from "../protocol/tasks.ts";
import { fitList } from "./budget.ts";
import { listItem, printable } from "./terminal.ts";

/** Enough to name a task: Brain takes the start of an id. */
const SHORT_ID_LENGTH = 8;

export function renderTaskLine({ id, status, title, branch }: Task): string {
  return listItem(`${id.slice(0, SHORT_ID_LENGTH)} [${status}] ${title}${branch ? ` (${branch})` : ""}`);
}

/** `budget` is in tokens, and a hard limit. */
export function renderTasks({ tasks, total_count }: TaskList, budget = Infinity): string {
  if (tasks.length === 0) return 'No tasks found. Add one with `brain tasks add "title"`.';
  const lines = tasks.map(renderTaskLine);
  const unlisted = total_count - tasks.length;
  const leftOut = (count: number): string => `… ${count} more: \`brain tasks list --limit N\`.`;
  return fitList(lines, unlisted, budget, leftOut);
}

export function renderTask(task: Task): string {
  const history = task.status_history.map(({ to, at }) => `\n  ${at.slice(0, 16).replace("T", " ")} UTC  ${to}`);
  const fields = {
    Description: task.description,
    Notes: task.notes,
    Plans: task.planning_references.join(", "),
    Branches: task.branches.join(", "),
    Commits: task.commits.join(", "),
    Version: task.updated_at,
  };
  const lines = Object.entries(fields).flatMap(([name, value]) =>
    value ? `${name}: ${value.replaceAll("\n", "\n  ")}` : [],
  );
  return printable(
    [listItem(`${task.id} [${task.status}] ${task.title}`), ...lines, `History:${history.join("")}`].join("\n"),
  );
}
