import { Hono, type MiddlewareHandler } from "hono";
import { BrainError } from "../platform/errors.ts";
import type { Logger } from "../platform/logger.ts";
import { INDEX_ROOT_HEADER, INSTANCE_HEADER } from "../protocol/daemon.ts";
import { limitBody } from "./body.ts";
import { type ApiContext, type ApiEnv, type App, withProject } from "./context.ts";
import { errorReply } from "./errors.ts";
import { guard } from "./guard.ts";
import { ROUTE_GROUPS } from "./routes.ts";

export function createApp(context: ApiContext): App {
  // Not strict: a path answers with and without a trailing slash, and existing clients fail on a redirect.
  const app = new Hono<ApiEnv>({ strict: false });
  app.use(logRequests(context.log));
  app.use(guard(context));
  app.on(["POST", "PUT", "PATCH", "DELETE"], "*", limitBody());
  app.use(async (c, next) => {
    if (c.req.header(INDEX_ROOT_HEADER)) await withProject(c, context, (project) => project.ensureRootIndexed());
    await next();
  });
  for (const addRoutes of ROUTE_GROUPS) addRoutes(app, context);
  app.notFound((c) => {
    throw new BrainError(
      "not_found",
      `No route for ${c.req.method} ${c.req.path}. /openapi.json lists the search API.`,
    );
  });
  app.onError((error, c) => {
    c.header(INSTANCE_HEADER, context.server.instanceId);
    return errorReply(error, c);
  });
  return app;
}

/** Query strings, headers and bodies stay out of the log: they hold what users searched for, and tokens. */
function logRequests(log: Logger): MiddlewareHandler<ApiEnv> {
  return async (c, next) => {
    const startedAt = performance.now();
    await next();
    const { status } = c.res;
    const fields = { method: c.req.method, path: c.req.path, status, ms: (performance.now() - startedAt).toFixed(1) };
    if (status === 500) log.error("request", { ...fields, error: c.error?.stack });
    else if (status >= 400) log.warn("request", { ...fields, error: c.error?.message });
    else log.info("request", fields);
  };
}
