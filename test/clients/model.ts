import { once } from "node:events";
import { createServer } from "node:http";
import { json } from "node:stream/consumers";

export interface ToolUse {
  name: string;
  input: object;
}

/** What the model does next, given all the text that it has been sent. */
export type Move = ToolUse | ((seen: string) => ToolUse);

/** A vendor's streaming API, as far as a conversation with tools needs it. */
export interface ModelApi {
  serves(path: string, body): boolean;
  /** The field of a request that holds the conversation. */
  conversation: string;
  /** A reply that calls a tool, or else says "Done." */
  events(turn: number, use: ToolUse | undefined, body): { type?: string }[];
}

/** Every string in a value, one to a line. */
export function textIn(value: unknown): string {
  if (typeof value === "string") return value;
  return value && typeof value === "object" ? Object.values(value).map(textIn).join("\n") : "";
}

/**
 * Runs `talk` against a stand-in model on loopback, which makes each move in turn. `seen` is the text of the
 * conversation in the last of the `requests`.
 */
export async function withModel(api: ModelApi, moves: Move[], talk: (url: string) => Promise<unknown>) {
  const requests = [];
  const server = createServer(async (request, response) => {
    const body = await json(request).catch(() => null);
    if (!body || !api.serves(new URL(request.url, "http://model").pathname, body)) return response.writeHead(404).end();
    // A client also asks for titles and the like, with no tools.
    const isTurn = body.tools?.length > 0;
    const move = isTurn ? moves[requests.push(body) - 1] : undefined;
    const use = typeof move === "function" ? move(textIn(body[api.conversation])) : move;
    response.writeHead(200, { "content-type": "text/event-stream" });
    for (const event of api.events(requests.length, use, body)) {
      response.write(`${event.type ? `event: ${event.type}\n` : ""}data: ${JSON.stringify(event)}\n\n`);
    }
    response.end();
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  try {
    await talk(`http://127.0.0.1:${server.address().port}`);
    return { requests, seen: textIn(requests.at(-1)[api.conversation]) };
  } finally {
    server.close();
  }
}
