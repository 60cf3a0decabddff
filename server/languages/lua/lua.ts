import { nearestTo } from "../../platform/nearest.ts";
import type { Language, ProjectFiles } from "../language.ts";
import { luaConventions } from "./conventions.ts";
import { LUA_FORMS } from "./forms.ts";

export const lua: Language = {
  id: "lua",
  grammar: "@cursorless/tree-sitter-wasms/out/tree-sitter-lua.wasm",
  queries: ["lua/query.scm"],
  forms: LUA_FORMS,
  conventions: luaConventions,
  rules: {
    takesAnyCount: true,
    family: "lua",
    visibility: "file",
    isDynamic: true,
    self: ["self"],
    runsUnnamed: ({ name }) => name.startsWith("__"),
    modules: { files: luaModuleFiles, sharesGlobals: true },
  },
  adjust({ role, start, parts }, text) {
    if (role === "key") return text[start - 1] !== "[";
    // A function's header ends with its parameters, whether or not it has a body.
    if (parts.parameters) parts.body = { ...parts.parameters, start: parts.parameters.end };
    return true;
  },
};

function luaModuleFiles(module: string, importer: string, project: ProjectFiles): string[] {
  const path = module.replaceAll(".", "/");
  const files = [`${path}.lua`, `${path}/init.lua`].flatMap((ending) => project.endingWith(ending));
  // A wrapper is often named after what it requires.
  const nearest = nearestTo(
    importer,
    files.filter((file) => file !== importer),
  );
  return nearest ? [nearest] : [];
}
