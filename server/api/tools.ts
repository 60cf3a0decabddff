// MCP's door: which operations are tools, how they are listed, and how one is called.

import type { Tool } from "@modelcontextprotocol/server";
import { InputReader, InvalidInput, type JsonSchema, jsonSchemaOf, lazyReader } from "../operations/input.ts";
import { execute, isRepeatable, type Operation } from "../operations/operation.ts";
import { BrainError, messageOf } from "../platform/errors.ts";
import { isJsonObject } from "../platform/json.ts";
import type { ToolDescription } from "../protocol/catalogue.ts";
import { clip } from "../render/budget.ts";
import { type ApiContext, type RequestContext, withProject } from "./context.ts";
import { ALL_OPERATIONS } from "./endpoints.ts";
import { loggable } from "./errors.ts";
import { callerOf } from "./http.ts";

/** Claude Code replaces a result of 60,000 characters with a preview. */
const MAX_BUDGET = 20_000;
const MAX_ERROR_LENGTH = 1000;
const SLOW_MS = 500;

/** Gemini CLI adds this to every tool's schema for its own scheduler, and passes it on. Other unknown names are refused. */
const CLIENT_ARGUMENTS = ["wait_for_previous"];

export function describeTools(): ToolDescription[] {
  return ALL_OPERATIONS.flatMap((operation) => {
    const { name, tool, effect = "reads" } = operation;
    if (!tool) return [];
    const input = new InputReader(operation).jsonSchema(tool.parameters);
    const listing: Tool = {
      name,
      description: tool.description,
      inputSchema: objectSchemaOf(tool.output ? { ...input, additionalProperties: false } : abridged(input)),
      ...(tool.output && { outputSchema: objectSchemaOf(jsonSchemaOf(tool.output)) }),
      annotations: {
        readOnlyHint: effect === "reads",
        destructiveHint: effect === "replaces" || effect === "removes",
        idempotentHint: isRepeatable(operation),
        openWorldHint: false,
      },
      ...(tool.alwaysLoad && { _meta: { "anthropic/alwaysLoad": true } }),
    };
    return { listing, inPlugin: !tool.notInPlugin, slow: tool.slow ?? false };
  });
}

function objectSchemaOf(schema: JsonSchema): Tool["inputSchema"] {
  const keywords: Record<string, unknown> = schema;
  return { ...keywords, type: "object" };
}

/** A model never comes near the limits on length, and would pay for them in every conversation. */
function abridged(schema: JsonSchema): JsonSchema {
  const isLimit = (keyword: string): boolean => /^(?:min|max)(?:Length|Items)$/.test(keyword);
  return JSON.parse(JSON.stringify(schema, (keyword, value) => (isLimit(keyword) ? undefined : value)));
}

function withoutClientArguments(args: unknown): unknown {
  if (!isJsonObject(args)) return args;
  return Object.fromEntries(Object.entries(args).filter(([name]) => !CLIENT_ARGUMENTS.includes(name)));
}

/** Calls tools on the project that a request names, with that request's rights. */
export class ToolRunner {
  private readonly tools = new Map(
    ALL_OPERATIONS.filter(({ tool }) => tool).map((each) => [each.name, { ...each, reader: lazyReader(each) }]),
  );

  constructor(private readonly context: ApiContext) {}

  /** Resolves with the reply's text. It logs the time and the outcome, but not the arguments. */
  async call(c: RequestContext, name: string, args: unknown, signal?: AbortSignal): Promise<string> {
    const tool = this.tools.get(name);
    if (!tool) throw new BrainError("not_found", "This server has no such tool: it is of another version of Brain.");
    const { log } = this.context;
    const startedAt = performance.now();
    const timing = (): { tool: string; ms: string; slow?: true } => {
      const ms = performance.now() - startedAt;
      return { tool: name, ms: ms.toFixed(1), ...(ms > SLOW_MS && { slow: true }) };
    };
    try {
      const text = await this.answer(
        c,
        tool,
        tool.reader().read(withoutClientArguments(args), { strict: true }),
        signal,
      );
      log.info("tool", { ...timing(), outcome: "ok", characters: text.length });
      return text;
    } catch (error) {
      if (!(error instanceof BrainError)) {
        log.error("tool", { ...timing(), outcome: "internal", error: error instanceof Error ? error.stack : "" });
        throw new BrainError("unavailable", `Internal error: ${messageOf(error)}. The server's log has the details.`);
      }
      log.warn("tool", {
        ...timing(),
        outcome: error.kind,
        error: loggable(error),
      });
      if (!(error instanceof InvalidInput)) throw error;
      throw error.withMessage(clip(`Invalid params for ${name}. ${error.message}`, MAX_ERROR_LENGTH));
    }
  }

  private answer(
    c: RequestContext,
    operation: Operation,
    input: Record<string, unknown>,
    signal?: AbortSignal,
  ): Promise<string> {
    if (typeof input.budget === "number") input.budget = Math.min(input.budget, MAX_BUDGET);
    const { render } = operation;
    const view = render ? { forTool: true } : null;
    return withProject(c, this.context, async (project) => {
      const reply = await execute(
        operation,
        input,
        callerOf(c, this.context, { project, automatic: true, view }, signal),
      );
      if (!render) return JSON.stringify(reply);
      const warnings = operation.warnings?.(reply) ?? [];
      return [render(reply, { ...input, ...view }), ...warnings.map((warning) => `Warning: ${warning}`)].join("\n");
    });
  }
}
