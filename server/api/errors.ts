import { HTTPException } from "hono/http-exception";
import type { ContentfulStatusCode } from "hono/utils/http-status";
import type { z } from "zod";
import { BrainError, HTTP_STATUS_OF } from "../platform/errors.ts";
import { hideUrlPasswords } from "../text/secrets.ts";
import type { RequestContext } from "./context.ts";

const MAX_VIOLATIONS = 20;

interface Violation {
  type: string;
  loc: (string | number)[];
  msg: string;
}

/** A request that does not fit its schema. */
export class SchemaViolation extends BrainError {
  constructor(readonly violations: Violation[]) {
    super("invalid", violations.map(({ loc, msg }) => `${loc.slice(1).join(".") || loc[0]}: ${msg}`).join("; "));
  }

  static from(error: z.ZodError, part: "body" | "query"): SchemaViolation {
    return new SchemaViolation(
      error.issues.slice(0, MAX_VIOLATIONS).map(({ code, path, message }) => ({
        type: code,
        loc: [part, ...path.map((step) => (typeof step === "number" ? step : String(step)))],
        msg: message,
      })),
    );
  }
}

/** Answers in the shape that the clients of each API expect. */
export function errorReply(error: Error, c: RequestContext): Response {
  const status = statusOf(error);
  const cause = hideUrlPasswords(error.message);
  const message = status === 500 ? `Internal error: ${cause}. \`brain logs\` has the details.` : cause;
  if (status === 401) c.header("www-authenticate", "Bearer");
  const details = error instanceof BrainError ? error.options.details : undefined;
  if (c.req.path.startsWith("/api/v1")) return c.json({ error: message, status, ...details }, status);
  if (error instanceof SchemaViolation) return c.json({ detail: error.violations }, 422);
  return c.json({ detail: message, ...details }, status);
}

function statusOf(error: Error): ContentfulStatusCode {
  if (error instanceof BrainError) return HTTP_STATUS_OF[error.kind];
  return error instanceof HTTPException ? error.status : 500;
}
