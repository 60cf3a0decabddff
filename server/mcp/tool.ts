import { z } from "zod";

/** A tool as clients see it. Its handler is in server/api/mcp. */
export interface ToolDefinition<Input = unknown> {
  name: string;
  description: string;
  input: z.ZodType<Input>;
  /** The shape of a JSON reply. A tool without one answers in text for a model. */
  output?: z.ZodType;
  /** `repeatable` changes something, but is safe to send again if the daemon died before it answered. */
  effect: "reads" | "repeatable" | "adds";
  /** Has Claude Code show the model the whole definition from the start, rather than the name alone. */
  alwaysLoad?: true;
}

/** Infers `Input` from the schema. */
export function defineTool<Input>(tool: ToolDefinition<Input>): ToolDefinition<Input> {
  return tool;
}

/** A field with a default is optional. The dialect is left unnamed, since older clients refuse the one that MCP assumes. */
export function jsonSchemaOf(schema: z.ZodType): z.core.JSONSchema.BaseSchema {
  const { $schema: _, ...rest } = z.toJSONSchema(schema, { io: "input", override: dropNoise });
  return rest;
}

/** What would cost a model tokens and tell it nothing. */
function dropNoise({ jsonSchema }: { jsonSchema: z.core.JSONSchema.BaseSchema }): void {
  if (jsonSchema.format) delete jsonSchema.pattern;
  if (jsonSchema.maximum === Number.MAX_SAFE_INTEGER) delete jsonSchema.maximum;
  if (jsonSchema.minimum === Number.MIN_SAFE_INTEGER) delete jsonSchema.minimum;
}
