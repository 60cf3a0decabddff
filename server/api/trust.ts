import { hash, timingSafeEqual } from "node:crypto";
import { isAbsolute, relative, sep } from "node:path";
import type { MiddlewareHandler } from "hono";
import { configPathOf } from "../config/config.ts";
import { BrainError } from "../platform/errors.ts";
import { realFolder } from "../platform/project-root.ts";
import { isLoopback } from "../platform/urls.ts";
import type { ApiContext, ApiEnv, RequestContext } from "./context.ts";

/**
 * Resolves a folder that a request wants opened or indexed, and returns its real path if the caller may have it.
 * Any program on this machine can reach the port, but only its owner can read the token.
 */
export function admitFolder(context: ApiContext, path: string, hasToken: boolean, base = context.defaultRoot): string {
  if (!base && !isAbsolute(path) && !path.startsWith("~")) {
    throw new BrainError("invalid", `This server has no project to resolve ${path} against. Give an absolute path.`);
  }
  const folder = realFolder(path, base ?? undefined);
  if (hasToken || context.server.opensAnyFolder || admitted(context).some((parent) => contains(parent, folder))) {
    return folder;
  }
  throw new BrainError(
    "forbidden",
    `${folder} is outside this server's projects. Send the token from runtime.json as a bearer token, ` +
      `or add the folder to "allowed_roots" in ${configPathOf(null)} and restart the server.`,
  );
}

/** The team's database holds more than this server's projects. */
export function admitTeam({ server }: ApiContext, hasToken: boolean): void {
  if (!server.opensAnyFolder) requireToken(hasToken);
}

export function requireToken(hasToken: boolean): void {
  if (hasToken) return;
  throw new BrainError(
    "unauthorized",
    "This request needs the server's token: send `Authorization: Bearer <token>`, with the token from runtime.json or BRAIN_TOKEN.",
  );
}

function admitted({ defaultRoot, membership, pool, settings }: ApiContext): string[] {
  return [
    ...(defaultRoot ? [defaultRoot] : []),
    ...(membership?.roots() ?? []),
    ...pool.list().flatMap(({ project }) => project.folders().map((folder) => folder.path)),
    ...settings.allowed_roots.flatMap(existingFolder),
  ];
}

/** A relative entry would depend on where the daemon happens to run, so it admits nothing. */
function existingFolder(path: string): string[] {
  try {
    return isAbsolute(path) || path.startsWith("~") ? [realFolder(path)] : [];
  } catch {
    return [];
  }
}

function contains(parent: string, path: string): boolean {
  const route = relative(parent, path);
  return route.split(sep)[0] !== ".." && !isAbsolute(route);
}

/** Keeps web pages out, and settles whether the caller has the token. */
export function guard({ server, settings }: ApiContext): MiddlewareHandler<ApiEnv> {
  const expected = digest(server.token);
  return async (c, next) => {
    // An exposed server has names that it cannot know, and demands the token instead.
    if (!server.exposed) refuseForeignHost(c);
    refuseForeignOrigin(c);
    const offered = /^Bearer +(.+)$/i.exec(c.req.header("authorization") ?? "")?.[1];
    c.set("hasToken", offered !== undefined && timingSafeEqual(digest(offered), expected));
    if (server.exposed || settings.require_token) requireToken(c.var.hasToken);
    await next();
  };
}

/** A page can point its own domain at 127.0.0.1, but it cannot change the Host that the browser sends. */
function refuseForeignHost(c: RequestContext): void {
  const host = c.req.header("host") ?? new URL(c.req.url).host;
  if (isLoopback(host.replace(/:\d+$/, ""))) return;
  throw new BrainError("forbidden", "This server answers only to a loopback Host. Use 127.0.0.1 or localhost.");
}

function refuseForeignOrigin(c: RequestContext): void {
  const origin = c.req.header("origin");
  // Browsers send no Origin with a plain GET, such as an image's, but do say who asked.
  const site = c.req.header("sec-fetch-site") ?? "none";
  const isOwnOrigin = origin === undefined || origin === new URL(c.req.url).origin;
  if (isOwnOrigin && (site === "none" || site === "same-origin")) return;
  throw new BrainError(
    "forbidden",
    "Requests from web pages of another origin are refused. Call the API from a program.",
  );
}

function digest(token: string): Buffer {
  return hash("sha256", token, "buffer");
}
