import type { Node } from "web-tree-sitter";
import type { ImportFact } from "../../syntax/facts.ts";
import type { Language } from "../../syntax/language.ts";
import { rustModuleFiles } from "./modules.ts";

const HEADER = "name: (_) @name parameters: (_) @parameters return_type: (_)? @type";
const CALLEE = `(identifier) @call (field_expression value: (_) @receiver field: (field_identifier) @call)
  (scoped_identifier path: (_) @receiver name: (_) @call)`;
/** The path before a name among a macro's arguments, which the grammar leaves as bare tokens. */
const PATH_BEFORE = /(?:(\w+(?:(?:\.|::)\w+)*)|\S)\s*(?:\.|::)$/;
/** A `cfg_unix! { ... }` around items is read as `extern { ... }`, which may hold any item. */
const CONDITIONAL_ITEMS = /^cfg_(?!if!)\w{2,}!(?= \{)/gm;

export const rust: Language = {
  id: "rust",
  grammar: "@vscode/tree-sitter-wasm/wasm/tree-sitter-rust.wasm",
  query: `
(use_declaration (visibility_modifier) argument: (_) @reexport)
(use_declaration argument: (_) @import)
(mod_item name: (_) @reexport !body)

(function_item ${HEADER} body: (_) @body) @definition.function
(function_signature_item ${HEADER}) @definition.function
(struct_item name: (_) @name body: (field_declaration_list)? @body) @definition.struct
(union_item name: (_) @name body: (_) @body) @definition.struct
(enum_item name: (_) @name body: (_) @body) @definition.enum
(enum_variant name: (_) @name) @definition.constant
(trait_item name: (_) @name body: (_) @body) @definition.trait
(type_item name: (_) @name type: (_) @type) @definition.type
(associated_type name: (_) @name) @definition.type
(const_item name: (_) @name type: (_) @type) @definition.constant
(static_item name: (_) @name type: (_) @type) @definition.variable
(mod_item name: (_) @name body: (_) @body) @definition.module
(macro_definition name: (_) @name) @definition.macro
(impl_item type: (_) @owner) @extension
(impl_item trait: (_) @base)
(trait_item bounds: (trait_bounds [(type_identifier) (generic_type) (scoped_type_identifier)] @base))
(attribute_item) @decorator

(closure_expression) @lambda
[(block) (for_expression) (match_arm) (if_expression)] @scope
(type_parameter name: (_) @generic bounds: (trait_bounds . (_) @type)?)
(where_predicate left: (type_identifier) @generic bounds: (trait_bounds . (_) @type))
(parameter pattern: (_) @parameter type: (_) @type)
(closure_parameters (identifier) @parameter)
(field_declaration name: (_) @field type: (_) @type)
(let_declaration pattern: (identifier) @local type: (_)? @type value: (_)? @value)
(let_declaration pattern: (tuple_pattern (identifier) @local) @targets value: (_) @value)
(let_condition pattern: (tuple_struct_pattern type: (_) @_variant (identifier) @local) value: (_) @value (#any-of? @_variant "Some" "Ok"))
(for_expression pattern: (identifier) @local value: (_) @element)
(tuple_struct_pattern type: (_) (identifier) @local)
(tuple_pattern (identifier) @local)
(struct_pattern type: (_) @type (field_pattern name: (shorthand_field_identifier) @local @member))
(struct_pattern type: (_) @type (field_pattern name: (field_identifier) @member pattern: (identifier) @local))
(field_initializer_list) @object
(struct_expression name: (_) @type) @typed
(type_cast_expression type: (_) @type) @typed

(call_expression function: [${CALLEE}])
(generic_function function: [${CALLEE}])
(macro_invocation macro: [(identifier) @call (scoped_identifier path: (_) @receiver name: (_) @call)])
(token_tree (identifier) @call (#set! arguments "tokens"))
(struct_expression name: (type_identifier) @new)
(scoped_type_identifier path: (_) @receiver name: (_) @use)
(type_identifier) @use
(scoped_identifier path: (_) @receiver name: (identifier) @function)
(lifetime) @opaque
(attribute . (identifier) @opaque)

[(line_comment) (block_comment)] @comment
[(string_literal) (raw_string_literal) (char_literal)] @string
`,
  rules: {
    family: "rust",
    visibility: "file",
    self: ["self", "Self"],
    pathSeparator: "::",
    separateMethods: true,
    implicitMethods: /^main$/,
    moduleFiles: rustModuleFiles,
  },
  accessors: [".", "::"],
  keySign: ":",
  prepare: (text) => text.replace(CONDITIONAL_ITEMS, (macro) => "extern".padEnd(macro.length)),
  adjust({ fixed, start, end, node, parts }, text) {
    if (fixed?.arguments !== "tokens") return true;
    if (text[end] !== "(" && !text.startsWith("!(", end)) return false;
    const before = text.slice(Math.max(0, start - 80), start);
    const path = /[.:]$/.test(before) ? PATH_BEFORE.exec(before) : null;
    const pathStart = start - (path?.[0].length ?? 0);
    if (path) parts.receiver = { start: pathStart, end: pathStart + (path[1]?.length ?? 1), node };
    return !/(?:fn |#!?\[)$/.test(before);
  },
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
