import type { Library } from "../languages/library.ts";
import { isCallableKind } from "../syntax/facts.ts";
import type { Expression, Type } from "../syntax/trees.ts";
import type { Definition, SourceFile, SourceFiles } from "./files/source-files.ts";
import type { Lookups } from "./lookups.ts";

/**
 * What a name or an expression may stand for. A list of them holds all that is known to be possible, and is complete
 * unless it is empty or ends in `OTHER`. Only a complete list rules anything out.
 * Where a lookup can fail, `undefined` means "not declared here".
 */
export type Resolution = Named | TypeInstance | Module | External | typeof OTHER;

/** Anything at all: an unknown part of the way, or what an inference may have missed. */
export const OTHER = { is: "other" } as const;

/** The names of the external types that every language has. A function's arguments are its parameters, then its result. */
export const ARRAY = "[]";
export const TUPLE = "(,)";
export const FUNCTION = "=>";
export const QUERY = "?";
/** What a literal of no particular kind is, and what a method of a text gives. */
export const PLAIN_DATA = "";

/** A function, type or variable itself. */
export interface Named {
  is: "named";
  definition: Definition;
  /** The object that a member was taken from. */
  receiver?: TypeInstance | undefined;
  /** The receiver as the type that declares the member, which gives that type's parameters their meaning. */
  declarer?: TypeInstance | undefined;
}

/** A value of one of the project's types. */
export interface TypeInstance {
  is: "instance";
  type: Definition;
  typeArguments: Resolution[][];
}

/** Files that are imported as one or, if there are none, a namespace or a package of packages. */
export interface Module {
  is: "module";
  name: string;
  importer: SourceFile;
  files: SourceFile[];
}

/** Something built in or from a dependency. Its type arguments may lead back into the project. */
export interface External {
  is: "external";
  name: string;
  typeArguments: Resolution[][];
  /** That of the language in which the type was written. */
  library?: Library | undefined;
  /** It is a member of something external, which is taken to have whatever is asked of it. */
  isAssumed?: boolean;
}

/** Where names are looked up. */
export interface Location extends Pick<Named, "receiver" | "declarer"> {
  file: SourceFile;
  at: number;
}

export type Wanted = "value" | "callee" | "type";

/** The steps of resolution need each other in turn, and meet here. */
export interface Resolver {
  readonly sources: SourceFiles;
  readonly lookups: Lookups;
  evaluate(expression: Expression, location: Location): Resolution[];
  /** Values of a type as it is written. */
  typed(type: Type, location: Location): Resolution[];
  /** Replaces variables and properties by what they hold. */
  values(resolutions: Resolution[]): Resolution[];
  lookUp(name: string, location: Location, wanted: Wanted): Resolution[] | undefined;
  /** What `lib.Store` means where the project does not declare `lib`, or a macro may have put `Store` in it. */
  inUndeclared(outer: string[], name: string, location: Location): Resolution[] | undefined;
  /** The object that `this` means at a location. */
  selfAt(location: Location): TypeInstance[];
  member(holders: Resolution[], name: string): Resolution[] | undefined;
  /** All the declarations of a type. */
  partsOf(type: Definition): Definition[];
  /** What a value's type inherits from or, for an alias, stands for. */
  inherited(instance: TypeInstance): Resolution[];
}

/** A longer list counts as unknown. */
const MAX_RESOLUTIONS = 200;

export function named(definition: Definition): Named {
  return { is: "named", definition };
}

export function instanceOf(type: Definition, typeArguments: Resolution[][] = []): TypeInstance {
  return { is: "instance", type, typeArguments };
}

export function external(name: string, typeArguments: Resolution[][] = [], library?: Library): External {
  return { is: "external", name, typeArguments, library };
}

export function assumed(name: string, typeArguments: Resolution[][] = []): External {
  return { is: "external", name, typeArguments, isAssumed: true };
}

export function definitionsIn(resolutions: Resolution[] | undefined): Definition[] {
  return resolutions?.flatMap((resolution) => (resolution.is === "named" ? [resolution.definition] : [])) ?? [];
}

export function allNamed(definitions: Definition[]): Named[] | undefined {
  return definitions.length > 0 ? definitions.map(named) : undefined;
}

export function isComplete(resolutions: Resolution[]): boolean {
  return resolutions.length > 0 && resolutions.at(-1) !== OTHER;
}

export function knownOf(resolutions: Resolution[]): Resolution[] {
  return resolutions.at(-1) === OTHER ? resolutions.slice(0, -1) : resolutions;
}

/** The same as a guess, which may raise a use and cannot rule one out. */
export function inferred(resolutions: Resolution[]): Resolution[] {
  return isComplete(resolutions) ? [...resolutions, OTHER] : resolutions;
}

/** All that any of the items may stand for, each once. One of which nothing is known leaves the list incomplete. */
export function anyOf<Item>(items: readonly Item[], resolve: (item: Item) => Resolution[]): Resolution[] {
  const all: Resolution[] = [];
  let isWhole = true;
  for (const item of items) {
    const found = item === OTHER ? [] : resolve(item);
    if (items.length === 1 && found.length < 2) return found;
    isWhole &&= isComplete(found);
    for (const one of found) if (one !== OTHER && !all.some((other) => isSame(one, other))) all.push(one);
    if (all.length > MAX_RESOLUTIONS) return [];
  }
  return isWhole ? all : inferred(all);
}

/** Overloads tend to return one type, and in a chain of calls their number would multiply. */
function isSame(one: Resolution, other: Resolution): boolean {
  if (one === other) return true;
  if (one.is === "named")
    return (
      other.is === "named" &&
      one.definition.symbol === other.definition.symbol &&
      one.receiver?.type === other.receiver?.type
    );
  if (one.is === "instance") return other.is === "instance" && one.type === other.type && haveSameArguments(one, other);
  return (
    one.is === "external" &&
    other.is === "external" &&
    one.name === other.name &&
    one.isAssumed === other.isAssumed &&
    haveSameArguments(one, other)
  );
}

function haveSameArguments(one: TypeInstance | External, other: TypeInstance | External): boolean {
  const isSameList = (list: Resolution[], twin: Resolution[] = []): boolean =>
    list.length === twin.length && list.every((item, position) => isSame(item, twin[position] ?? OTHER));
  return (
    one.typeArguments.length === other.typeArguments.length &&
    one.typeArguments.every((list, position) => isSameList(list, other.typeArguments[position]))
  );
}

/** The first answer that a lookup gives. */
export function firstFound<Item>(
  items: Iterable<Item>,
  lookUp: (item: Item) => Resolution[] | undefined,
): Resolution[] | undefined {
  for (const item of items) {
    const found = lookUp(item);
    if (found) return found;
  }
  return undefined;
}

/** All the answers together. What is in the project outweighs what is not: `Promise<Cart>` has a cart's members. */
export function allFound<Item>(
  items: Item[],
  lookUp: (item: Item) => Resolution[] | undefined,
): Resolution[] | undefined {
  const answers = items.map(lookUp).filter((answer) => answer !== undefined);
  if (answers.length <= 1) return answers[0];
  const inProject = answers.filter((answer) => !isAssumed(answer));
  const found = anyOf(inProject.length > 0 ? inProject : answers, (answer) => answer);
  return answers.every(isComplete) ? found : inferred(found);
}

export function isAssumed(resolutions: Resolution[]): boolean {
  const known = knownOf(resolutions);
  return known.length > 0 && known.every((resolution) => resolution.is === "external" && resolution.isAssumed);
}

/** Whether these are known, and all lie outside the project. */
export function isExternal(resolutions: Resolution[]): boolean {
  return resolutions.length > 0 && resolutions.every(({ is }) => is === "external");
}

/** Of a method and a field that share a name, those that are meant. */
export function ofSort(found: Resolution[], isCalled: boolean): Resolution[] {
  if (found.length < 2) return found;
  const fitting = found.filter(
    (one) =>
      one.is !== "named" || one.definition.symbol.isGetter || isCallableKind(one.definition.symbol.kind) === isCalled,
  );
  return knownOf(fitting).length > 0 ? fitting : found;
}
