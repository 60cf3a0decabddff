import { Library } from "../library.ts";

export const C_LIBRARY = new Library(
  {
    opaque: "auto any",
    wrapper: "shared_ptr unique_ptr optional",
    text: "string",
    container: "vector set map list deque",
    tuple: "tuple",
    global: "std",
    givesElement: "get at front back lock find",
  },
  {
    primitives: {
      short: "short",
      char: "char",
      int: "int",
      long: "long",
      float: "float",
      double: "double",
      bool: "bool",
      string: "string",
    },
  },
);
