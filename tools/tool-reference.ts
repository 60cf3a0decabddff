import { join } from "node:path";
import type { z } from "zod";
import { jsonSchemaOf, type ToolDefinition } from "../server/mcp/tool.ts";
import { AGENT_TOOLS, ALL_TOOLS } from "../server/mcp/tools.ts";
import { packageRoot } from "../server/platform/installation.ts";

type Schema = z.core.JSONSchema.BaseSchema;

export const TOOL_REFERENCE_PATH = join(packageRoot(), "docs", "tools.md");

const INTRODUCTION = `# MCP tools

\`npm run docs:tools\` writes this page from the definitions in \`server/mcp\`. An argument that is not listed is
refused. Transports and error codes are in [mcp.md](mcp.md).`;

export function toolReference(): string {
  return `${[INTRODUCTION, ...ALL_TOOLS.map(sectionOf)].join("\n\n")}\n`;
}

function sectionOf(tool: ToolDefinition): string {
  const inPlugin = tool.alwaysLoad ? "always loads" : AGENT_TOOLS.includes(tool) ? "lists" : "does not list";
  return [
    `## ${tool.name}`,
    `${tool.description} The plugin ${inPlugin} it.`,
    tableOf("Argument", jsonSchemaOf(tool.input)),
    replyOf(tool),
  ].join("\n\n");
}

function replyOf(tool: ToolDefinition): string {
  if (!tool.output) return "The reply is text.";
  const first = ALL_TOOLS.find(({ output }) => output === tool.output) ?? tool;
  if (first !== tool) return `The reply is as for [${first.name}](#${first.name}).`;
  return tableOf("Reply field", jsonSchemaOf(tool.output));
}

function tableOf(title: string, { properties = {}, required = [] }: Schema): string {
  const rows = Object.entries(properties).flatMap(([name, field]) => {
    if (typeof field !== "object") return [];
    const fallback = field.default === undefined ? "optional" : `default \`${field.default}\``;
    const presence = required.includes(name) ? "required" : fallback;
    return `| \`${name}\` | ${typeOf(field)} | ${presence} | ${field.description ?? ""} |`;
  });
  return [`| ${title} | Type | Presence | Meaning |`, "|---|---|---|---|", ...rows].join("\n");
}

function typeOf(schema: Schema): string {
  const { anyOf, items, properties, pattern, format, type } = schema;
  if (anyOf) return anyOf.map(typeOf).join(" or ");
  if (schema.enum) return schema.enum.map((value) => `\`${value}\``).join(", ");
  if (properties) return `\`{${Object.keys(properties).join(", ")}}\``;
  const isList = typeof items === "object" && !Array.isArray(items);
  return [
    isList ? `list of (${typeOf(items)})` : (format ?? [type].flat().join(" or ")),
    rangeOf(schema.minimum, schema.maximum, ""),
    rangeOf(schema.minLength, schema.maxLength, " characters"),
    rangeOf(schema.minItems, schema.maxItems, " items"),
    pattern && `matching \`${pattern}\``,
  ]
    .filter(Boolean)
    .join(", ");
}

function rangeOf(min: number | undefined, max: number | undefined, unit: string): string {
  if (max === undefined) return min === undefined ? "" : `from ${min}${unit}`;
  return min === undefined ? `up to ${max}${unit}` : `${min}–${max}${unit}`;
}
