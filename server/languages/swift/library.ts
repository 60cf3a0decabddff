import { Library } from "../library.ts";

export const SWIFT_LIBRARY = new Library(
  {
    opaque: "Any AnyObject",
    wrapper: "Optional Result Task",
    own: "Self",
    text: "String",
    container: "Array Set Dictionary",
    takesElement: "append",
    visitsElements: "forEach map flatMap filter",
    givesElement: "get first last next remove",
    keepsElements: "values filter sorted",
  },
  {
    primitives: {
      Character: "char",
      Int: "int",
      Float: "float",
      Double: "double",
      Bool: "bool",
      String: "string",
    },
  },
);
