import { assumed, type External, external, type Meaning } from "./meaning.ts";
import { FUNCTION } from "./type-syntax.ts";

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

/** Types from which no method leads to anything but text, numbers and lists of those. */
const TEXTS = words("string String str bytes StringBuilder StringBuffer RegExp");

const CALLABLES = words("Callable Func Function Supplier");

const ELEMENT_METHODS = words(`get Get at pop shift peek poll remove find first last next unwrap expect lock borrow
  borrow_mut get_mut front back popleft setdefault orElseThrow Value Result First FirstOrDefault Single SingleOrDefault Last`);

const SAME_CONTAINER_METHODS = words(`values Values filter slice concat sort sorted toSorted reverse copy clone iter
  iter_mut into_iter iterator as_ref as_mut stream toList ToList ToArray Where OrderBy ConfigureAwait`);

/** A value of a type that the project does not define. */
export function libraryType(qualifiedName: string, typeArguments: Meaning[][]): Meaning[] {
  const name = qualifiedName.slice(qualifiedName.lastIndexOf(".") + 1);
  const [first = []] = typeArguments;
  // `T` or `TModel` is a type parameter whose declaration was not seen.
  if (OPAQUE.has(name) || /^(?:[A-Z]\d?|T[A-Z][a-z]\w*)$/.test(qualifiedName)) return [];
  if (name === "Union") return typeArguments.flat();
  if (name === "ReturnType") return first.flatMap((meaning) => (meaning.is === "external" ? resultOf(meaning) : []));
  if (CALLABLES.has(name)) return [external(FUNCTION, typeArguments.slice(-1))];
  if (QUALIFIERS.has(name) && name !== "Optional") return first;
  const isWrapper = (WRAPPERS.has(name) || name === "Optional") && typeArguments.length > 0;
  if (isWrapper) return first.length > 0 ? [external(name, [first]), ...first] : [];
  return [external(name, typeArguments)];
}

/** A member is external too, though what it gives may not be. */
export function libraryMember(holder: External, name: string): Meaning[] {
  if (TEXTS.has(holder.name)) return [assumed(FUNCTION, [[holder]])];
  if (holder.typeArguments.length === 0) return [assumed(name)];
  if (SAME_CONTAINER_METHODS.has(name)) return [assumed(FUNCTION, [[holder]])];
  return [assumed(FUNCTION, ELEMENT_METHODS.has(name) ? [elementOf(holder)] : [])];
}

/** What calling it gives. Mostly that is unknown: it may hand back one of the project's objects. */
export function resultOf(callee: External): Meaning[] {
  return callee.name === FUNCTION ? elementOf(callee) : [];
}

export function elementOf({ name, typeArguments }: External): Meaning[] {
  return typeArguments.at(name.endsWith("Generator") ? 0 : -1) ?? [];
}
