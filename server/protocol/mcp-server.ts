import { setTimeout as sleep } from "node:timers/promises";
import {
  type CallToolResult,
  CLIENT_CAPABILITIES_META_KEY,
  inputRequired,
  inputResponse,
  ProtocolError,
  ProtocolErrorCode,
  type Root,
  Server,
  type ServerContext,
} from "@modelcontextprotocol/server";
import { BrainError, messageOf } from "../platform/errors.ts";
import { VERSION } from "../platform/installation.ts";
import { isJsonObject } from "../platform/json.ts";
import { hideUrlPasswords } from "../platform/urls.ts";
import type { ToolDescription } from "./catalogue.ts";
import type { IndexStatus } from "./indexing.ts";

/** Where tools run: in this process for the daemon, and in the daemon for the stdio bridge. */
export interface ToolBackend {
  /** Checks the arguments, and resolves with the reply's text. */
  call(tool: ToolDescription, args: unknown, roots: Root[], signal: AbortSignal): Promise<string>;
  /** Whether `call` is given the folders that the client has open. Asking costs a round trip. */
  needsRoots?: boolean;
  status(): Promise<IndexStatus | undefined>;
}

const INSTRUCTIONS =
  "Brain keeps an index of this project that is always current. Use `search` to find the code for a task: send the " +
  "request with your guesses as `terms` and `pattern`. Use `symbol` for a definition with its callers and tests, and " +
  "`annotate` to keep a finding for later conversations.";

/** From this version on, the protocol wants bad arguments in a result, where the model can read them. */
const FIRST_VERSION_WITH_ERROR_RESULTS = "2025-11-25";
const ROOTS_TIMEOUT_MS = 10_000;
const SERVER_ERROR = -32000;
const PROGRESS_INTERVAL_MS = 500;

/**
 * The server behind every transport. The SDK's own `McpServer` would turn each failure into a result, and lose the codes.
 * `statedVersion` is for a request that stands alone, with no handshake before it.
 */
export function createToolServer(tools: ToolDescription[], backend: ToolBackend, statedVersion = ""): Server {
  const server = new Server(
    { name: "brain", version: VERSION },
    { capabilities: { tools: {} }, instructions: INSTRUCTIONS },
  );
  server.setRequestHandler("tools/list", () => ({ tools: tools.map(({ listing }) => listing) }));
  server.setRequestHandler("tools/call", async ({ params }, context) => {
    const tool = tools.find(({ listing }) => listing.name === params.name);
    if (!tool) throw unknownTool(params.name, tools);
    const roots = backend.needsRoots ? await rootsOfClient(server, context) : [];
    if (!roots) return inputRequired({ inputRequests: { roots: inputRequired.listRoots() } });
    const finished = new AbortController();
    // A client that has gone needs no progress.
    reportProgress(tool, backend, context, finished.signal).catch(() => {});
    try {
      return resultOf(tool, await backend.call(tool, params.arguments ?? {}, roots, context.mcpReq.signal));
    } catch (error) {
      const text = hideUrlPasswords(messageOf(error));
      const hasCodes = (server.getNegotiatedProtocolVersion() ?? statedVersion) < FIRST_VERSION_WITH_ERROR_RESULTS;
      if (tool.listing.outputSchema && hasCodes) throw new ProtocolError(codeOf(error), text, { details: text });
      return { content: [{ type: "text", text }], isError: true };
    } finally {
      finished.abort();
    }
  });
  return server;
}

/** Null if they must be asked for in the reply: since 2026 a server sends no requests, and the client calls again. */
async function rootsOfClient(server: Server, { mcpReq: request }: ServerContext): Promise<Root[] | null> {
  const envelope: Record<string, unknown> = { ...request.envelope };
  const capabilities = envelope[CLIENT_CAPABILITIES_META_KEY];
  if (isJsonObject(capabilities)) {
    if (capabilities.roots && !request.inputResponses) return null;
    const response = inputResponse(request.inputResponses, "roots");
    return response.kind === "roots" ? response.roots : [];
  }
  if (!server.getClientCapabilities()?.roots) return [];
  const reply = await server.listRoots(undefined, { timeout: ROOTS_TIMEOUT_MS }).catch(() => null);
  return reply?.roots ?? [];
}

function resultOf({ listing }: ToolDescription, text: string): CallToolResult {
  return { content: [{ type: "text", text }], ...(listing.outputSchema && { structuredContent: JSON.parse(text) }) };
}

function unknownTool(name: string, tools: ToolDescription[]): ProtocolError {
  const message = `Unknown tool: ${name.slice(0, 80)}. The tools are ${tools.map(({ listing }) => listing.name).join(", ")}.`;
  return new ProtocolError(ProtocolErrorCode.MethodNotFound, message);
}

function codeOf(error: unknown): number {
  if (!(error instanceof BrainError) || error.kind === "unavailable") return ProtocolErrorCode.InternalError;
  return error.kind === "invalid" ? ProtocolErrorCode.InvalidParams : SERVER_ERROR;
}

/** Reports indexing for as long as a call waits for it, if the client asked. */
async function reportProgress(
  tool: ToolDescription,
  backend: ToolBackend,
  { mcpReq: request }: ServerContext,
  finished: AbortSignal,
): Promise<void> {
  const progressToken = request._meta?.progressToken;
  if (progressToken === undefined) return;
  let progress = 0;
  const notify = (message: string): Promise<void> =>
    request.notify({ method: "notifications/progress", params: { progressToken, progress, total: 100, message } });

  if (tool.slow) await notify("starting");
  while (!request.signal.aborted) {
    await sleep(PROGRESS_INTERVAL_MS, undefined, { signal: finished });
    const status = await backend.status().catch(() => undefined);
    if (finished.aborted || !status?.indexing_in_progress) continue;
    // It must rise every time, and a client that hears nothing gives up.
    progress = Math.max(Math.min(status.progress_percent, 99), progress + (100 - progress) / 10_000);
    await notify(status.current_stage ?? "indexing");
  }
}
