import { existsSync } from "node:fs";
import { indexRepositoryTool, searchCodeTool } from "../../mcp/repository-tools.ts";
import { createTaskTool, getTaskTool, listTasksTool, updateTaskTool } from "../../mcp/task-tools.ts";
import { BrainError } from "../../platform/errors.ts";
import { indexRepository, searchCode } from "../../projects/repositories.ts";
import { statusesMeant } from "../../protocol/tasks.ts";
import { admitFolder, admitTeam } from "../trust.ts";
import { type Handler, handle } from "./handler.ts";

export const JSON_HANDLERS: Handler[] = [
  handle(searchCodeTool, (search, { project, context, hasToken }) =>
    searchCode(project, search, () => admitTeam(context, hasToken)),
  ),

  handle(indexRepositoryTool, ({ path, name, force_reindex }, { project, context, hasToken }) => {
    if (!existsSync(path))
      throw new BrainError("not_found", `Repository path does not exist: ${path}. Check the path.`);
    return indexRepository(project, { folder: admitFolder(context, path, hasToken), name, force: force_reindex });
  }),

  handle(createTaskTool, (task, { project }) => project.memory.tasks.create(task)),
  handle(getTaskTool, ({ task_id }, { project }) => project.memory.tasks.get(task_id)),
  handle(listTasksTool, ({ status, ...filter }, { project }) =>
    project.memory.tasks.list({ ...filter, statuses: statusesMeant(status) }),
  ),
  handle(updateTaskTool, ({ task_id, ...changes }, { project }) => project.memory.tasks.update(task_id, changes)),
];
