import { Client, SSEClientTransport, StreamableHTTPClientTransport } from "@modelcontextprotocol/client";
import { StdioClientTransport } from "@modelcontextprotocol/client/stdio";
import { expect, onTestFinished } from "vitest";
import { launcherPath } from "../../server/platform/installation.ts";
import type { Brain } from "./brain.ts";

export const TRANSPORTS = ["stdio", "http", "sse"] as const;

interface McpOptions {
  /** The only protocol version that the client speaks. */
  version?: string;
  /** Over HTTP: whether to send the daemon's token. */
  token?: boolean;
  /** Over HTTP: added to the address. */
  query?: string;
  /** On stdio: added to the command. */
  args?: string[];
  /** On stdio: where the server is started, if not in the project. */
  cwd?: string;
  /** Answers with the addresses of the folders that the client has open. */
  roots?(): string[];
}

/** The official client, connected until the running test ends. The HTTP transports need a running daemon. */
export async function connectMcp(brain: Brain, kind: (typeof TRANSPORTS)[number], options: McpOptions = {}) {
  const { version, roots } = options;
  const versions =
    version &&
    (version < "2026" ? { supportedProtocolVersions: [version] } : { versionNegotiation: { mode: { pin: version } } });
  const client = new Client({ name: "test", version: "1" }, { ...versions, capabilities: roots ? { roots: {} } : {} });
  if (roots) client.setRequestHandler("roots/list", () => ({ roots: roots().map((uri) => ({ uri })) }));
  onTestFinished(() => client.close());
  await client.connect(transportOf(brain, kind, options));
  // From here on, the client checks each reply against its tool's output schema.
  const { tools } = await client.listTools();

  const call = (name, args = {}, more = {}) => client.callTool({ name, arguments: args }, more);
  async function text(name, args = {}, more = {}): Promise<string> {
    const result = await call(name, args, more);
    expect(result.isError, result.content[0].text).toBeFalsy();
    return result.content[0].text;
  }
  async function failure(name, args = {}): Promise<string> {
    const result = await call(name, args);
    expect(result.isError, result.content[0].text).toBe(true);
    return result.content[0].text;
  }
  const json = async (name, args = {}, more = {}) => JSON.parse(await text(name, args, more));
  return { client, tools, call, text, json, failure };
}

function transportOf(brain: Brain, kind, { token, query = "", args = [], cwd = brain.folder }: McpOptions) {
  if (kind === "stdio") {
    const command = { command: process.execPath, args: [launcherPath(), "mcp", ...args] };
    return new StdioClientTransport({ ...command, cwd, env: brain.env, stderr: "ignore" });
  }
  const runtime = brain.runtime();
  const requestInit = { headers: token ? { authorization: `Bearer ${runtime.token}` } : {} };
  return kind === "http"
    ? new StreamableHTTPClientTransport(new URL(`/mcp${query}`, runtime.base_url), { requestInit })
    : new SSEClientTransport(new URL(`/sse${query}`, runtime.base_url), { requestInit });
}
