import type { ImportFact, SymbolFact } from "../syntax/facts.ts";
import { type Expression, isNothing, type Type } from "../syntax/trees.ts";
import type { Ecosystem } from "./ecosystem.ts";

/** Names of which each is a member of the one before: `z.string().min` is `z`, `string`, `RESULT`, `min`. */
export type NamePath = string[];

/** What a function returns, or a value of a type. */
export const RESULT = "()";

/** It starts with a module to open. */
export function importPath({ partsOf }: Ecosystem, { module, name }: ImportFact): NamePath {
  return [...(partsOf?.(module) ?? [module]), ...(name === null || name === "*" ? [] : [name])];
}

export function boundName({ nameOf }: Ecosystem, { module, name, alias }: ImportFact): string | undefined {
  return alias ?? (name === null ? nameOf?.(module) : undefined);
}

export function expressionPath(expression: Expression | undefined): NamePath | undefined {
  if (typeof expression === "string") return [expression];
  if (expression?.is === "member") return expressionPath(expression.of)?.concat(expression.name);
  if (expression?.is === "result") return expressionPath(expression.of)?.concat(RESULT);
  return expression?.is === "typed" ? valuePath(expression.type) : undefined;
}

/** That of a value of the type. */
export function valuePath(type: Type | undefined): NamePath | undefined {
  if (typeof type === "string") return [type, RESULT];
  if (type?.is === "named") return [...type.path, RESULT];
  if (type?.is === "typeof") return expressionPath(type.value);
  const options = type?.is === "union" ? type.options.filter((option) => !isNothing(option)) : [];
  return options.length === 1 ? valuePath(options[0]) : undefined;
}

/** What a variable holds or a function returns, if that is declared or has one source. */
export function heldPath({ declared, values = [] }: SymbolFact): NamePath | undefined {
  return declared ? valuePath(declared) : expressionPath(values.length === 1 ? values[0]?.expression : undefined);
}
