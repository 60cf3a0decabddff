import { z } from "zod";
import { createTaskSchema, listTasksSchema, taskChangesSchema } from "../../protocol/task-schemas.ts";
import { statusesMeant, TASK_STATUSES, type Task } from "../../protocol/tasks.ts";
import { readBody } from "../body.ts";
import { readQuery, whole } from "./query.ts";
import type { V1Group } from "./router.ts";

// The tools' schemas are strict, which catches a misspelt field here too. A request may also name its project.
const ofProject = { project_id: z.string().optional() };
const newTaskSchema = createTaskSchema.extend(ofProject);
const changesSchema = taskChangesSchema.extend(ofProject);
const filterSchema = z.object({
  ...listTasksSchema.shape,
  status: z.enum([...TASK_STATUSES, "open"]).optional(),
  limit: whole(1, 1000).default(20),
});

export const taskRoutes: V1Group = (v1) => {
  v1.route(
    "GET",
    "/tasks",
    (c, { memory }) => {
      const { status, ...filter } = readQuery(c, filterSchema);
      return memory.tasks.list({ ...filter, statuses: statusesMeant(status) });
    },
    ({ tasks }) => `${tasks.length} tasks`,
  );
  v1.route("POST", "/tasks", async (c, { memory }) => memory.tasks.create(await readBody(c, newTaskSchema)), titleOf);
  v1.route("GET", "/tasks/:id", (c, { memory }) => memory.tasks.get(c.req.param("id") ?? ""), titleOf);
  v1.route(
    "PATCH",
    "/tasks/:id",
    async (c, { memory }) => memory.tasks.update(c.req.param("id") ?? "", await readBody(c, changesSchema)),
    titleOf,
  );
};

function titleOf({ title }: Task): string {
  return title;
}
