import { Library } from "../library.ts";

export const DART_LIBRARY = new Library({
  opaque: "Object dynamic var Function",
  wrapper: "Future FutureOr",
  text: "String StringBuffer RegExp",
  container: "List Set Map",
  collection: "Iterable",
  givesText: "toString substring trim",
  takesElement: "add",
  visitsElements: "forEach map every then",
  givesElement: "first last remove",
  keepsElements: "values where toList",
});
