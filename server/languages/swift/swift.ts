import type { Language } from "../language.ts";
import { swiftConventions } from "./conventions.ts";
import { SWIFT_FORMS } from "./forms.ts";
import { SWIFT_LIBRARY } from "./library.ts";

export const swift: Language = {
  id: "swift",
  grammar: "@cursorless/tree-sitter-wasms/out/tree-sitter-swift.wasm",
  queries: ["swift/query.scm"],
  forms: SWIFT_FORMS,
  conventions: swiftConventions,
  rules: {
    family: "swift",
    visibility: "global",
    self: ["self", "Self"],
    super: ["super"],
    implicitSelf: true,
    overloads: true,
    library: SWIFT_LIBRARY,
    constructors: ["init"],
    callOperator: "callAsFunction",
    runsUnnamed: ({ name }) => /^(?:deinit|subscript|\W+)$/.test(name),
  },
  // The grammar fails on the empty tuple as an argument.
  prepare: (text) => text.replaceAll("(())", "(0 )"),
  // An operator is no named node, and an anchor does not bind those.
  adjust: ({ role, parts: { name } }, text) =>
    role !== "definition.function" || !name || /func\s+$/.test(text.slice(Math.max(0, name.start - 12), name.start)),
  refine({ kind, name }, { decorators, path }) {
    const isXcTest = kind === "method" && name.startsWith("test") && /Tests?\b/.test(path);
    return isXcTest || /^@Test\b/m.test(decorators) ? { isTest: true } : undefined;
  },
};
