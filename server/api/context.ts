import type { Context, Hono } from "hono";
import type { Settings } from "../config/settings.ts";
import { BrainError } from "../platform/errors.ts";
import { parseJsonObject } from "../platform/json.ts";
import type { Logger } from "../platform/logger.ts";
import { projectIdOf } from "../platform/paths.ts";
import type { ProjectPool, Root } from "../projects/pool.ts";
import type { Project } from "../projects/project.ts";
import { INDEX_ROOT_HEADER } from "../protocol/daemon.ts";
import type { Sessions } from "./compat/sessions.ts";

export interface ApiEnv {
  Variables: {
    /** Whether the request carried the server's token. */
    hasToken: boolean;
  };
}

export type App = Hono<ApiEnv>;
export type RequestContext = Context<ApiEnv>;

/** What the daemon gives the app. */
export interface ServerContext {
  pool: ProjectPool;
  /** The project of a request that names none. */
  defaultRoot: Root;
  /** The server's own; each project has its settings too. */
  settings: Settings;
  log: Logger;
  server: ServerInfo;
  /** Null unless this is the shared daemon. */
  membership: Membership | null;
}

/** What routes may use. */
export interface ApiContext extends ServerContext {
  sessions: Sessions;
}

export interface ServerInfo {
  mode: Settings["mode"];
  instanceId: string;
  startedAt: Date;
  token: string;
  /** Bound to an address that other machines can reach. */
  exposed: boolean;
  /** Started by hand with `brain serve`, whose clients send no token. */
  opensAnyFolder: boolean;
  stop(handOver: boolean): void;
}

/** The projects that use the shared daemon. */
export interface Membership {
  roots(): string[];
  attach(root: string): Promise<void>;
  detach(root: string): Promise<void>;
}

/** Runs `work` on the project that the request names by `project_id`, or else on the default one. */
export async function withProject<Result>(
  c: RequestContext,
  context: ApiContext,
  work: (project: Project) => Promise<Result> | Result,
): Promise<Result> {
  return context.pool.use(await requestedRoot(c, context), work);
}

/** Runs `work` on whichever project a request names. `automatic`: the caller wants it indexed, if need be. */
export type ProjectAccess = (
  c: RequestContext,
  context: ApiContext,
  work: (project: Project, automatic: boolean) => Promise<{ reply: object; preview: string }>,
) => Promise<object>;

export const byProjectId: ProjectAccess = async (c, context, work) =>
  (await withProject(c, context, (project) => work(project, asksToIndex(c)))).reply;

export function asksToIndex(c: RequestContext): boolean {
  return Boolean(c.req.header(INDEX_ROOT_HEADER));
}

/** `project_id` may be in the path, the query string or the body. */
export async function requestedRoot(c: RequestContext, context: ApiContext): Promise<Root> {
  const id = c.req.param("project_id") || c.req.query("project_id") || (await projectIdInBody(c));
  if (!id || (context.defaultRoot && id === projectIdOf(context.defaultRoot))) return context.defaultRoot;
  const root = typeof id === "string" ? context.pool.rootOf(id) : undefined;
  if (root) return root;
  throw new BrainError(
    "not_found",
    `This server has no project ${JSON.stringify(id).slice(0, 80)}. Run \`brain start\` in the project; its runtime.json has the id.`,
  );
}

async function projectIdInBody(c: RequestContext): Promise<unknown> {
  return c.req.method === "GET" ? undefined : parseJsonObject(await c.req.text())?.project_id;
}
