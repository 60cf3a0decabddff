import type { MiddlewareHandler } from "hono";
import { bodyLimit } from "hono/body-limit";
import { HTTPException } from "hono/http-exception";
import { InvalidInput } from "../operations/input.ts";
import { BrainError, messageOf } from "../platform/errors.ts";
import { jsonExcess } from "../platform/json.ts";
import type { ApiEnv, RequestContext } from "./context.ts";

export const MAX_BODY_BYTES = 16 * 1024 * 1024;
/** An item of two bytes takes hundreds once it is parsed and checked. */
const MAX_BODY_ITEMS = 100_000;

/** Holds every body to the limits. It consumes `c.req.raw`: routes read the body with `readJson`. */
export function limitBody(): MiddlewareHandler<ApiEnv> {
  const limitSize = bodyLimit({
    maxSize: MAX_BODY_BYTES,
    onError: (c) => {
      // The rest of the body goes unread, so the connection cannot carry another request.
      c.header("connection", "close");
      throw new BrainError(
        "too_large",
        `The request body is over ${MAX_BODY_BYTES / 1024 / 1024} MB. Send less at once.`,
      );
    },
  });
  return async (c, next) => {
    const proceed = async (): Promise<void> => {
      checkBody(await c.req.text(), c.req.header("content-type"));
      await next();
    };
    // Counting the bytes needs a web stream, which costs more than most requests do.
    const isKnownToFit = Number(c.req.header("content-length")) <= MAX_BODY_BYTES && !c.req.header("transfer-encoding");
    await (isKnownToFit ? proceed() : limitSize(c, proceed));
  };
}

/** The body as JSON; an empty one is `{}`. */
export async function readJson(c: RequestContext): Promise<unknown> {
  const text = await c.req.text();
  try {
    return text.trim() === "" ? {} : JSON.parse(text);
  } catch (error) {
    throw new InvalidInput([{ type: "json_invalid", path: [], message: `Not valid JSON: ${messageOf(error)}` }]);
  }
}

function checkBody(text: string, contentType = "application/json"): void {
  if (text === "") return;
  // A web page can post a form or plain text to any address without asking, but not JSON.
  if (!/^application\/(?:[\w.-]+\+)?json\s*(?:;|$)/i.test(contentType)) {
    throw new HTTPException(415, { message: "Send the body as JSON, with `Content-Type: application/json`." });
  }
  const excess = jsonExcess(text, MAX_BODY_ITEMS);
  if (excess) throw new BrainError("too_large", `The JSON body ${excess}. Send a simpler one.`);
}
