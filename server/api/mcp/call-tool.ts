import type { ToolBackend } from "../../mcp/server.ts";
import { BrainError, messageOf } from "../../platform/errors.ts";
import { type ApiContext, type RequestContext, withProject } from "../context.ts";
import { AGENT_HANDLERS } from "./agent-handlers.ts";
import { JSON_HANDLERS } from "./json-handlers.ts";

const HANDLERS = [...AGENT_HANDLERS, ...JSON_HANDLERS];
const SLOW_MS = 500;

/** Runs tools on the project that a request names, with that request's rights. */
export function backendFor(c: RequestContext, context: ApiContext): ToolBackend {
  return {
    call: ({ name }, args) => callTool(c, context, name, args),
    status: () => withProject(c, context, (project) => project.status()),
  };
}

/** Logs each call's time and outcome. Its arguments stay out of the log. */
export async function callTool(c: RequestContext, context: ApiContext, name: string, args: unknown): Promise<string> {
  const handler = HANDLERS.find((each) => each.name === name);
  if (!handler) throw new BrainError("not_found", "This server has no such tool. Run `brain stop`, and try again.");
  const startedAt = performance.now();
  const timing = (): { tool: string; ms: string; slow?: true } => {
    const ms = performance.now() - startedAt;
    return { tool: name, ms: ms.toFixed(1), ...(ms > SLOW_MS && { slow: true }) };
  };
  try {
    const { hasToken } = c.var;
    const reply = await withProject(c, context, (project) => handler.run(args, { project, context, hasToken }));
    const text = typeof reply === "string" ? reply : JSON.stringify(reply);
    context.log.info("tool", { ...timing(), outcome: "ok", characters: text.length });
    return text;
  } catch (error) {
    if (error instanceof BrainError) {
      context.log.warn("tool", { ...timing(), outcome: error.kind, error: error.message });
      throw error;
    }
    context.log.error("tool", { ...timing(), outcome: "internal", error: error instanceof Error ? error.stack : "" });
    throw new BrainError("unavailable", `Internal error: ${messageOf(error)}. \`brain logs\` has the details.`);
  }
}
