import { bareName } from "../languages/names.ts";
import type { Evaluator } from "./evaluator.ts";
import type { Meaning } from "./meaning.ts";
import type { Definition, SourceFile } from "./source-file.ts";

/** The functions of a name that are added from outside to the first of these types that has any. */
export function extensionsOf(types: Meaning[], name: string, from: SourceFile, evaluator: Evaluator): Definition[] {
  const { sources } = evaluator;
  for (const type of from.rules.visibility === "folder" ? [] : types) {
    const typeName = type.is === "instance" ? type.type.symbol.name : type.is === "external" && type.name;
    if (!typeName) continue;
    const files = from.rules.takesReceiver
      ? sources.having("defines", name, from)
      : sources.having("member", `${typeName}.${name}`, from);
    // A library's bases are unknown, but `DbConnection` will implement `IDbConnection`.
    const added = files
      .flatMap((file) => file.named(name))
      .filter((one) => [typeName, `I${typeName}`].includes(extendedBy(one, evaluator) ?? ""));
    if (added.length > 0) return added;
  }
  return [];
}

/** The name of the type that a function extends, unless it is one of that type's members. */
export function extendedBy(definition: Definition, { members }: Evaluator): string | undefined {
  const { symbol, file } = definition;
  if (file.rules.takesReceiver?.(symbol)) return bareName(symbol.parameters?.[0]?.type ?? "");
  return symbol.parent && members.ownersOf(definition).length === 0 ? symbol.parent : undefined;
}
