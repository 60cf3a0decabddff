import { VERSION } from "../../platform/installation.ts";
import { projectIdOf } from "../../platform/paths.ts";
import type { Health, ProjectStatus } from "../../protocol/daemon.ts";
import type { ProjectHealth } from "../../protocol/indexing.ts";
import { type RouteGroup, requestedRoot, withProject } from "../context.ts";
import { openApiDocument } from "./openapi.ts";

const NO_PROJECT_OPEN: ProjectHealth = {
  status: "healthy",
  message: "The server is running",
  database: "connected",
  ollama: "not_configured",
};

export const healthRoutes: RouteGroup = (app, context) => {
  const { pool, server } = context;

  app.get("/", (c) => c.json({ name: "Brain", version: VERSION, docs: "/openapi.json", health: "/health" }));
  app.get("/openapi.json", (c) => c.json(openApiDocument()));

  // Opens no project, so that checking on a server neither slows it nor evicts anything.
  app.get("/health", async (c) => {
    const root = await requestedRoot(c, context);
    return c.json({
      ...(pool.peek(root)?.health() ?? NO_PROJECT_OPEN),
      timestamp: new Date().toISOString(),
      version: VERSION,
      mode: server.mode,
      instance_id: server.instanceId,
      project_id: root && projectIdOf(root),
      active_projects: pool.list().filter(({ project }) => project.root !== null).length,
      uptime_seconds: Math.floor((Date.now() - server.startedAt.getTime()) / 1000),
    } satisfies Health);
  });

  app.get("/health/status", async (c) => c.json(await withProject(c, context, (project) => project.status())));

  app.get("/projects/:project_id/status", (c) =>
    withProject(c, context, async (project) => {
      const { total_chunks, last_indexed_at } = await project.status();
      return c.json({
        project_id: project.id,
        project_root: project.root,
        total_chunks,
        last_indexed_at,
      } satisfies ProjectStatus);
    }),
  );
};
