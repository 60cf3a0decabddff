// Each route's reply as a JSON schema, derived from the type that its code returns.

import { join } from "node:path";
import ts from "typescript";
import { ENDPOINTS } from "../server/api/endpoints.ts";
import type { JsonSchema } from "../server/operations/input.ts";
import { packageRoot } from "../server/platform/installation.ts";

export interface ReplySchemas {
  routes: Record<string, JsonSchema>;
  types: Record<string, JsonSchema>;
}

export const TYPE_PREFIX = "#/components/schemas/";

export function replySchemas(): ReplySchemas {
  const path = join(packageRoot(), "server", "api", "endpoints.ts");
  const { config } = ts.readConfigFile(join(packageRoot(), "tsconfig.json"), ts.sys.readFile);
  const program = ts.createProgram([path], ts.parseJsonConfigFileContent(config, ts.sys, packageRoot()).options);
  const checker = program.getTypeChecker();
  const source = program.getSourceFile(path);
  const list = source && checker.getSymbolAtLocation(source)?.exports?.get(ts.escapeLeadingUnderscores("ENDPOINTS"));
  if (!list) throw new Error(`${path} does not export ENDPOINTS`);

  const writer = new SchemaWriter(checker);
  const routes = ENDPOINTS.flatMap(({ route }, position): [string, JsonSchema][] => {
    const endpoint = checker.getTypeOfSymbol(list).getProperty(String(position));
    const type = endpoint && checker.getTypeOfSymbol(endpoint);
    // Both `Operation` and `ServerRoute` take the parameters first, and then the reply.
    const reply = type && writer.argumentsOf(type)[1];
    if (!reply) throw new Error(`The type of endpoint ${position} is unknown. Keep each list of them \`as const\`.`);
    return route ? [[route, writer.schemaOf(reply)]] : [];
  });
  return { routes: Object.fromEntries(routes), types: writer.named };
}

class SchemaWriter {
  readonly named: Record<string, JsonSchema> = {};

  constructor(private readonly checker: ts.TypeChecker) {}

  argumentsOf(type: ts.Type): readonly ts.Type[] {
    return isReference(type) ? this.checker.getTypeArguments(type) : [];
  }

  schemaOf(type: ts.Type): JsonSchema {
    if (type.flags & (ts.TypeFlags.Unknown | ts.TypeFlags.Any)) return {};
    if (type.flags & ts.TypeFlags.Null) return { type: "null" };
    if (type.flags & ts.TypeFlags.BooleanLike) return { type: "boolean" };
    if (type.flags & ts.TypeFlags.NumberLike) return { type: "number" };
    if (type.isStringLiteral()) return { type: "string", enum: [type.value] };
    if (type.flags & ts.TypeFlags.StringLike) return { type: "string" };
    if (type.isUnion()) return this.unionOf(type.types.filter(({ flags }) => !(flags & ts.TypeFlags.Undefined)));
    if (this.checker.isArrayLikeType(type)) return { type: "array", items: this.unionOf(this.argumentsOf(type)) };
    const isWhole = (part: ts.Type): boolean => part.getProperties().length === type.getProperties().length;
    const whole = type.isIntersection() && type.types.find(isWhole);
    if (whole) return this.schemaOf(whole);
    if (!type.isClassOrInterface()) return this.objectOf(type);
    const { name } = type.symbol;
    if (!(name in this.named)) {
      // Taken first, since a type may hold itself.
      this.named[name] = {};
      this.named[name] = this.objectOf(type);
    }
    return { $ref: TYPE_PREFIX + name };
  }

  private unionOf(types: readonly ts.Type[]): JsonSchema {
    const words = types.flatMap((type) => (type.isStringLiteral() ? type.value : [])).sort();
    const others = types.filter((type) => !type.isStringLiteral()).map((type) => this.schemaOf(type));
    const distinct = [...new Map(others.map((schema) => [JSON.stringify(schema), schema])).values()];
    const anyOf: JsonSchema[] = words.length > 0 ? [{ type: "string", enum: words }, ...distinct] : distinct;
    return anyOf.length > 1 ? { anyOf } : (anyOf[0] ?? {});
  }

  private objectOf(type: ts.Type): JsonSchema {
    const values = type.getStringIndexType();
    if (values) return { type: "object", additionalProperties: this.schemaOf(values) };
    const fields = type
      .getProperties()
      .filter((field) => !(this.checker.getTypeOfSymbol(field).flags & ts.TypeFlags.Undefined))
      .filter((field) => !field.getJsDocTags().some(({ name }) => name === "internal"));
    const properties = fields.map((field) => {
      const description = ts.displayPartsToString(field.getDocumentationComment(this.checker));
      return [
        field.name,
        { ...this.schemaOf(this.checker.getTypeOfSymbol(field)), ...(description && { description }) },
      ];
    });
    const required = fields.filter(({ flags }) => !(flags & ts.SymbolFlags.Optional)).map(({ name }) => name);
    return { type: "object", properties: Object.fromEntries(properties), required };
  }
}

function isReference(type: ts.Type): type is ts.TypeReference {
  return "target" in type;
}
