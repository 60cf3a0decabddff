import { z } from "zod";
import { BrainError } from "../platform/errors.ts";
import { projectIdOf } from "../platform/paths.ts";
import { projectRootAt } from "../platform/project-root.ts";
import { readBody } from "./body.ts";
import { type Membership, type RouteGroup, requestedRoot } from "./context.ts";
import { requireToken } from "./trust.ts";

const attachSchema = z.object({ project_root: z.string().min(1) });
const shutdownSchema = z.object({ hand_over: z.boolean().default(false) });

/** What `brain start` and `brain stop` call. All of it needs the token. */
export const lifecycleRoutes: RouteGroup = (app, context) => {
  function membership(): Membership {
    if (context.membership) return context.membership;
    throw new BrainError("invalid", "This is not the shared daemon. `brain init --mode shared` moves a project there.");
  }

  app.post("/shutdown", async (c) => {
    requireToken(c.var.hasToken);
    context.server.stop((await readBody(c, shutdownSchema)).hand_over);
    return c.json({ status: "stopping" }, 202);
  });

  app.post("/projects", async (c) => {
    requireToken(c.var.hasToken);
    const root = projectRootAt((await readBody(c, attachSchema)).project_root);
    await membership().attach(root);
    return c.json({ project_id: projectIdOf(root), project_root: root });
  });

  app.delete("/projects/:project_id", async (c) => {
    requireToken(c.var.hasToken);
    const root = await requestedRoot(c, context);
    if (root) await membership().detach(root);
    return c.json({ remaining_projects: membership().roots().length });
  });
};
