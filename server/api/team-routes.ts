import { z } from "zod";
import { userSettingsSchema } from "../config/settings.ts";
import type { CheckoutList } from "../protocol/team.ts";
import { readBody } from "./body.ts";
import { type RouteGroup, withProject } from "./context.ts";
import { admitTeam } from "./trust.ts";

const pruneSchema = z
  .object({
    unused_days: z.number().positive().optional(),
    checkout: z.string().min(4).max(36).optional(),
    dry_run: z.boolean().default(false),
  })
  .refine(({ unused_days, checkout }) => unused_days || checkout, "Give unused_days, checkout or both");

const migrateSchema = z.object({ to: userSettingsSchema.shape.store.unwrap() });

export const teamRoutes: RouteGroup = (app, context) => {
  app.use("/team/*", (c, next) => {
    admitTeam(context, c.var.hasToken);
    return next();
  });

  app.get("/team/checkouts", async (c) => {
    const checkouts = await withProject(c, context, (project) => project.requireTeam().checkouts());
    return c.json({ checkouts } satisfies CheckoutList);
  });

  app.post("/team/prune", async (c) => {
    const { unused_days, checkout, dry_run } = await readBody(c, pruneSchema);
    const pruning = { unusedDays: unused_days, checkout, dryRun: dry_run };
    const checkouts = await withProject(c, context, (project) => project.requireTeam().prune(pruning));
    return c.json({ checkouts } satisfies CheckoutList);
  });

  app.post("/team/migrate", async (c) => {
    const { to } = await readBody(c, migrateSchema);
    return c.json(await withProject(c, context, (project) => project.migrateTasks(to)));
  });
};
