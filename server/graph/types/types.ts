import { memo } from "../memo.ts";
import {
  assumed,
  type External,
  external,
  instanceOf,
  isExternal,
  type Location,
  type Resolution,
  type Resolver,
} from "../resolution.ts";
import { ARRAY, FUNCTION, parseType, TUPLE, type WrittenType } from "./type-syntax.ts";

const OWN_TYPE = /^(?:this|self|Self|static)$/;

/** Gives written types their meaning. */
export class Types {
  private readonly parsed = new Map<string, WrittenType[]>();

  constructor(private readonly resolver: Resolver) {}

  typed(type: string, location: Location): Resolution[] {
    return this.union(
      memo(this.parsed, type, () => parseType(type)),
      location,
    );
  }

  private union(options: WrittenType[], location: Location): Resolution[] {
    const resolutions = options.map((option) => this.one(option, location));
    // Half a union would rule out calls that belong to the other half.
    return resolutions.some(({ length }) => length === 0) && isExternal(resolutions.flat()) ? [] : resolutions.flat();
  }

  private one({ name, typeArguments, isValue }: WrittenType, location: Location): Resolution[] {
    const { resolver } = this;
    const anonymous = /^\$\d+$/.test(name) ? location.file.extensionAt(Number(name.slice(1))) : undefined;
    if (anonymous) return [instanceOf(anonymous)];
    if (isValue) return resolver.evaluate(name, location);
    if (name === "ReturnType" && typeArguments[0]?.[0]?.isValue) {
      return resolver.evaluate(`${typeArguments[0][0].name}()`, location);
    }
    if (OWN_TYPE.test(name)) return location.receiver ? [location.receiver] : resolver.selfAt(location);
    const bound = location.declarer?.typeArguments[location.declarer.type.symbol.generics?.indexOf(name) ?? -1];
    if (bound?.length) return bound;

    const given = typeArguments.map((argument) => this.union(argument, location));
    if (name === ARRAY || name === TUPLE || name === FUNCTION) return [external(name, given)];
    const [head = "", ...rest] = name.split(".");
    let found = resolver.lookUp(head, location, "type");
    for (const part of rest) found = found && (resolver.member(found, part) ?? []);
    if (!found?.length && rest.length > 0) found = resolver.inHiddenNamespace(name, location) ?? found;
    if (!found || isExternal(found)) return libraryType(name, given);
    return found.flatMap((resolution) => this.valueOf(resolution, given));
  }

  private valueOf(type: Resolution, typeArguments: Resolution[][]): Resolution[] {
    if (type.is === "instance" || type.is === "external") return [type];
    // A variable or a module may stand for a class.
    return this.resolver
      .values([type])
      .flatMap((held) => (held.is === "named" ? [instanceOf(held.definition, typeArguments)] : []));
  }
}

// Standard libraries are not indexed, but their containers are named much alike, and hold the project's objects.

const words = (list: string): ReadonlySet<string> => new Set(list.split(/\s+/));

/** Types that say nothing about a value. */
const OPAQUE = words("any unknown object Object Any AnyObject dynamic var auto mixed anytype id callable");

/** Types whose first argument is reached without a visible step: by `await`, `?`, `->` or nothing at all. */
const WRAPPERS = words(`Promise PromiseLike Awaitable Task ValueTask Future Nullable Option Result
  Box Rc Arc Ref RefMut Pin Cow MutexGuard shared_ptr unique_ptr optional`);

/** Types that only qualify their first argument. */
const QUALIFIERS = words(`Optional Readonly Partial Required NonNullable Awaited Omit Pick
  Annotated Final ClassVar Type type`);

/** What any other method of a text gives. */
export const FROM_TEXT = "(from-text)";
/** Types from which no method leads to anything but text, numbers and lists of those. */
const TEXTS = words(`string String str bytes StringBuilder StringBuffer RegExp ${FROM_TEXT}`);
const TEXT_METHODS = words("toString ToString substring Substring trim Trim toLowerCase toUpperCase");

const CONTAINERS = words("Array ReadonlyArray Set Map WeakMap list dict set tuple Vec HashMap vector");

const CALLABLES = words("Callable Func Function BiFunction Supplier");
const CONSUMERS = words("Action Consumer BiConsumer Predicate BiPredicate");

/** Methods that take an element, and those that call back with one. */
const ELEMENT_TAKERS = words("push unshift add Add append");
const ELEMENT_VISITORS =
  words(`forEach map flatMap filter find findIndex some every then ifPresent anyMatch allMatch removeIf
  ForEach Select Where Any All for_each`);

const ELEMENT_METHODS = words(`get Get at pop shift peek poll remove find first last next unwrap expect lock borrow
  borrow_mut get_mut front back popleft setdefault orElseThrow Value Result First FirstOrDefault Single SingleOrDefault Last`);

const SAME_CONTAINER_METHODS = words(`values Values filter slice concat sort sorted toSorted reverse copy clone iter
  iter_mut into_iter iterator as_ref as_mut stream toList ToList ToArray Where OrderBy ConfigureAwait`);

/** A value of a type that the project does not define. */
function libraryType(qualifiedName: string, typeArguments: Resolution[][]): Resolution[] {
  const name = qualifiedName.slice(qualifiedName.lastIndexOf(".") + 1);
  const [first = []] = typeArguments;
  // `T` or `TModel` is a type parameter whose declaration was not seen.
  if (OPAQUE.has(name) || /^(?:[A-Z]\d?|T[A-Z][a-z]\w*)$/.test(qualifiedName)) return [];
  if (name === "Union") return typeArguments.flat();
  if (name === "ReturnType")
    return first.flatMap((resolution) => (resolution.is === "external" ? resultOf(resolution) : []));
  if (CALLABLES.has(name)) return [external(FUNCTION, typeArguments)];
  if (CONSUMERS.has(name)) return [external(FUNCTION, [...typeArguments, []])];
  if (QUALIFIERS.has(name) && name !== "Optional") return first;
  const isWrapper = (WRAPPERS.has(name) || name === "Optional") && typeArguments.length > 0;
  if (isWrapper) return first.length > 0 ? [external(name, [first]), ...first] : [];
  return [external(name, typeArguments)];
}

/** A member is external too, though what it gives may not be. */
export function libraryMember(holder: External, name: string): Resolution[] {
  if (TEXTS.has(holder.name)) return [assumed(FUNCTION, [[external(TEXT_METHODS.has(name) ? "string" : FROM_TEXT)]])];
  if (holder.typeArguments.length === 0) return [assumed(name)];
  const element = elementOf(holder);
  if (holder.name === "Record") return element;
  const result = SAME_CONTAINER_METHODS.has(name) ? [holder] : ELEMENT_METHODS.has(name) ? element : [];
  if (ELEMENT_VISITORS.has(name)) return [assumed(FUNCTION, [[external(FUNCTION, [element, []])], result])];
  return [assumed(FUNCTION, ELEMENT_TAKERS.has(name) ? [element, result] : [result])];
}

/** Whether it is text, a literal or a container, whose members no type of the project can stand in for. */
export function isBuiltIn({ name, typeArguments, isAssumed }: External): boolean {
  return (
    !isAssumed &&
    (name === "" || name === ARRAY || TEXTS.has(name) || (typeArguments.length > 0 && CONTAINERS.has(name)))
  );
}

/** What calling it gives. Mostly that is unknown: it may hand back one of the project's objects. */
export function resultOf(callee: External): Resolution[] {
  return callee.name === FUNCTION ? elementOf(callee) : [];
}

export function elementOf({ name, typeArguments }: External): Resolution[] {
  return typeArguments.at(name.endsWith("Generator") ? 0 : -1) ?? [];
}
