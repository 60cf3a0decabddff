import { type Expression, isCallableKind, type ReferenceFact, type SymbolFact } from "../../syntax/facts.ts";
import type { Location, Resolution, Resolver } from "../resolution.ts";
import type { Definition, SourceFile } from "../sources.ts";
import { ARRAY } from "./type-syntax.ts";
import { FROM_TEXT } from "./types.ts";

const VARIADIC = /\.\.\.|\b(?:params|vararg)\s|\*\s*[,)]/;
const DEFAULT_VALUE = /[^=!<>]=[^=>]|\\\\/g;
/** The primitive types, each with its other spellings and its boxes. Numbers come in the order in which they widen. */
const PRIMITIVES = [
  "byte Byte",
  "short Short",
  "char Char Character",
  "int Int Integer",
  "long Long",
  "float Float",
  "double Double",
  "bool Bool boolean Boolean",
  "string String",
].map((spellings) => spellings.split(" "));
const BOX_BASES = new Set(["Number", "Comparable", "Serializable", "IComparable", "ValueType"]);
const [LAST_NUMBER, TEXT] = [6, 8];

/** What it costs to pass a value to a parameter, in the order in which compilers prefer the ways. */
const COST = { same: 0, widened: 1, subtype: 2, boxed: 3, anyType: 4, spread: 5, converted: 20, impossible: 100 };

/** What is asked of the type hierarchy. */
interface Ancestry {
  ancestors(type: Definition): Resolution[];
  mayStandFor(type: Definition, declared: Resolution): boolean;
}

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
 * One overload beats another if an argument cannot fit that one, or if it is known to fit as well wherever they differ.
 */
export function bestOverloads(
  candidates: Definition[],
  reference: ReferenceFact,
  location: Location,
  { evaluator, hierarchy }: { evaluator: Resolver; hierarchy: Ancestry },
  skipped = 0,
): Definition[] {
  const given = argumentsOf(reference, location.file);
  if (!given || candidates.length < 2) return candidates;
  const shapes = new Set(candidates.filter((candidate) => takes(candidate, reference)).map(overloadKey));
  // A default value may be written on the prototype alone. If nothing fits, parameters were miscounted.
  const fitting = shapes.size > 0 ? candidates.filter((candidate) => shapes.has(overloadKey(candidate))) : candidates;
  if (shapes.size < 2) return fitting;

  const values = given.map((argument) =>
    argument === "null" ? null : evaluator.values(evaluator.evaluate(argument, location))[0],
  );
  const rated = fitting.map((candidate) => {
    const { symbol, file } = candidate;
    const parameters = symbol.parameters?.slice(skipped) ?? [];
    const isVariadic = VARIADIC.test(symbol.signature);
    const types = values.map((_, position) => parameters[Math.min(position, parameters.length - 1)]?.type ?? "");
    const costs = values.map((value, position) => {
      const [wanted] = evaluator.typed(types[position] ?? "", { file, at: symbol.end - 1 });
      const whole = costOf(value, wanted, hierarchy);
      if (!isVariadic || position < parameters.length - 1) return whole;
      const isArray = value?.is === "external" && value.name === ARRAY && values.length === parameters.length;
      const each = costOf(
        value,
        wanted?.is === "external" && wanted.name === ARRAY ? wanted.typeArguments[0]?.[0] : wanted,
        hierarchy,
      );
      return isArray ? whole : each === undefined ? each : each + COST.spread;
    });
    return { candidate, types, costs, isWhole: !isVariadic && parameters.length === given.length };
  });
  const possible = rated.filter(({ costs }) => costs.every((cost) => cost === undefined || cost < COST.impossible));
  const beats = (one: (typeof rated)[number], other: (typeof rated)[number]): boolean => {
    const gains = one.costs.map((cost, position) => {
      const rival = other.costs[position];
      // Nothing fits better than the same type.
      if (one.types[position] === other.types[position] && cost === rival) return 0;
      return cost === COST.same && rival === undefined ? 1 : (rival ?? Number.NaN) - (cost ?? Number.NaN);
    });
    return gains.every((gain) => gain >= 0) && (gains.some((gain) => gain > 0) || (one.isWhole && !other.isWhole));
  };
  const best = possible.filter((one) => !possible.some((other) => beats(other, one)));
  return best.length > 0 ? best.map(({ candidate }) => candidate) : fitting;
}

/** Undefined if it cannot be told. No `wanted` is a type parameter, or a type like `Object`. */
function costOf(
  value: Resolution | null | undefined,
  wanted: Resolution | undefined,
  hierarchy: Ancestry,
): number | undefined {
  const [from, to] = [primitiveOf(value), primitiveOf(wanted)];
  if (value === null) return isUnboxed(wanted) ? COST.impossible : undefined;
  if (
    !value ||
    (value.is !== "instance" &&
      (value.is !== "external" || value.isAssumed || value.name === "" || value.name === FROM_TEXT))
  )
    return undefined;
  if (!wanted) return COST.anyType;
  if (value.is === "instance") {
    if (wanted.is === "instance" && wanted.type === value.type) return COST.same;
    if (hierarchy.mayStandFor(value.type, wanted)) return COST.subtype;
    // An alias, or a type with a base in a library, may be more than is known.
    const isOpen =
      wanted.is === "external" &&
      to < 0 &&
      wanted.name !== ARRAY &&
      hierarchy.ancestors(value.type).some(({ is }) => is === "external");
    return isOpen || value.type.symbol.kind === "type" ? undefined : COST.converted;
  }
  if (wanted.is !== "external")
    return wanted.is === "instance" && wanted.type.symbol.kind !== "type" ? COST.converted : undefined;
  if (value.name === ARRAY && wanted.name === ARRAY) {
    const [element, wantedElement] = [value.typeArguments[0]?.[0], wanted.typeArguments[0]?.[0]];
    const isPrimitive = isUnboxed(element) || isUnboxed(wantedElement);
    const cost = !element ? (wantedElement ? COST.impossible : COST.same) : costOf(element, wantedElement, hierarchy);
    return isPrimitive && cost !== COST.same ? COST.impossible : cost;
  }
  if (value.name === wanted.name || (from === TEXT && to === TEXT)) return COST.same;
  if (value.name === ARRAY || wanted.name === ARRAY)
    return from >= 0 || to >= 0 || wanted.name === ARRAY ? COST.impossible : undefined;
  if (from === TEXT && wanted.name === "CharSequence") return COST.subtype;
  if (from < 0 || to < 0)
    return to >= 0 || (isUnboxed(value) && !BOX_BASES.has(wanted.name)) ? COST.converted : undefined;
  if (from === to) return value.name === "bool" && wanted.name === "boolean" ? COST.same : COST.boxed;
  if (from > LAST_NUMBER || to > LAST_NUMBER) return COST.converted;
  return from < to && isUnboxed(wanted) ? COST.widened + (to - from) / PRIMITIVES.length : COST.converted;
}

function isUnboxed(type: Resolution | undefined): boolean {
  return type?.is === "external" && primitiveOf(type) >= 0 && /^(?!string)[a-z]/.test(type.name);
}

/** Its position among `PRIMITIVES`, or -1. */
function primitiveOf(type: Resolution | null | undefined): number {
  return type?.is === "external" ? PRIMITIVES.findIndex((spellings) => spellings.includes(type.name)) : -1;
}

/** `new Cart { Items = 1 }` has no list, and so no arguments. */
function argumentsOf(reference: ReferenceFact, { rules }: SourceFile): Expression[] | null {
  return reference.arguments ?? (reference.kind === "new" && rules.overloads ? [] : null);
}

/** Whether a method has the parameters of its base's, for whose type parameters any type may stand. */
export function hasParametersOf({ parameters: own }: SymbolFact, { parameters: base }: SymbolFact): boolean {
  const outline = (type: string | null | undefined): string =>
    (type ?? "").replace(/<.*>|\b\w+(?:::|\.(?=\w))|[\s?]/g, "").replace("...", "[]");
  return (
    own?.length === base?.length &&
    (base ?? []).every(
      ({ type }, position) =>
        /^(?:const)?(?:[A-Z]\d?|T[A-Z]\w*)\W*$/.test(outline(type)) || outline(type) === outline(own?.[position]?.type),
    )
  );
}

/** Equal for two declarations of one overload. */
export function overloadKey({ symbol, file }: Definition): string {
  if (!file.rules.overloads || !isCallableKind(symbol.kind)) return "";
  return `(${symbol.parameters?.map(({ type }) => type?.replace(/\b\w+::|\s/g, ""))})`;
}
