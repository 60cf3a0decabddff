import { randomUUID } from "node:crypto";
import {
  createMcpHandler,
  type JSONRPCMessage,
  ProtocolErrorCode,
  parseJSONRPCMessage,
  type Server,
  type Transport,
} from "@modelcontextprotocol/server";
import { streamSSE } from "hono/streaming";
import { BrainError } from "../platform/errors.ts";
import { createToolServer, type ToolBackend } from "../protocol/mcp-server.ts";
import { type ApiContext, type RequestContext, withProject } from "./context.ts";
import { describeTools, type ToolRunner } from "./tools.ts";

/** Node's `fetch` drops a stream that has been silent for five minutes. */
const KEEP_ALIVE_MS = 30_000;

/** MCP over HTTP, in its two forms. */
export class McpTransports {
  private readonly tools = describeTools();
  private readonly streams = new Map<string, Transport>();

  constructor(
    private readonly runner: ToolRunner,
    private readonly context: ApiContext,
  ) {}

  /** Streamable HTTP without sessions, so that a restart of the daemon costs a client nothing. */
  async serveStreamable(c: RequestContext): Promise<Response> {
    const { method, headers, signal } = c.req.raw;
    const handler = createMcpHandler(() => this.serverFor(c, c.req.header("mcp-protocol-version")));
    // The check on the body's size has consumed the original.
    const body = method === "POST" ? await c.req.text() : null;
    return handler.fetch(new Request(c.req.url, { method, headers, body, signal }));
  }

  /**
   * The older transport: replies go down one event stream, whose first event names the address for requests.
   * A session has the project and the rights of the request that opened it. Only that client learns its id.
   */
  openStream(c: RequestContext): Response {
    return streamSSE(c, async (stream) => {
      const id = randomUUID();
      const disconnected = new Promise<void>((resolve) => stream.onAbort(resolve));
      const transport: Transport = {
        start: () => stream.writeSSE({ event: "endpoint", data: `/messages?sessionId=${id}` }),
        send: (message) => stream.writeSSE({ event: "message", data: JSON.stringify(message) }),
        close: async () => transport.onclose?.(),
      };
      const keepAlive = setInterval(() => stream.write(":\n\n"), KEEP_ALIVE_MS).unref();
      this.streams.set(id, transport);
      try {
        await this.serverFor(c).connect(transport);
        await disconnected;
      } finally {
        clearInterval(keepAlive);
        this.streams.delete(id);
        await transport.close();
      }
    });
  }

  async receive(c: RequestContext): Promise<Response> {
    const transport = this.streams.get(c.req.query("sessionId") ?? "");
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

  private serverFor(c: RequestContext, statedVersion?: string): Server {
    const backend: ToolBackend = {
      call: ({ listing }, args, _roots, signal) => this.runner.call(c, listing.name, args, signal),
      status: () => withProject(c, this.context, (project) => project.status()),
    };
    return createToolServer(this.tools, backend, statedVersion);
  }
}
