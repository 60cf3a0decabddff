import { serveStdio } from "@modelcontextprotocol/server/stdio";
import { claimBundle } from "../../server/platform/installation.ts";
import { isJsonObject } from "../../server/platform/json.ts";
import { createToolServer, type ToolBackend } from "../../server/protocol/mcp-server.ts";
import { readCatalogue } from "../catalogue.ts";
import { askBrain, type ClientOptions } from "../daemon/client.ts";
import type { Connection } from "../daemon/connection.ts";
import { CHECKOUT_ARGUMENT, checkoutToFollow } from "./checkout.ts";

/** Serves MCP on stdin and stdout until the client closes them. Nothing touches the project before a tool is called. */
export function runBridge(agentToolsOnly: boolean, options: ClientOptions): void {
  claimBundle();
  const backend = daemonBackend(options);
  const tools = readCatalogue().tools.filter(({ inPlugin }) => inPlugin || !agentToolsOnly);
  serveStdio(() => createToolServer(tools, backend));
  // A call that is still running has nobody to answer, and the daemon finishes it anyway.
  process.stdin.once("close", () => process.exit());
}

/** Each call finds the daemon anew, so there is no connection for a restart to break. */
function daemonBackend(options: ClientOptions): ToolBackend {
  let latest: Connection | undefined;
  const onConnect = (connection: Connection): void => {
    latest = connection;
  };
  return {
    async call({ listing: { name, annotations } }, given) {
      const { [CHECKOUT_ARGUMENT]: checkout, ...args } = isJsonObject(given) ? given : {};
      const cwd = (typeof checkout === "string" && checkoutToFollow(checkout, options.cwd ?? ".")) || options.cwd;
      const request = { path: `/tools/${name}`, body: { arguments: args }, repeatable: annotations?.idempotentHint };
      return (await askBrain<{ text: string }>(request, { ...options, cwd, onConnect })).text;
    },
    status: async () => latest?.request({ path: "/health/status", timeoutMs: 5000 }),
  };
}
