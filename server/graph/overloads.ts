import { type Expression, isCallableKind, type ReferenceFact } from "../languages/facts.ts";
import type { Location, Resolution, Resolver } from "./resolution.ts";
import type { Definition, SourceFile } from "./sources.ts";
import { ARRAY } from "./type-syntax.ts";

const VARIADIC = /\.\.\.|\b(?:params|vararg)\s|\*\s*[,)]/;
const DEFAULT_VALUE = /[^=!<>]=[^=>]|\\\\/g;
const SPELLINGS: Record<string, string> = {
  String: "string",
  Int: "int",
  Long: "long",
  Double: "double",
  Char: "char",
  Bool: "bool",
  boolean: "bool",
};

/** Whether a function can be given as many arguments as a call has. */
export function takes(candidate: Definition, reference: ReferenceFact): boolean {
  const { symbol, file } = candidate;
  const count = argumentsOf(reference, file)?.length;
  if (count === undefined || !symbol.parameters || !isCallableKind(symbol.kind)) return true;
  const { length } = symbol.parameters;
  const isVariadic = VARIADIC.test(symbol.signature);
  const required = length - (symbol.signature.match(DEFAULT_VALUE)?.length ?? 0) - (isVariadic ? 1 : 0);
  const fits = (given: number): boolean => given >= required && (isVariadic || given <= length);
  return fits(count) || (Boolean(file.rules.takesReceiver?.(symbol)) && fits(count + 1));
}

/**
 * The overloads that a call may mean. `skipped` parameters are not among its arguments.
 * Conversions are not modelled: one overload beats the others only by fitting exactly wherever they differ.
 */
export function bestOverloads(
  candidates: Definition[],
  reference: ReferenceFact,
  location: Location,
  resolver: Resolver,
  skipped = 0,
): Definition[] {
  const given = argumentsOf(reference, location.file);
  if (!given || candidates.length < 2) return candidates;
  const shapes = new Set(candidates.filter((candidate) => takes(candidate, reference)).map(overloadKey));
  // A default value may be written on the prototype alone. If nothing fits, parameters were miscounted.
  const fitting = shapes.size > 0 ? candidates.filter((candidate) => shapes.has(overloadKey(candidate))) : candidates;
  if (shapes.size < 2) return fitting;

  const typeAt = ({ symbol }: Definition, position: number): string =>
    symbol.parameters?.[position + skipped]?.type ?? "";
  const isExact = (candidate: Definition): boolean =>
    given.every((argument, position) => {
      const type = typeAt(candidate, position);
      if (fitting.every((other) => typeAt(other, position) === type)) return true;
      const wanted = keyOf(resolver.typed(type, { file: candidate.file, at: candidate.symbol.end - 1 }));
      return wanted !== "" && wanted === keyOf(resolver.values(resolver.evaluate(argument, location)));
    });
  const exact = fitting.filter(isExact);
  const whole = exact.filter(
    ({ symbol }) => symbol.parameters?.length === given.length + skipped && !VARIADIC.test(symbol.signature),
  );
  return [whole, exact].find(({ length }) => length > 0) ?? fitting;
}

/** `new Cart { Items = 1 }` has no list, and so no arguments. */
function argumentsOf(reference: ReferenceFact, { rules }: SourceFile): Expression[] | null {
  return reference.arguments ?? (reference.kind === "new" && rules.overloads ? [] : null);
}

/** Equal for two declarations of one overload. */
export function overloadKey({ symbol, file }: Definition): string {
  if (!file.rules.overloads || !isCallableKind(symbol.kind)) return "";
  return `(${symbol.parameters?.map(({ type }) => type?.replace(/\b\w+::|\s/g, ""))})`;
}

/** Names a type, or is empty if it is unknown. */
function keyOf([resolution]: Resolution[]): string {
  if (resolution?.is === "instance") return resolution.type.symbol.name;
  if (resolution?.is !== "external" || resolution.isAssumed) return "";
  if (resolution.name !== ARRAY)
    return Object.hasOwn(SPELLINGS, resolution.name) ? (SPELLINGS[resolution.name] ?? "") : resolution.name;
  const element = keyOf(resolution.typeArguments[0] ?? []);
  return element && element + ARRAY;
}
