import { type Command, InvalidArgumentError } from "commander";
import { TASK_STATUSES, type Task, type TaskList, type TaskStatus } from "../../server/protocol/tasks.ts";
import { renderTask, renderTaskLine, renderTasks } from "../../server/render/tasks.ts";
import { integer, repeated, type ServerFlags, serverCommand } from "./options.ts";
import { show } from "./show.ts";

interface TaskFlags extends ServerFlags {
  title?: string;
  description?: string;
  notes?: string;
  plan?: string[];
  status?: string;
  branch?: string;
  commit?: string;
  limit?: number;
}

const TASKS = "/api/v1/tasks";
const STATUS_ALIASES = new Map<string, TaskStatus>([
  ["todo", "need to be done"],
  ["doing", "in-progress"],
  ["in progress", "in-progress"],
  ["done", "complete"],
]);

export function register(program: Command): void {
  const tasks = program.command("tasks").description("add, list, show and update this repository's tasks");

  serverCommand(tasks, "list", "list tasks, the newest first", { isDefault: true })
    .option("-s, --status <status>", "todo, in-progress, complete, or open for the first two", (text) =>
      text === "open" ? text : statusNamed(text),
    )
    .option("-b, --branch <prefix>", "only those linked to a branch that starts with this")
    .option("--limit <count>", "the most tasks (default: 20)", integer(1, 1000))
    .action((flags: TaskFlags) => {
      const { status, branch, limit } = flags;
      return show<TaskList>({ path: TASKS, query: { status, branch, limit } }, flags, renderTasks);
    });

  withTexts(serverCommand(tasks, "add <title...>", "add a task"))
    .option("--plan <path>", "a planning document; may be repeated", repeated)
    .action((words: string[], flags: TaskFlags) => {
      const { description, notes, plan } = flags;
      const body = { title: words.join(" "), description, notes, planning_references: plan };
      return show<Task>({ path: TASKS, body }, flags, renderTaskLine);
    });

  serverCommand(tasks, "show <id>", "show a task with its history; the start of its id is enough").action(
    (id: string, flags: TaskFlags) => show<Task>({ path: `${TASKS}/${encodeURIComponent(id)}` }, flags, renderTask),
  );

  withTexts(serverCommand(tasks, "update <id>", "change a task"))
    .option("--title <text>", "a new title")
    .option("-s, --status <status>", "todo, in-progress or complete", statusNamed)
    .option("-b, --branch <name>", "link a git branch")
    .option("--commit <revision>", "link a git commit, such as HEAD", commitNamed)
    .action((id: string, flags: TaskFlags) => {
      const { title, description, notes, status, branch, commit } = flags;
      const body = { title, description, notes, status, branch, commit };
      return show<Task>(
        { method: "PATCH", path: `${TASKS}/${encodeURIComponent(id)}`, body, repeatable: true },
        flags,
        renderTaskLine,
      );
    });
}

function withTexts(command: Command): Command {
  return command.option("-d, --description <text>", "what is to be done").option("--notes <text>", "further context");
}

function statusNamed(text: string): TaskStatus {
  const name = text.trim().toLowerCase();
  const status = TASK_STATUSES.find((each) => each === name) ?? STATUS_ALIASES.get(name);
  if (status) return status;
  throw new InvalidArgumentError("Give todo, in-progress or complete.");
}

/** A whole hash stands as it is, so that a commit of another clone can be linked. */
function commitNamed(revision: string): string {
  if (/^[a-f0-9]{40}$/i.test(revision)) return revision.toLowerCase();
  const args = ["rev-parse", "--verify", "--quiet", "--end-of-options", `${revision}^{commit}`];
  const { status, stdout } = process
    .getBuiltinModule("node:child_process")
    .spawnSync("git", args, { encoding: "utf8" });
  if (status === 0) return stdout.trim();
  throw new InvalidArgumentError("Git knows no such commit here. Give a revision such as HEAD, or a whole hash.");
}
