import { randomUUID } from "node:crypto";
import {
  type JSONRPCMessage,
  ProtocolErrorCode,
  parseJSONRPCMessage,
  type Transport,
} from "@modelcontextprotocol/server";
import { streamSSE } from "hono/streaming";
import { createToolServer } from "../../mcp/server.ts";
import { ALL_TOOLS } from "../../mcp/tools.ts";
import { BrainError } from "../../platform/errors.ts";
import type { ApiContext, RequestContext } from "../context.ts";
import { backendFor } from "./call-tool.ts";

/** Node's `fetch` drops a stream that has been silent for five minutes. */
const KEEP_ALIVE_MS = 30_000;

/**
 * The older HTTP transport: replies go down one event stream, whose first event names the address for requests.
 * A session has the project and the rights of the request that opened it. Only that client learns its id.
 */
export class SseSessions {
  private readonly transports = new Map<string, Transport>();

  constructor(private readonly context: ApiContext) {}

  open(c: RequestContext): Response {
    return streamSSE(c, async (stream) => {
      const id = randomUUID();
      const disconnected = new Promise<void>((resolve) => stream.onAbort(resolve));
      const transport: Transport = {
        start: () => stream.writeSSE({ event: "endpoint", data: `/messages?sessionId=${id}` }),
        send: (message) => stream.writeSSE({ event: "message", data: JSON.stringify(message) }),
        close: async () => transport.onclose?.(),
      };
      const keepAlive = setInterval(() => stream.write(":\n\n"), KEEP_ALIVE_MS).unref();
      this.transports.set(id, transport);
      try {
        await createToolServer(ALL_TOOLS, backendFor(c, this.context)).connect(transport);
        await disconnected;
      } finally {
        clearInterval(keepAlive);
        this.transports.delete(id);
        await transport.close();
      }
    });
  }

  async receive(c: RequestContext): Promise<Response> {
    const transport = this.transports.get(c.req.query("sessionId") ?? "");
    if (!transport) throw new BrainError("not_found", "No such MCP session. Connect to /sse again.");
    const text = await c.req.text();
    let message: JSONRPCMessage;
    try {
      message = parseJSONRPCMessage(JSON.parse(text));
    } catch (cause) {
      const error =
        cause instanceof SyntaxError
          ? { code: ProtocolErrorCode.ParseError, message: "Parse error: the body is not JSON." }
          : { code: ProtocolErrorCode.InvalidRequest, message: "Invalid request: send one JSON-RPC 2.0 message." };
      return c.json({ jsonrpc: "2.0", error, id: null }, 400);
    }
    transport.onmessage?.(message);
    return c.text("Accepted", 202);
  }
}
