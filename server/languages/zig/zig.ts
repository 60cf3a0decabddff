import { relativeFile } from "../included-files.ts";
import type { Language } from "../language.ts";
import { zigConventions } from "./conventions.ts";
import { ZIG_FORMS } from "./forms.ts";
import { ZIG_LIBRARY } from "./library.ts";

export const zig: Language = {
  id: "zig",
  grammar: "@cursorless/tree-sitter-wasms/out/tree-sitter-zig.wasm",
  queries: ["zig/query.scm"],
  forms: ZIG_FORMS,
  conventions: zigConventions,
  rules: {
    family: "zig",
    visibility: "file",
    self: ["Self"],
    implicitSelf: true,
    library: ZIG_LIBRARY,
    modules: { files: relativeFile },
  },
};
