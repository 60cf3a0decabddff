import { Library } from "../library.ts";

export const ECMASCRIPT_LIBRARY = new Library({
  opaque: "any unknown object Object Function",
  wrapper: "Promise PromiseLike Ref",
  qualifier: "Readonly Partial Required NonNullable Awaited Omit Pick",
  result: "ReturnType",
  own: "this",
  text: "string String RegExp",
  container: "Array ReadonlyArray Set Map WeakMap Promise",
  collection: "ReadonlySet ReadonlyMap Iterable",
  generator: "Generator AsyncGenerator",
  record: "Record",
  emptyBase: "Object",
  global: "console process",
  givesText: "toString substring trim toLowerCase toUpperCase",
  takesElement: "push unshift add",
  visitsElements: "forEach map flatMap filter find findIndex some every then",
  givesElement: "get at pop shift find",
  keepsElements: "values filter slice concat sort toSorted reverse",
});
