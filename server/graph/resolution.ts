import { type Expression, isCallableKind } from "../syntax/facts.ts";
import type { Definition, SourceFile, Sources } from "./sources.ts";

/**
 * What a name or an expression stands for. They come in lists, because of overloads and union types.
 * An empty list means "unknown"; where a lookup can fail, `undefined` means "not declared here".
 */
export type Resolution = Named | TypeInstance | Module | External;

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
  readonly sources: Sources;
  evaluate(expression: Expression, location: Location): Resolution[];
  /** Values of a type as it is written. */
  typed(type: string, location: Location): Resolution[];
  /** Replaces variables and properties by what they hold. */
  values(resolutions: Resolution[]): Resolution[];
  lookUp(name: string, location: Location, wanted: Wanted): Resolution[] | undefined;
  /** What `lib.Store` means where a macro may have put `Store` in `lib`. */
  inHiddenNamespace(path: string, location: Location): Resolution[] | undefined;
  /** The object that `this` means at a location. */
  selfAt(location: Location): TypeInstance[];
  member(holders: Resolution[], name: string): Resolution[] | undefined;
  /** All the declarations of a type. */
  partsOf(type: Definition): Definition[];
  /** What a value's type inherits from or, for an alias, stands for. */
  inherited(instance: TypeInstance): Resolution[];
}

export function named(definition: Definition): Named {
  return { is: "named", definition };
}

export function instanceOf(type: Definition, typeArguments: Resolution[][] = []): TypeInstance {
  return { is: "instance", type, typeArguments };
}

export function external(name: string, typeArguments: Resolution[][] = []): External {
  return { is: "external", name, typeArguments };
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

/** Overloads tend to return one type, and in a chain of calls their number would multiply. */
export function distinct(resolutions: Resolution[]): Resolution[] {
  if (resolutions.length < 2) return resolutions;
  const identity = (resolution: Resolution): unknown => {
    if (resolution.is === "named") return resolution.definition.symbol;
    if (resolution.is === "instance") return resolution.type;
    return resolution.is === "external" && resolution.typeArguments.length === 0 ? resolution.name : resolution;
  };
  return [...new Map(resolutions.map((resolution) => [identity(resolution), resolution])).values()];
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
  return (inProject.length > 0 ? inProject : answers).flat();
}

export function isAssumed(resolutions: Resolution[]): boolean {
  return (
    resolutions.length > 0 && resolutions.every((resolution) => resolution.is === "external" && resolution.isAssumed)
  );
}

/** Whether these are known, and all lie outside the project. */
export function isExternal(resolutions: Resolution[]): boolean {
  return resolutions.length > 0 && resolutions.every(({ is }) => is === "external");
}

/** Of a method and a field that share a name, those that are meant. */
export function ofSort(found: Resolution[], isCalled: boolean): Resolution[] {
  if (found.length < 2) return found;
  const fitting = found.filter((one) => one.is !== "named" || isCallableKind(one.definition.symbol.kind) === isCalled);
  return fitting.length > 0 ? fitting : found;
}
