import { hash, timingSafeEqual } from "node:crypto";
import type { MiddlewareHandler } from "hono";
import { BrainError } from "../platform/errors.ts";
import { isLoopback } from "../platform/loopback.ts";
import type { ApiContext, ApiEnv, RequestContext } from "./context.ts";
import { requireToken } from "./trust.ts";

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
