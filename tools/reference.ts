// The reference pages, written from the operations.

import { flagsOf, positionalsOf } from "../scripts/catalogue.ts";
import { ROUTES } from "../server/api/endpoints.ts";
import { InputReader, type JsonSchema } from "../server/operations/input.ts";
import {
  type Catalogue,
  COMMAND_GROUPS,
  type CommandDescription,
  type ParameterDescription,
} from "../server/protocol/catalogue.ts";
import { type ReplySchemas, TYPE_PREFIX } from "./reply-schemas.ts";

const GENERATED = "`npm run generate` writes this page from `server/operations/`.";

export function commandsPage({ commands }: Catalogue): string {
  const groups = Object.entries(COMMAND_GROUPS).flatMap(([group, heading]) => {
    const sections = commands.filter((command) => command.group === group).flatMap(commandSection);
    return sections.length > 0 ? [`## ${heading.replace(/:$/, "")}`, ...sections] : [];
  });
  return page([
    "# Commands",
    `${GENERATED} Every command here also takes \`--json\` and \`--url\`.\n[The daemon's page](../daemon.md#commands) has what they share, and names the commands that manage it.`,
    ...groups,
  ]);
}

function commandSection(command: CommandDescription): string[] {
  const { name, usage, summary } = command;
  const rowOf = (term: string, { description, default: usual, enum: choices }: ParameterDescription): string[] => [
    term,
    usual === undefined || usual === false || Array.isArray(usual) ? "" : code(usual),
    [description, choices?.map(code).join(", ")].filter(Boolean).join(": "),
  ];
  const rows = [
    ...positionalsOf(command).map(({ parameter }) => rowOf(code(parameter.name), parameter)),
    ...flagsOf(command).map(({ parameter, names: [listed = "", ...older] }) =>
      parameter.default === true
        ? rowOf(code(listed.replace("--", "--no-")), {
            ...parameter,
            description: `leave out ${parameter.description}`,
            default: false,
          })
        : rowOf(withAliases(listed, older), parameter),
    ),
  ];
  return [
    `### ${name}`,
    `${code(["brain", name, usage].join(" ").trim())}: ${summary}.`,
    table(["Argument", "Default", "Meaning"], rows),
  ];
}

export function routesPage({ routes, types }: ReplySchemas): string {
  const sections = ROUTES.flatMap((route) => {
    const reader = new InputReader(route);
    const listed = reader.parameters.filter(({ name }) => name !== "project_id" && name !== "format");
    const aliases = Object.fromEntries(listed.map(({ name, aliases = [] }) => [name, aliases]));
    const title = `${route.method} ${route.path}`;
    return [
      `### ${title}`,
      `${route.summary.replace(/^./, (letter) => letter.toUpperCase())}. The reply is ${typeOf(routes[title] ?? {})}.`,
      fieldTable("Parameter", reader.jsonSchema(listed.map(({ key }) => key)), aliases),
    ];
  });
  const named = Object.entries(types).sort(([a], [b]) => (a < b ? -1 : 1));
  return page([
    "# Routes",
    `${GENERATED} \`GET /openapi.json\` serves the same.\n[MCP and HTTP](../protocols.md) explains projects, sessions, \`format\` and errors.`,
    "## Requests",
    ...sections,
    "## Types",
    ...named.flatMap(([name, schema]) => [`### ${name}`, fieldTable("Field", schema)]),
  ]);
}

export function toolsPage({ tools }: Catalogue): string {
  const sections = tools.flatMap(({ listing, inPlugin }) => {
    const { name, description, _meta } = listing;
    const [input, output]: JsonSchema[] = JSON.parse(JSON.stringify([listing.inputSchema, listing.outputSchema]));
    const first = tools.find((tool) => JSON.stringify(tool.listing.outputSchema) === JSON.stringify(output))?.listing
      .name;
    const reply =
      output && (first === name ? fieldTable("Reply field", output) : `The reply is as for [${first}](#${first}).`);
    return [
      `## ${name}`,
      `${description} The plugin ${_meta ? "always loads" : inPlugin ? "lists" : "does not list"} it.`,
      fieldTable("Argument", input ?? {}),
      reply ?? "The reply is text.",
    ];
  });
  return page([
    "# MCP tools",
    `${GENERATED} A tool that answers in text also takes the other parameters of [its command](commands.md),\nwith \`_\` for \`-\`; any other argument is refused. [MCP](../protocols.md#mcp) has the transports and the error codes.`,
    ...sections,
  ]);
}

function fieldTable(
  title: string,
  { properties = {}, required = [] }: JsonSchema,
  aliases: Record<string, string[]> = {},
): string {
  const rows = Object.entries(properties).flatMap(([name, field]) => {
    if (typeof field !== "object") return [];
    const fallback = field.default === undefined ? "optional" : `default ${code(field.default)}`;
    const presence = required.includes(name) ? "required" : fallback;
    return [[withAliases(name, aliases[name] ?? []), typeOf(field), presence, field.description ?? ""]];
  });
  return table([title, "Type", "Presence", "Meaning"], rows);
}

function typeOf(schema: JsonSchema): string {
  const { anyOf, items, properties, pattern, format, type = "any JSON", $ref } = schema;
  const name = $ref?.replace(TYPE_PREFIX, "");
  if (name) return `[${name}](#${name.toLowerCase()})`;
  if (anyOf) return anyOf.map(typeOf).join(" or ");
  if (schema.enum) return schema.enum.map(code).join(", ");
  if (properties) return code(`{${Object.keys(properties).join(", ")}}`);
  const isList = typeof items === "object" && !Array.isArray(items);
  return [
    isList ? `list of (${typeOf(items)})` : (format ?? [type].flat().join(" or ")),
    rangeOf(schema.minimum, schema.maximum, ""),
    rangeOf(schema.minLength, schema.maxLength, " characters"),
    rangeOf(schema.minItems, schema.maxItems, " items"),
    pattern && `matching ${code(pattern)}`,
  ]
    .filter(Boolean)
    .join(", ");
}

function rangeOf(min: number | undefined, max: number | undefined, unit: string): string {
  if (max === undefined) return min === undefined ? "" : `from ${min}${unit}`;
  return min === undefined ? `up to ${max}${unit}` : `${min}–${max}${unit}`;
}

function withAliases(name: string, aliases: string[]): string {
  return code(name) + (aliases.length > 0 ? ` (or ${aliases.map(code).join(", ")})` : "");
}

function code(value: unknown): string {
  return `\`${Array.isArray(value) ? JSON.stringify(value) : value}\``;
}

function table(titles: string[], rows: string[][]): string {
  const lineOf = (cells: string[]): string =>
    `| ${cells.map((cell) => cell.replace(/\s*\n\s*/g, " ").replaceAll("|", "\\|")).join(" | ")} |`;
  return rows.length > 0 ? [titles, titles.map(() => "---"), ...rows].map(lineOf).join("\n") : "";
}

function page(blocks: string[]): string {
  return `${blocks.filter(Boolean).join("\n\n")}\n`;
}
