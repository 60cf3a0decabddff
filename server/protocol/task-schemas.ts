import { z } from "zod";
import { TASK_STATUSES } from "./tasks.ts";

// Apart from tasks.ts, so that a command that only prints tasks does not load zod.

const taskId = z.guid().describe("The task's id.");
const title = z.string().min(1).max(200).regex(/\S/, "Give a title that is not blank");
const description = z.string().max(2000).describe("What is to be done.");
const notes = z.string().max(5000).describe("Further context.");
const status = z.enum(TASK_STATUSES);
const branch = z.string().max(200);
const commit = z.string().regex(/^[a-f0-9]{40}$/, "Give the commit's whole hash: 40 hexadecimal digits in lower case");

export const createTaskSchema = z.strictObject({
  title,
  description: description.optional(),
  notes: notes.optional(),
  planning_references: z.array(z.string().max(500)).max(10).optional().describe("Paths of planning documents."),
});

export const getTaskSchema = z.strictObject({ task_id: taskId });

export const listTasksSchema = z.strictObject({
  status: status.optional(),
  branch: branch.optional().describe("Only tasks linked to a branch that starts with this."),
  limit: z.int().min(1).max(100).default(20),
});

export const taskChangesSchema = z.strictObject({
  title: title.optional(),
  description: description.optional(),
  notes: notes.optional(),
  status: status.optional(),
  branch: branch.optional().describe("A git branch to link."),
  commit: commit.optional().describe("A git commit to link."),
});

export const updateTaskSchema = getTaskSchema.extend(taskChangesSchema.shape);

export type NewTask = z.infer<typeof createTaskSchema>;
export type TaskChanges = z.infer<typeof taskChangesSchema>;
