import { z } from "zod";
import { statusesMeant, TASK_STATUSES, type Task, type TaskList, type TaskStatus } from "../protocol/tasks.ts";
import { renderTask, renderTaskLine, renderTasks } from "../render/tasks.ts";
import { printable } from "../render/terminal.ts";
import { operation } from "./operation.ts";
import { text, whole } from "./parameters.ts";

const STATUS_ALIASES = new Map<string, TaskStatus>([
  ["todo", "need to be done"],
  ["doing", "in-progress"],
  ["in progress", "in-progress"],
  ["done", "complete"],
]);

const typedStatus = z
  .string()
  .trim()
  .toLowerCase()
  .transform((name) => STATUS_ALIASES.get(name) ?? name);

const id = text.meta({ description: "the task's id; its start is enough", aliases: ["task_id"] });
const title = z.string().min(1).max(200).regex(/\S/, "Give a title that is not blank");
const branch = z.string().max(200).optional().meta({ flag: "-b" });
const texts = {
  description: z.string().max(2000).optional().meta({ description: "what is to be done", flag: "-d" }),
  notes: z.string().max(5000).optional().describe("further context"),
};

const preview = (task: Task): string => task.title;

export const listTasks = operation({
  name: "tasks list",
  summary: "list tasks, the newest first",
  input: {
    status: typedStatus
      .pipe(z.enum([...TASK_STATUSES, "open"], "Give todo, in-progress, complete or open"))
      .optional()
      .meta({ description: "todo, in-progress, complete, or open for the first two", flag: "-s" }),
    branch: branch.describe("only those linked to a branch that starts with this"),
    limit: whole(1, 1000).default(20).describe("the most tasks"),
  },
  needsIndex: false,
  run: async ({ status, ...filter }, { project: { memory } }): Promise<TaskList> => ({
    ...(await memory.tasks.list({ ...filter, statuses: statusesMeant(status) })),
    ...(memory.fileWarnings.length > 0 && { warnings: memory.fileWarnings }),
  }),
  render: (reply) => [...(reply.warnings ?? []).map(printable), renderTasks(reply)].join("\n"),
  route: "GET /api/v1/tasks",
  command: { group: "everyday", isDefault: true },
});

export const addTask = operation({
  name: "tasks add",
  summary: "add a task",
  input: {
    title,
    ...texts,
    planning_references: z
      .array(z.string().max(500))
      .max(10)
      .optional()
      .meta({ description: "paths of planning documents", flag: "--plan" }),
  },
  strict: true,
  effect: "adds",
  needsIndex: false,
  run: (task, { project }) => project.memory.tasks.create(task),
  render: renderTaskLine,
  preview,
  route: "POST /api/v1/tasks",
  command: { group: "everyday", usage: "<title...>" },
});

export const showTask = operation({
  name: "tasks show",
  summary: "show a task with its history",
  input: { id },
  needsIndex: false,
  run: ({ id }, { project }) => project.memory.tasks.get(id),
  render: renderTask,
  preview,
  route: "GET /api/v1/tasks/:id",
  command: { group: "everyday", usage: "<id>" },
});

export const updateTask = operation({
  name: "tasks update",
  summary: "change a task; what is left out stays",
  input: {
    id,
    title: title.optional().describe("a new title"),
    ...texts,
    status: typedStatus
      .pipe(z.enum(TASK_STATUSES, "Give todo, in-progress or complete"))
      .optional()
      .meta({ description: "todo, in-progress or complete", flag: "-s" }),
    branch: branch.describe("a git branch to link"),
    commit: z
      .string()
      .regex(/^[a-f0-9]{40}$/, "Give the commit's whole hash: 40 hexadecimal digits in lower case")
      .optional()
      .meta({ description: "a git commit to link", local: "revision" }),
    if_version: text.optional().describe("refuse unless this is the task's updated_at"),
  },
  strict: true,
  effect: "replaces",
  needsIndex: false,
  run: ({ id, if_version, ...changes }, { project }) => project.memory.tasks.update(id, changes, if_version),
  render: renderTaskLine,
  preview,
  route: "PATCH /api/v1/tasks/:id",
  command: { group: "everyday", usage: "<id>" },
});

export const TASK_OPERATIONS = [listTasks, addTask, showTask, updateTask] as const;
