import { serveStdio } from "@modelcontextprotocol/server/stdio";
import { claimBundle } from "../../server/platform/installation.ts";
import { isJsonObject } from "../../server/platform/json.ts";
import { markedRootAbove } from "../../server/platform/project-root.ts";
import { createToolServer, type ToolBackend } from "../../server/protocol/mcp-server.ts";
import { readCatalogue } from "../catalogue.ts";
import { askBrain, type ClientOptions } from "../daemon/client.ts";
import type { Connection } from "../daemon/connection.ts";
import { CHECKOUT_ARGUMENT, checkoutToFollow } from "./checkout.ts";
import { chooseFolder, PROJECT_ARGUMENT, withProjectArgument } from "./project.ts";

/** Serves MCP on stdin and stdout until the client closes them. Nothing touches the project before a tool is called. */
export function runBridge(agentToolsOnly: boolean, options: ClientOptions): void {
  claimBundle();
  // An editor may leave its own variable unfilled.
  const path = options.cwd?.includes("${") ? undefined : options.cwd;
  const knowsProject = Boolean(path || options.url || process.env.DOC_SERVE_URL || markedRootAbove(process.cwd()));
  const backend = daemonBackend({ ...options, cwd: path }, knowsProject);
  const tools = readCatalogue().tools.filter(({ inPlugin }) => inPlugin || !agentToolsOnly);
  serveStdio(() => createToolServer(knowsProject ? tools : tools.map(withProjectArgument), backend));
  // A call that is still running has nobody to answer. The daemon finishes a write, and gives up a long question.
  process.stdin.once("close", () => process.exit());
}

/** Each call finds the daemon anew, so there is no connection for a restart to break. */
function daemonBackend(options: ClientOptions, knowsProject: boolean): ToolBackend {
  let latest: Connection | undefined;
  const onConnect = (connection: Connection): void => {
    latest = connection;
  };
  return {
    needsRoots: !knowsProject,
    async call({ listing: { name, annotations } }, given, roots, signal) {
      const { [CHECKOUT_ARGUMENT]: checkout, ...rest } = isJsonObject(given) ? given : {};
      const { [PROJECT_ARGUMENT]: project, ...others } = rest;
      // Where the tools do not list that argument, the daemon refuses it like any unknown one.
      const [home, args] = knowsProject ? [options.cwd ?? ".", rest] : [chooseFolder(project, roots), others];
      const cwd = (typeof checkout === "string" && checkoutToFollow(checkout, home)) || home;
      const request = { path: `/tools/${name}`, body: { arguments: args }, repeatable: annotations?.idempotentHint };
      return (await askBrain<{ text: string }>({ ...request, signal }, { ...options, cwd, onConnect })).text;
    },
    status: async () => latest?.request({ path: "/health/status", timeoutMs: 5000 }),
  };
}
