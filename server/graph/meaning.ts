import type { Expression } from "../languages/facts.ts";
import type { Definition, SourceFile } from "./source-file.ts";
import type { Sources } from "./sources.ts";

/**
 * What a name or an expression stands for. They come in lists, because of overloads and union types.
 * An empty list means "unknown"; where a lookup can fail, `undefined` means "not declared here".
 */
export type Meaning = Named | Instance | Module | External;

/** A function, type or variable itself. */
export interface Named {
  is: "named";
  definition: Definition;
  /** The object that a member was taken from. */
  receiver?: Instance | undefined;
  /** The receiver as the type that declares the member, which gives that type's parameters their meaning. */
  declarer?: Instance | undefined;
}

/** A value of one of the project's types. */
export interface Instance {
  is: "instance";
  type: Definition;
  typeArguments: Meaning[][];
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
  typeArguments: Meaning[][];
  /** It is a member of something external, which is taken to have whatever is asked of it. */
  isAssumed?: boolean;
}

/** Where names are looked up. */
export interface Place extends Pick<Named, "receiver" | "declarer"> {
  file: SourceFile;
  at: number;
}

export type Wanted = "value" | "callee" | "type";

/** The steps of resolution need each other in turn, and meet here. */
export interface Resolver {
  readonly sources: Sources;
  evaluate(expression: Expression, place: Place): Meaning[];
  /** Values of a type as it is written. */
  typed(type: string, place: Place): Meaning[];
  /** Replaces variables and properties by what they hold. */
  values(meanings: Meaning[]): Meaning[];
  lookUp(name: string, place: Place, wanted: Wanted): Meaning[] | undefined;
  /** The object that `this` means at a place. */
  selfAt(place: Place): Instance[];
  member(holders: Meaning[], name: string): Meaning[] | undefined;
  /** All the declarations of a type. */
  partsOf(type: Definition): Definition[];
  /** What a value's type inherits from or, for an alias, stands for. */
  inherited(instance: Instance): Meaning[];
}

export function named(definition: Definition): Named {
  return { is: "named", definition };
}

export function instanceOf(type: Definition, typeArguments: Meaning[][] = []): Instance {
  return { is: "instance", type, typeArguments };
}

export function external(name: string, typeArguments: Meaning[][] = []): External {
  return { is: "external", name, typeArguments };
}

export function assumed(name: string, typeArguments: Meaning[][] = []): External {
  return { is: "external", name, typeArguments, isAssumed: true };
}

export function definitionsIn(meanings: Meaning[] | undefined): Definition[] {
  return meanings?.flatMap((meaning) => (meaning.is === "named" ? [meaning.definition] : [])) ?? [];
}

export function allNamed(definitions: Definition[]): Named[] | undefined {
  return definitions.length > 0 ? definitions.map(named) : undefined;
}

/** Overloads tend to return one type, and in a chain of calls their number would multiply. */
export function distinct(meanings: Meaning[]): Meaning[] {
  if (meanings.length < 2) return meanings;
  const identity = (meaning: Meaning): unknown => {
    if (meaning.is === "named") return meaning.definition.symbol;
    if (meaning.is === "instance") return meaning.type;
    return meaning.is === "external" && meaning.typeArguments.length === 0 ? meaning.name : meaning;
  };
  return [...new Map(meanings.map((meaning) => [identity(meaning), meaning])).values()];
}

/** The first answer that a lookup gives. */
export function firstFound<Item>(
  items: Iterable<Item>,
  lookUp: (item: Item) => Meaning[] | undefined,
): Meaning[] | undefined {
  for (const item of items) {
    const found = lookUp(item);
    if (found) return found;
  }
  return undefined;
}

/** All the answers together. What is in the project outweighs what is not: `Promise<Cart>` has a cart's members. */
export function allFound<Item>(items: Item[], lookUp: (item: Item) => Meaning[] | undefined): Meaning[] | undefined {
  const answers = items.map(lookUp).filter((answer) => answer !== undefined);
  if (answers.length <= 1) return answers[0];
  const inProject = answers.filter((answer) => !isAssumed(answer));
  return (inProject.length > 0 ? inProject : answers).flat();
}

export function isAssumed(meanings: Meaning[]): boolean {
  return meanings.length > 0 && meanings.every((meaning) => meaning.is === "external" && meaning.isAssumed);
}

/** Whether these are known, and all lie outside the project. */
export function isExternal(meanings: Meaning[]): boolean {
  return meanings.length > 0 && meanings.every(({ is }) => is === "external");
}
