import type { Library, Primitive } from "../../languages/library.ts";
import { type Arguments, isCallableKind, type ReferenceFact, type SymbolFact, takesCount } from "../../syntax/facts.ts";
import { type Expression, isNothing, nameOf, type Type } from "../../syntax/trees.ts";
import { type Definition, isMarked, type SourceFile } from "../files/source-files.ts";
import {
  ARRAY,
  type External,
  external,
  type Location,
  PLAIN_DATA,
  type Resolution,
  type Resolver,
} from "../resolution.ts";
import { TYPE_PARAMETER } from "./library-types.ts";

/** In the order in which they widen. */
const NUMBERS: Primitive[] = ["byte", "short", "char", "int", "long", "float", "double"];

/** What it costs to pass a value to a parameter, in the order in which compilers prefer the ways. */
const COST = { same: 0, widened: 1, subtype: 2, boxed: 3, anyType: 4, spread: 5, converted: 20, impossible: 100 };

/** What is asked of the type hierarchy. */
interface Ancestry {
  ancestors(type: Definition): Resolution[];
  mayStandFor(type: Definition, declared: Resolution): boolean;
}

/** Whether a function can be given as many arguments as a call has. */
export function takes(candidate: Definition, reference: ReferenceFact): boolean {
  const count = argumentsOf(reference, candidate.file)?.count;
  if (count === undefined || !isCallableKind(candidate.symbol.kind)) return true;
  return (
    takesCount(candidate.symbol, count) || (isMarked(candidate, "extension") && takesCount(candidate.symbol, count + 1))
  );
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
  const given = argumentsOf(reference, location.file)?.values;
  if (!given || candidates.length < 2) return candidates;
  const shapes = new Set(candidates.filter((candidate) => takes(candidate, reference)).map(overloadKey));
  // A default value may be written on the prototype alone. If nothing fits, parameters were miscounted.
  const fitting = shapes.size > 0 ? candidates.filter((candidate) => shapes.has(overloadKey(candidate))) : candidates;
  if (shapes.size < 2) return fitting;

  const values = given.map((argument) => argumentValue(argument, location, evaluator));
  const rated = fitting.map((candidate) => {
    const { symbol, file } = candidate;
    const parameters = symbol.parameters?.slice(skipped) ?? [];
    const { isVariadic } = symbol;
    const filled = values.map((_, position) => parameters[Math.min(position, parameters.length - 1)]);
    const types = filled.map((parameter) => parameter?.type);
    const costs = values.map((value, position) => {
      const declared = filled[position]?.declared;
      const [wanted] = declared ? evaluator.typed(declared, { file, at: symbol.end - 1 }) : [];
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
  const from = primitiveOf(value);
  const to = primitiveOf(wanted);
  if (value === null) return isUnboxed(wanted) ? COST.impossible : undefined;
  if (!value || (value.is !== "instance" && (value.is !== "external" || value.isAssumed || value.name === PLAIN_DATA)))
    return undefined;
  if (!wanted) return COST.anyType;
  if (value.is === "instance") {
    if (wanted.is === "instance" && wanted.type === value.type) return COST.same;
    if (hierarchy.mayStandFor(value.type, wanted)) return COST.subtype;
    // An alias, or a type with a base in a library, may be more than is known.
    const isOpen =
      wanted.is === "external" &&
      !to &&
      wanted.name !== ARRAY &&
      hierarchy.ancestors(value.type).some(({ is }) => is === "external");
    return isOpen || value.type.symbol.kind === "type" ? undefined : COST.converted;
  }
  if (wanted.is !== "external")
    return wanted.is === "instance" && wanted.type.symbol.kind !== "type" ? COST.converted : undefined;
  if (value.name === ARRAY && wanted.name === ARRAY) {
    const element = value.typeArguments[0]?.[0];
    const wantedElement = wanted.typeArguments[0]?.[0];
    const isPrimitive = isUnboxed(element) || isUnboxed(wantedElement);
    const cost = !element ? (wantedElement ? COST.impossible : COST.same) : costOf(element, wantedElement, hierarchy);
    return isPrimitive && cost !== COST.same ? COST.impossible : cost;
  }
  if (value.name === wanted.name || (from === "string" && to === "string")) return COST.same;
  if (value.name === ARRAY || wanted.name === ARRAY)
    return from || to || wanted.name === ARRAY ? COST.impossible : undefined;
  if (from === "string" && wanted.library?.has("textBase", wanted.name)) return COST.subtype;
  if (!from || !to)
    return to || (isUnboxed(value) && !wanted.library?.has("boxBase", wanted.name)) ? COST.converted : undefined;
  if (from === to) return COST.boxed;
  const distance = NUMBERS.includes(from) ? NUMBERS.indexOf(to) - NUMBERS.indexOf(from) : 0;
  return distance > 0 && isUnboxed(wanted) ? COST.widened + distance / NUMBERS.length : COST.converted;
}

/** Null for a null. */
function argumentValue(argument: Expression, location: Location, evaluator: Resolver): Resolution | null | undefined {
  if (isNothing(argument)) return null;
  const kind = typeof argument === "object" && argument.is === "literal" ? argument.kind : undefined;
  return kind
    ? literalOf(kind, location.file.rules.library)
    : evaluator.values(evaluator.evaluate(argument, location))[0];
}

/** A literal has the first type that is listed for its kind. */
function literalOf(kind: Primitive, library: Library | undefined): External | undefined {
  const [name] = Object.entries(library?.traits.primitives ?? {}).find(([, own]) => own === kind) ?? [];
  return name === undefined ? undefined : external(name, [], library);
}

function isUnboxed(type: Resolution | undefined): boolean {
  return type?.is === "external" && (primitiveOf(type) ?? "string") !== "string" && /^[a-z]/.test(type.name);
}

function primitiveOf(type: Resolution | null | undefined): Primitive | undefined {
  const primitives = type?.is === "external" ? type.library?.traits.primitives : undefined;
  return type?.is === "external" && primitives && Object.hasOwn(primitives, type.name)
    ? primitives[type.name]
    : undefined;
}

/** Only where they choose among functions. `new Cart { Items = 1 }` has no list, and so no arguments. */
function argumentsOf({ arguments: given, kind }: ReferenceFact, { rules }: SourceFile): Arguments | null {
  if (!rules.overloads) return null;
  return given ?? (kind === "new" ? { count: 0, values: [] } : null);
}

/** Whether a method has the parameters of its base's, for whose type parameters any type may stand. */
export function hasParametersOf({ parameters: own }: SymbolFact, { parameters: base }: SymbolFact): boolean {
  const fits = (type: Type | undefined, wanted: Type | undefined): boolean => {
    if (typeof wanted === "string" && TYPE_PARAMETER.test(wanted)) return true;
    const element = elementTypeOf(wanted);
    if (element || elementTypeOf(type))
      return Boolean(element && elementTypeOf(type)) && fits(elementTypeOf(type), element);
    return nameOf(type) === nameOf(wanted);
  };
  return (
    own?.length === base?.length &&
    (base ?? []).every(({ declared }, position) => fits(own?.[position]?.declared, declared))
  );
}

function elementTypeOf(type: Type | undefined): Type | undefined {
  return typeof type === "object" && type.is === "array" ? type.element : undefined;
}

/** Equal for two declarations of one overload. It goes by the text, since a tree does not tell a pointer from a value. */
export function overloadKey({ symbol, file }: Definition): string {
  if (!file.rules.overloads || !isCallableKind(symbol.kind)) return "";
  return `(${symbol.parameters?.map(({ type }) => type?.replace(/\b\w+::|\s/g, ""))})`;
}
