import { Library } from "../library.ts";

export const ZIG_LIBRARY = new Library({
  opaque: "anytype type",
  own: "Self",
  global: "std",
  container: "ArrayList",
  givesElement: "get pop next",
});
