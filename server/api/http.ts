import { z } from "zod";
import { type InputReader, lazyReader } from "../operations/input.ts";
import { type Caller, type Endpoint, execute, type InputOf, type Operation } from "../operations/operation.ts";
import { isJsonObject } from "../platform/json.ts";
import { readJson } from "./body.ts";
import type { ApiContext, ProjectAccess, RequestContext } from "./context.ts";
import { admitFolder, admitTeam, requireToken } from "./trust.ts";

/** A route about the server or its sessions, which is no operation since it acts on no one project. */
export interface ServerRoute<Shape extends z.ZodRawShape = z.ZodRawShape, Reply extends object = object>
  extends Endpoint<Shape> {
  needsToken?: true;
  answer(input: InputOf<Shape>, c: RequestContext, context: ApiContext): Reply | Promise<Reply>;
}

export function serverRoute<Shape extends z.ZodRawShape, Reply extends object>(
  route: ServerRoute<Shape, Reply>,
): ServerRoute<Shape, Reply> {
  return route;
}

export const projectId = z.string().optional().describe("which project, on a server that has several");

/** An operation as a route. It also takes the project and, if its reply can be text, a `format`. */
export function routeOf(operation: Operation, access: ProjectAccess): ServerRoute {
  const { format: own, ...parameters } = operation.input;
  const formats = own instanceof z.ZodOptional ? own.unwrap() : undefined;
  const format = z
    .enum(["json", ...(formats instanceof z.ZodEnum ? formats.options.map(String) : ["text"])])
    .default("json")
    .describe("with any but json, the reply is {text}");
  const hasText = operation.render && operation.route?.includes("/api/v1/");
  return {
    ...operation,
    input: { ...parameters, ...(hasText && { format }), project_id: projectId },
    answer: ({ project_id: _, ...input }, c, context) =>
      access(c, context, async (project, automatic) => {
        const view = hasText && input.format !== "json" ? {} : null;
        const reply = await execute(operation, input, callerOf(c, context, { project, automatic, view }));
        const preview = operation.preview?.(reply) ?? previewOf(reply);
        return { reply: view ? { text: operation.render?.(reply, input) } : reply, preview };
      }),
  };
}

function previewOf(reply: object): string {
  const [name, list] = Object.entries(reply).find(([name, value]) => Array.isArray(value) && name !== "warnings") ?? [];
  return name ? `${list.length} ${name}` : "ok";
}

/** A caller with the rights of this request. */
export function callerOf(
  c: RequestContext,
  context: ApiContext,
  caller: Pick<Caller, "project" | "automatic" | "view">,
  cancelled?: AbortSignal,
): Caller {
  const { hasToken } = c.var;
  return {
    ...caller,
    // To ask for it builds a whole `Request`, which few operations need.
    get signal() {
      return cancelled ?? c.req.raw.signal;
    },
    admitFolder: (path) => admitFolder(context, path, hasToken, caller.project.root),
    admitTeam: () => admitTeam(context, hasToken),
    keepOpenUntil: (job) => context.pool.spareUntil(caller.project, job),
  };
}

export function handlerOf(route: ServerRoute, context: ApiContext): (c: RequestContext) => Promise<Response> {
  const reader = lazyReader(route);
  return async (c) => {
    if (route.needsToken) requireToken(c.var.hasToken);
    return c.json(await route.answer(await inputOf(c, reader()), c, context), route.status ?? 200);
  };
}

/** From the path, and from the query string or else the body. A query parameter with no value counts as left out. */
async function inputOf(c: RequestContext, reader: InputReader): Promise<Record<string, unknown>> {
  const given = hasBody(c.req.method) ? await readJson(c) : withoutEmpty(c.req.query());
  return reader.read(isJsonObject(given) ? { ...given, ...c.req.param() } : given);
}

export function hasBody(method: string): boolean {
  return method === "POST" || method === "PATCH";
}

export function withoutEmpty(values: Record<string, unknown>): Record<string, unknown> {
  return Object.fromEntries(Object.entries(values).filter(([, value]) => value !== ""));
}
