import { BrainError } from "../../platform/errors.ts";
import type { JobReply } from "../../protocol/daemon.ts";
import { readBody } from "../body.ts";
import { type RouteGroup, withProject } from "../context.ts";
import { admitFolder, admitTeam } from "../trust.ts";
import { indexSchema, querySchema } from "./request-schemas.ts";

export const searchRoutes: RouteGroup = (app, context) => {
  app.post("/query", async (c) => {
    const { project_id: _, repository, ...request } = await readBody(c, querySchema);
    if (request.query.trim() === "")
      throw new BrainError("invalid", "The query is empty. Give some words to search for.");
    if (!repository) return c.json(await withProject(c, context, (project) => project.query(request)));
    admitTeam(context, c.var.hasToken);
    return c.json((await withProject(c, context, (project) => project.searchRepository(repository, request))).reply);
  });

  app.get("/query/count", async (c) => {
    const { total_chunks } = await withProject(c, context, (project) => project.status());
    return c.json({ total_chunks, ready: total_chunks > 0 });
  });

  app.on("POST", ["/index", "/index/add"], async (c) => {
    const { folder_path, force, project_id: _, ...options } = await readBody(c, indexSchema);
    return withProject(c, context, async (project) => {
      const folder = admitFolder(context, folder_path, c.var.hasToken, project.root);
      const job = await project.index({ folder, options, force });
      context.pool.spareUntil(project, job.done);
      return c.json(
        { job_id: job.id, status: "started", message: `Indexing started for ${folder}` } satisfies JobReply,
        202,
      );
    });
  });

  app.delete("/index", async (c) => {
    await withProject(c, context, (project) => project.reset());
    const message = "The index is empty. Notes and tasks were kept.";
    return c.json({ job_id: "reset", status: "completed", message } satisfies JobReply);
  });
};
