import type { Node } from "web-tree-sitter";
import type { ImportFact } from "../../syntax/facts.ts";
import type { Language } from "../language.ts";
import { rustConventions } from "./conventions.ts";
import { RUST_FORMS } from "./forms.ts";
import { axum } from "./frameworks.ts";
import { RUST_LIBRARY } from "./library.ts";
import { rustModuleFiles } from "./modules.ts";

/** A `cfg_unix! { ... }` around items is read as `extern { ... }`, which may hold any item. */
const CONDITIONAL_ITEMS = /^cfg_(?!if!)\w{2,}!(?= \{)/gm;

export const rust: Language = {
  id: "rust",
  grammar: "@vscode/tree-sitter-wasm/wasm/tree-sitter-rust.wasm",
  queries: ["rust/query.scm"],
  forms: RUST_FORMS,
  conventions: rustConventions,
  frameworks: [axum],
  rules: {
    family: "rust",
    visibility: "file",
    self: ["self", "Self"],
    implementsBy: "block",
    library: RUST_LIBRARY,
    separateMethods: true,
    runsUnnamed: ({ name }) => name === "main",
    modules: { files: rustModuleFiles, separator: "::", pathStarts: ["super", "crate", "self"] },
  },
  accessors: [".", "::"],
  prepare: (text) => text.replace(CONDITIONAL_ITEMS, (macro) => "extern".padEnd(macro.length)),
  // Among a macro's arguments the grammar leaves bare tokens, and only a macro's own call needs telling from a name.
  adjust: ({ role, fixed, end }, text) => role !== "call" || fixed?.token === undefined || text.startsWith("!(", end),
  refine: (_symbol, { decorators }) =>
    /#\[(?:\w+::)*(?:test|rstest|bench)\b/.test(decorators) ? { isTest: true } : undefined,
  readImport(written, node) {
    if (node.parent?.type === "mod_item")
      return [{ ...written, module: `self::${written.module}`, alias: written.module }];
    const depth = inlineModuleDepth(node);
    return usedPaths(node, []).map(({ path, alias }) => importOf(written, fromFile(path, depth), alias));
  },
};

interface UsedPath {
  path: string[];
  alias?: string | undefined;
}

/** Flattens `a::{b, c::{d as e, *}}`. */
function usedPaths(node: Node | null, prefix: string[]): UsedPath[] {
  if (!node || node.isExtra) return [];
  const under = (path: Node | null): string[] => [...prefix, ...(path?.text.split(/::|\s/).filter(Boolean) ?? [])];
  const field = (name: string): Node | null => node.childForFieldName(name);
  if (node.type === "use_list") return node.namedChildren.flatMap((child) => usedPaths(child, prefix));
  if (node.type === "scoped_use_list") return usedPaths(field("list"), under(field("path")));
  if (node.type === "use_as_clause") return [{ path: under(field("path")), alias: field("alias")?.text }];
  return [{ path: under(node) }];
}

function importOf(written: ImportFact, path: string[], alias: string | undefined): ImportFact {
  const last = path.at(-1) ?? "";
  if (path.length === 1) return { ...written, module: last, alias: alias ?? last };
  const module = path.slice(0, -1).join("::");
  if (last === "self") return { ...written, module, alias: alias ?? path.at(-2) ?? null };
  return { ...written, module, name: last, alias: last === "*" ? null : (alias ?? last) };
}

function inlineModuleDepth(node: Node): number {
  let depth = 0;
  for (let outer = node.parent; outer; outer = outer.parent) if (outer.type === "mod_item") depth++;
  return depth;
}

/** Inside `mod tests { ... }`, `super` is still this file. */
function fromFile(path: string[], depth: number): string[] {
  const supers = Math.min(depth, path.lastIndexOf("super") + 1);
  return supers === 0 ? path : ["self", ...path.slice(supers)];
}
