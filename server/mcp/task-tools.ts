import { z } from "zod";
import { createTaskSchema, getTaskSchema, listTasksSchema, updateTaskSchema } from "../protocol/task-schemas.ts";
import { TASK_STATUSES, type Task, type TaskList } from "../protocol/tasks.ts";
import { defineTool } from "./tool.ts";

const status = z.enum(TASK_STATUSES);
const time = z.iso.datetime();

const task = z.object({
  id: z.guid(),
  title: z.string(),
  description: z.string().nullable(),
  notes: z.string().nullable(),
  status,
  created_at: time,
  updated_at: time,
  branch: z.string().nullable().describe("The latest that was linked."),
  commit: z.string().nullable().describe("The latest that was linked."),
  planning_references: z.array(z.string()),
  branches: z.array(z.string()).describe("Every one that was ever linked."),
  commits: z.array(z.string()).describe("Every one that was ever linked."),
  status_history: z.array(z.object({ from: status.nullable(), to: status, at: time })),
}) satisfies z.ZodType<Task>;

const taskList = z.object({
  tasks: z.array(task),
  total_count: z.int().describe("The tasks that matched, before the limit."),
}) satisfies z.ZodType<TaskList>;

export const createTaskTool = defineTool({
  name: "create_task",
  description: 'Record a task that outlives this conversation. It starts as "need to be done".',
  input: createTaskSchema,
  output: task,
  effect: "adds",
});

export const getTaskTool = defineTool({
  name: "get_task",
  description: "One task, with its history.",
  input: getTaskSchema,
  output: task,
  effect: "reads",
});

export const listTasksTool = defineTool({
  name: "list_tasks",
  description: "This repository's tasks, the newest first.",
  input: listTasksSchema,
  output: taskList,
  effect: "reads",
});

export const updateTaskTool = defineTool({
  name: "update_task",
  description: "Change a task's status or text, or link a branch or commit. Fields that are left out stay as they are.",
  input: updateTaskSchema,
  output: task,
  effect: "repeatable",
});
