import { z } from "zod";
import { BrainError } from "../platform/errors.ts";
import { isJsonObject } from "../platform/json.ts";
import type { ParameterDescription, ParameterTraits } from "../protocol/catalogue.ts";
import { splitAtCommas } from "../text/comma-list.ts";
import type { Endpoint } from "./operation.ts";

declare module "zod" {
  interface GlobalMeta extends ParameterTraits {}
}

export type JsonSchema = z.core.JSONSchema.BaseSchema;

const MAX_VIOLATIONS = 20;
const TRAITS = ["aliases", "flag", "commas", "several", "stdin", "local"] satisfies (keyof ParameterTraits)[];

const describedSchema = z.object({
  description: z.string().default(""),
  type: z.enum(["string", "integer", "number", "boolean", "array"]).optional(),
  default: z.unknown().optional(),
  minimum: z.number().optional(),
  maximum: z.number().optional(),
  enum: z.array(z.string()).optional(),
  aliases: z.array(z.string()).optional(),
  flag: z.string().optional(),
  commas: z.literal(true).optional(),
  several: z.literal(true).optional(),
  stdin: z.literal(true).optional(),
  local: z.enum(["path", "file", "name", "revision"]).optional(),
});

interface Violation {
  type: string;
  path: (string | number)[];
  message: string;
}

/** Input that does not fit its parameters. */
export class InvalidInput extends BrainError {
  constructor(readonly violations: Violation[]) {
    super(
      "invalid",
      violations.map(({ path, message }) => (path.length > 0 ? `${path.join(".")}: ${message}` : message)).join("; "),
    );
  }

  /** For a rule that spans several parameters. */
  static because(message: string): InvalidInput {
    return new InvalidInput([{ type: "custom", path: [], message }]);
  }
}

/** Reads an endpoint's input as any door delivers it, and describes it for help and schemas. */
export class InputReader {
  readonly parameters: (ParameterDescription & { key: string })[];
  private readonly schema: z.ZodObject;

  constructor(private readonly endpoint: Endpoint) {
    this.schema = z.object(endpoint.input);
    const { properties = {}, required = [] } = z.toJSONSchema(this.schema, { io: "input", override: dropNoise });
    this.parameters = Object.keys(endpoint.input).map((key) => {
      const described = describedSchema.parse(properties[key]);
      const names = [key, ...(described.aliases ?? [])];
      const name = names.find((each) => endpoint.listsAliases?.includes(each)) ?? key;
      const aliases = names.filter((each) => each !== name);
      return { ...described, key, name, aliases, required: required.includes(key) };
    });
  }

  /** Of the parameters that have these keys, or of all. */
  jsonSchema(keys?: string[]): JsonSchema {
    const listed = this.parameters.filter(({ key }) => keys?.includes(key) ?? true);
    const { properties = {} } = jsonSchemaOf(this.schema);
    const required = listed.filter((parameter) => parameter.required).map(({ name }) => name);
    return {
      type: "object",
      properties: Object.fromEntries(listed.map(({ key, name }) => [name, properties[key] ?? true])),
      ...(required.length > 0 && { required }),
    };
  }

  /** A parameter may come by any of its names, and as text whatever its type. `null` counts as left out. */
  read(given: unknown, { strict = this.endpoint.strict } = {}): Record<string, unknown> {
    if (!isJsonObject(given)) throw InvalidInput.because("Give a JSON object");
    const values: Record<string, unknown> = {};
    const spellings = new Map<PropertyKey | undefined, string>();
    const known = new Set<string>();
    for (const parameter of this.parameters) {
      const { key, name, aliases = [], type } = parameter;
      const isGiven = (spelling: string): boolean =>
        given[spelling] !== undefined && (given[spelling] !== null || type === undefined);
      const spelling = [name, ...aliases].find(isGiven);
      if (spelling) values[key] = fromText(given[spelling], parameter);
      spellings.set(key, spelling ?? name);
      for (const each of [name, ...aliases]) known.add(each);
    }
    const result = this.schema.safeParse(values, { error: explainIssue });
    const unknown = strict ? Object.keys(given).filter((name) => !known.has(name)) : [];
    if (result.success && unknown.length === 0) return result.data;

    const names = this.parameters.map(({ name }) => name).join(", ");
    const violations = [
      ...unknown.map((name) => ({ type: "unrecognized_keys", path: [name], message: `Unknown. Give only ${names}` })),
      ...(result.error?.issues ?? []).map(({ code, path: [key, ...steps], message }) => ({
        type: code,
        path: [spellings.get(key) ?? "", ...steps.filter((step) => typeof step !== "symbol")],
        message,
      })),
    ];
    throw new InvalidInput(violations.slice(0, MAX_VIOLATIONS));
  }
}

/** Describing an endpoint takes milliseconds, and a daemon uses few of them. */
export function lazyReader(endpoint: Endpoint): () => InputReader {
  let reader: InputReader | undefined;
  return () => {
    reader ??= new InputReader(endpoint);
    return reader;
  };
}

/** A field with a default is optional. The dialect is left unnamed, since older clients refuse the one that MCP assumes. */
export function jsonSchemaOf(schema: z.ZodType): JsonSchema {
  const { $schema: _, ...rest } = z.toJSONSchema(schema, {
    io: "input",
    override(context) {
      dropNoise(context);
      for (const trait of TRAITS) delete context.jsonSchema[trait];
    },
  });
  return rest;
}

/** What would cost a model tokens and tell it nothing. */
function dropNoise({ jsonSchema }: { jsonSchema: JsonSchema }): void {
  if (jsonSchema.format) delete jsonSchema.pattern;
  if (jsonSchema.maximum === Number.MAX_SAFE_INTEGER) delete jsonSchema.maximum;
  if (jsonSchema.minimum === Number.MIN_SAFE_INTEGER) delete jsonSchema.minimum;
}

/** Text that is not of the parameter's type stays as it is, for the schema to refuse. */
function fromText(value: unknown, { type, commas, several }: ParameterDescription): unknown {
  if (several && Array.isArray(value) && value.every((each) => typeof each === "string")) return value.join(", ");
  if (typeof value !== "string") return value;
  if (type === "array") return commas ? splitAtCommas(value) : [value];
  if (type === "boolean") return z.stringbool().safeParse(value).data ?? value;
  const isNumber = (type === "integer" || type === "number") && value.trim() !== "" && Number.isFinite(Number(value));
  return isNumber ? Number(value) : value;
}

/** Undefined leaves it to the schema library's own words. */
function explainIssue(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.input === undefined) return "It is required";
  if (issue.code === "invalid_value") return `Give one of ${issue.values.join(", ")}`;
  if (issue.code === "too_big" && typeof issue.input === "string") {
    return `Too long: it has ${issue.input.length} characters, and may have at most ${issue.maximum}. Shorten it`;
  }
  if (issue.code === "too_small" && issue.input === "") return "It is empty";
  return undefined;
}
