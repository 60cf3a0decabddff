import { annotateTool, impactTool, mapTool, searchTool, symbolTool } from "./agent-tools.ts";
import { indexRepositoryTool, searchCodeTool } from "./repository-tools.ts";
import { createTaskTool, getTaskTool, listTasksTool, updateTaskTool } from "./task-tools.ts";
import type { ToolDefinition } from "./tool.ts";

/** What the plugin lists. Offered two searches, a model would often pick the one that costs more tokens. */
export const AGENT_TOOLS: ToolDefinition[] = [
  searchTool,
  symbolTool,
  impactTool,
  mapTool,
  annotateTool,
  createTaskTool,
  getTaskTool,
  listTasksTool,
  updateTaskTool,
];

export const ALL_TOOLS: ToolDefinition[] = [...AGENT_TOOLS, searchCodeTool, indexRepositoryTool];
