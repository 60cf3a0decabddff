// What the types of a standard library lead to, as far as the language's `Library` tells.

import type { Library, LibraryRole } from "../../languages/library.ts";
import {
  ARRAY,
  anyOf,
  assumed,
  type External,
  external,
  FUNCTION,
  inferred,
  PLAIN_DATA,
  QUERY,
  type Resolution,
  TUPLE,
} from "../resolution.ts";
import { queryOf } from "./models.ts";

/** `T` or `TModel` is a type parameter whose declaration was not seen. */
export const TYPE_PARAMETER = /^(?:[A-Z]\d?|T[A-Z][a-z]\w*)$/;

const HOLDERS: LibraryRole[] = ["container", "collection", "record", "wrapper"];

/** A value of a type that the project does not define. */
export function libraryType(name: string, typeArguments: Resolution[][], library: Library | undefined): Resolution[] {
  const is = (role: LibraryRole): boolean => library?.has(role, name) ?? false;
  const [first = []] = typeArguments;
  if (is("opaque")) return [];
  if (is("union")) return anyOf(typeArguments, (option) => option);
  if (is("callable")) return [external(FUNCTION, typeArguments)];
  if (is("consumer")) return [external(FUNCTION, [...typeArguments, []])];
  if (is("tuple")) return [external(TUPLE, typeArguments, library)];
  if (is("query") && first.length > 0) return queryOf(first, library);
  if (is("qualifier")) return first;
  if (is("wrapper") && typeArguments.length > 0)
    return first.length > 0 ? [external(name, [first], library), ...first] : [];
  return [external(name, typeArguments, library)];
}

/** A member is external too, though what it gives may not be. */
export function libraryMember(holder: External, name: string): Resolution[] {
  const { library, typeArguments } = holder;
  const is = (role: LibraryRole): boolean => library?.has(role, name) ?? false;
  if (isText(holder)) return [assumed(FUNCTION, [[external(is("givesText") ? holder.name : PLAIN_DATA, [], library)]])];
  if (typeArguments.length === 0) return [assumed(name)];
  const element = elementsOf(holder);
  if (hasRole(holder, "record")) return element;
  const result = is("keepsElements") ? [holder] : is("givesElement") ? element : [];
  if (is("visitsElements")) return [assumed(FUNCTION, [[external(FUNCTION, [element, []])], result])];
  return [assumed(FUNCTION, is("takesElement") ? [element, result] : [result])];
}

/** Whether it is text, a literal or a container, whose members no type of the project can stand in for. */
export function isBuiltIn(type: External): boolean {
  if (type.isAssumed) return false;
  return hasRole(type, "container") || [PLAIN_DATA, ARRAY, TUPLE].includes(type.name) || isText(type);
}

/** What calling it gives. Mostly that is unknown: it may hand back one of the project's objects. */
export function returnedBy(callee: External): Resolution[] {
  // A relation is the same query whether it is read or called.
  if (callee.name === QUERY) return [callee];
  return callee.name === FUNCTION ? (callee.typeArguments.at(-1) ?? []) : [];
}

/** Of a type that is not known to hold its last argument, that is a guess. */
export function elementsOf(type: External): Resolution[] {
  const { name, typeArguments } = type;
  if (name === TUPLE) return anyOf(typeArguments, (item) => item);
  if (hasRole(type, "generator")) return typeArguments[0] ?? [];
  const last = typeArguments.at(-1) ?? [];
  const isKnown = name === ARRAY || HOLDERS.some((role) => hasRole(type, role));
  return isKnown ? last : inferred(last);
}

function isText(type: External): boolean {
  return hasRole(type, "text") || (type.name === PLAIN_DATA && type.library !== undefined);
}

function hasRole({ library, name }: External, role: LibraryRole): boolean {
  return library?.has(role, name) ?? false;
}
