import { createMcpHandler } from "@modelcontextprotocol/server";
import { createToolServer } from "../../mcp/server.ts";
import { ALL_TOOLS } from "../../mcp/tools.ts";
import type { ApiContext, RequestContext } from "../context.ts";
import { backendFor } from "./call-tool.ts";

/** Streamable HTTP without sessions, so that a restart of the daemon costs a client nothing. */
export async function serveStreamable(c: RequestContext, context: ApiContext): Promise<Response> {
  const { method, headers, signal } = c.req.raw;
  const statedVersion = c.req.header("mcp-protocol-version");
  const handler = createMcpHandler(() => createToolServer(ALL_TOOLS, backendFor(c, context), statedVersion));
  // The check on the body's size has consumed the original.
  const body = method === "POST" ? await c.req.text() : null;
  return handler.fetch(new Request(c.req.url, { method, headers, body, signal }));
}
