import { HTTPException } from "hono/http-exception";
import type { ContentfulStatusCode } from "hono/utils/http-status";
import { InvalidInput } from "../operations/input.ts";
import { BrainError, HTTP_STATUS_OF } from "../platform/errors.ts";
import { hideUrlPasswords } from "../platform/urls.ts";
import type { RequestContext } from "./context.ts";

/** Answers in the shape that the clients of each API expect. */
export function errorReply(error: Error, c: RequestContext): Response {
  const status = statusOf(error);
  const cause = hideUrlPasswords(error.message);
  const message = status === 500 ? `Internal error: ${cause}. \`brain logs\` has the details.` : cause;
  if (status === 401) c.header("www-authenticate", "Bearer");
  const details = error instanceof BrainError ? error.options.details : undefined;
  if (/^\/(?:api\/v1|commands\/)/.test(c.req.path)) return c.json({ error: message, status, ...details }, status);
  if (error instanceof InvalidInput) {
    const detail = error.violations.map(({ type, path, message }) => ({ type, loc: ["body", ...path], msg: message }));
    return c.json({ detail }, 422);
  }
  return c.json({ detail: message, ...details }, status);
}

function statusOf(error: Error): ContentfulStatusCode {
  if (error instanceof BrainError) return HTTP_STATUS_OF[error.kind];
  return error instanceof HTTPException ? error.status : 500;
}

/** A refusal goes on to quote what was asked for, or the note that is in the way. Brain's own failures are kept whole. */
export function loggable(error: Error): string {
  const isOwn = error instanceof BrainError && error.kind === "unavailable";
  return isOwn ? error.message : error.message.replace(/\s*(?:["'\n]|: ).*/s, "");
}
