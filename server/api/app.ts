import { Hono, type MiddlewareHandler } from "hono";
import { PAGE_STATE } from "../operations/page.ts";
import { BrainError } from "../platform/errors.ts";
import { isJsonObject } from "../platform/json.ts";
import type { Logger } from "../platform/logger.ts";
import { INSTANCE_HEADER } from "../protocol/daemon.ts";
import { limitBody, readJson } from "./body.ts";
import { commandHandler } from "./commands.ts";
import { Sessions } from "./compat/sessions.ts";
import {
  type ApiContext,
  type ApiEnv,
  type App,
  type RequestContext,
  requestedRoot,
  type ServerContext,
} from "./context.ts";
import { ROUTES } from "./endpoints.ts";
import { errorReply, loggable } from "./errors.ts";
import { handlerOf } from "./http.ts";
import type { McpTransports } from "./mcp-transports.ts";
import { pageFile } from "./page.ts";
import { ToolRunner } from "./tools.ts";
import { guard } from "./trust.ts";

export function createApp(server: ServerContext): App {
  const context = { ...server, sessions: new Sessions(server.pool) };
  // Not strict: a path answers with and without a trailing slash, and existing clients fail on a redirect.
  const app = new Hono<ApiEnv>({ strict: false });
  app.use(logRequests(context.log));
  // Before the guard: a browser follows a link with no token, and often from another site.
  app.get("/ui", () => pageFile("index.html"));
  for (const name of ["main.js", "style.css"]) app.get(`/ui/${name}`, () => pageFile(name));
  app.use(guard(context));
  app.on(["POST", "PUT", "PATCH", "DELETE"], "*", limitBody());
  for (const route of ROUTES) app.on(route.method, route.path, handlerOf(route, context));
  app.get("/openapi.json", async (c) => c.json((await import("./openapi.ts")).openApiDocument()));
  app.post("/commands/:name", commandHandler(context));
  addMcpRoutes(app, context);
  app.notFound((c) => {
    throw new BrainError("not_found", `No route for ${c.req.method} ${c.req.path}. /openapi.json lists the routes.`);
  });
  app.onError((error, c) => {
    c.header(INSTANCE_HEADER, context.server.instanceId);
    return errorReply(error, c);
  });
  return app;
}

function addMcpRoutes(app: App, context: ApiContext): void {
  const tools = new ToolRunner(context);
  // For the stdio bridge, which speaks the protocol itself.
  app.post("/tools/:name", async (c) => {
    const body = await readJson(c);
    return c.json({
      text: await tools.call(c, c.req.param("name"), isJsonObject(body) ? (body.arguments ?? {}) : body),
    });
  });

  // Most daemons never meet an MCP client over HTTP, so the protocol's library loads on first use.
  let loading: Promise<McpTransports> | undefined;
  const transports = async (c: RequestContext): Promise<McpTransports> => {
    // An unknown project fails the handshake, rather than each call after it.
    await requestedRoot(c, context);
    loading ??= import("./mcp-transports.ts").then(({ McpTransports }) => new McpTransports(tools, context));
    return loading;
  };
  app.all("/mcp", async (c) => (await transports(c)).serveStreamable(c));
  app.get("/sse", async (c) => (await transports(c)).openStream(c));
  app.post("/messages", async (c) => (await transports(c)).receive(c));
}

/** Query strings, headers and bodies stay out of the log: they hold what users searched for, and tokens. */
function logRequests(log: Logger): MiddlewareHandler<ApiEnv> {
  return async (c, next) => {
    const startedAt = performance.now();
    await next();
    const { status } = c.res;
    const fields = { method: c.req.method, path: c.req.path, status, ms: (performance.now() - startedAt).toFixed(1) };
    if (status === 500) log.error("request", { ...fields, error: c.error?.stack });
    else if (status >= 400) log.warn("request", { ...fields, error: c.error && loggable(c.error) });
    // An open page asks for its state every second.
    else if (c.req.path !== `/commands/${PAGE_STATE}`) log.info("request", fields);
  };
}
