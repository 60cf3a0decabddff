import { z } from "zod";
import { text, toggle } from "../operations/parameters.ts";
import { BrainError } from "../platform/errors.ts";
import { projectIdOf } from "../platform/paths.ts";
import { projectRootAt } from "../platform/project-root.ts";
import { type ApiContext, type Membership, requestedRoot } from "./context.ts";
import { serverRoute } from "./http.ts";

/** What `brain start` and `brain stop` call. */
export const LIFECYCLE_ROUTES = [
  serverRoute({
    route: "POST /shutdown",
    status: 202,
    summary: "stop the server",
    needsToken: true,
    input: { hand_over: toggle("another daemon is about to take its place") },
    answer({ hand_over }, _, { server }) {
      server.stop(hand_over);
      return { status: "stopping" };
    },
  }),

  serverRoute({
    route: "POST /projects",
    summary: "attach a project to the shared daemon",
    needsToken: true,
    input: { project_root: text.describe("its absolute path") },
    async answer({ project_root }, _, context) {
      const root = projectRootAt(project_root);
      await membershipOf(context).attach(root);
      return { project_id: projectIdOf(root), project_root: root };
    },
  }),

  serverRoute({
    route: "DELETE /projects/:project_id",
    summary: "detach a project from the shared daemon",
    needsToken: true,
    input: { project_id: z.string() },
    async answer(_, c, context) {
      const root = await requestedRoot(c, context);
      if (root) await membershipOf(context).detach(root);
      return { remaining_projects: membershipOf(context).roots().length };
    },
  }),
] as const;

function membershipOf({ membership }: ApiContext): Membership {
  if (membership) return membership;
  throw new BrainError("invalid", "This is not the shared daemon. `brain init --mode shared` moves a project there.");
}
