// agent-brain's search API, at the top of the server's paths.

import { adapt, operation } from "../../operations/operation.ts";
import { index, reset, search } from "../../operations/search.ts";
import { VERSION } from "../../platform/installation.ts";
import { projectIdOf } from "../../platform/paths.ts";
import type { Health } from "../../protocol/daemon.ts";
import type { ProjectHealth } from "../../protocol/indexing.ts";
import { requestedRoot } from "../context.ts";
import { projectId, serverRoute } from "../http.ts";

const NO_PROJECT_OPEN: ProjectHealth = {
  status: "healthy",
  message: "The server is running",
  database: "connected",
  ollama: "not_configured",
};

const startIndexing = {
  status: 202 as const,
  listsAliases: ["folder_path", "supported_languages", "code_chunk_strategy"],
};

export const AGENT_BRAIN = [
  operation({
    ...adapt(search, undefined, { summary: "search what a running server has indexed" }),
    name: "query",
    command: { ...search.command, group: "index", manual: true },
  }),
  adapt(search, "POST /query", { listsAliases: ["top_k", "file_paths", "similarity_threshold"] }),
  adapt(index, "POST /index", startIndexing),
  adapt(index, "POST /index/add", startIndexing),
  adapt(reset, "DELETE /index"),

  operation({
    name: "status",
    summary: "what is indexed, and how far indexing has come",
    input: {},
    needsIndex: false,
    run: (_, { project }) => project.status(),
    route: "GET /health/status",
  }),

  operation({
    name: "count",
    summary: "how many chunks can be searched",
    input: {},
    needsIndex: false,
    async run(_, { project }) {
      const { total_chunks } = await project.status();
      return { total_chunks, ready: total_chunks > 0 };
    },
    route: "GET /query/count",
  }),

  operation({
    name: "project status",
    summary: "one project's index",
    input: {},
    needsIndex: false,
    async run(_, { project }) {
      const { total_chunks, last_indexed_at } = await project.status();
      return { project_id: project.id, project_root: project.root, total_chunks, last_indexed_at };
    },
    route: "GET /projects/:project_id/status",
  }),

  serverRoute({
    route: "GET /",
    summary: "the server's name and version",
    input: {},
    answer: () => ({ name: "Brain", version: VERSION, docs: "/openapi.json", health: "/health" }),
  }),

  // Opens no project, so that checking on a server neither slows it nor evicts anything.
  serverRoute({
    route: "GET /health",
    summary: "whether the server is well",
    input: { project_id: projectId },
    async answer(_, c, context): Promise<Health> {
      const { pool, server } = context;
      const root = await requestedRoot(c, context);
      return {
        ...(pool.peek(root)?.health() ?? NO_PROJECT_OPEN),
        timestamp: new Date().toISOString(),
        version: VERSION,
        mode: server.mode,
        instance_id: server.instanceId,
        project_id: root && projectIdOf(root),
        active_projects: pool.list().filter(({ project }) => project.root !== null).length,
        uptime_seconds: Math.floor((Date.now() - server.startedAt.getTime()) / 1000),
      };
    },
  }),
] as const;
