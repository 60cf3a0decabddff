import { type Capture, makeOpaque } from "../../syntax/captures.ts";
import { isTypeKind } from "../../syntax/facts.ts";
import type { Language } from "../../syntax/language.ts";
import { includedFiles } from "../included-files.ts";
import { withoutConditionals } from "./conditionals.ts";
import { adjustDeclarator } from "./declarators.ts";
import { withoutAttributeMacros } from "./macros.ts";

const AGGREGATES = { struct_specifier: "struct", union_specifier: "struct", enum_specifier: "enum" };
const CONTINUED_DEFINE = /^[ \t]*#[ \t]*define(?:.*\\\r?\n)+.*/gm;
const LEADING_MACROS = /\n[ \t]*((?:(?!\w*(?:BEGIN|END)\w*\s)[A-Z_][A-Z\d_]{2,}(?:\([^()]*\))?(?: +|\r?\n *))+)$/;
const NAMESPACE_MACRO = /^[ \t]*[A-Z_]*(?:BEGIN|START|OPEN)[A-Z_]*\b/m;
const STATEMENT_WORD = /^(?:if|for|while|switch|return|else)$/;

/** The patterns that C and C++ share. */
export const C_PATTERNS = `
(preproc_include path: (_) @import (#set! name "*"))

(function_definition type: (_)? @type declarator: (_) @name body: (_)? @body) @definition.function
(declaration type: (_)? @type declarator: (_) @name) @definition.function
${Object.entries(AGGREGATES)
  .map(
    ([node, kind]) => `
(${node} name: (_) @name body: (_) @body) @definition.${kind}
(type_definition type: (${node} !name body: (_) @body) declarator: (type_identifier) @name) @definition.${kind}`,
  )
  .join("")}
(type_definition type: (_) @type declarator: (_) @name) @definition.type
(preproc_function_def name: (_) @name parameters: (_) @parameters) @definition.macro
(preproc_def name: (_) @name value: (_)) @definition.constant
(enumerator name: (_) @name) @definition.constant
(declaration type: (_) @type declarator: (init_declarator value: (_) @value) @name) @definition.variable
(declaration type: (_) @type declarator: (_) @name) @definition.variable
(field_declaration type: (_) @type declarator: (_) @name) @definition.variable

[(compound_statement) (for_statement)] @scope
(parameter_declaration type: (_) @type declarator: (_) @parameter)
(parameter_declaration type: (_) @parameter @type !declarator (#not-eq? @type "void"))
(parameter_declaration declarator: (_ (parenthesized_declarator) (parameter_list) @scope))
(preproc_params (identifier) @parameter)
(cast_expression type: (_) @type) @typed
(compound_literal_expression type: (_) @type) @typed
(field_declaration type: [(struct_specifier !name) (union_specifier !name)] @anonymous declarator: (_))
(declaration type: [(struct_specifier !name) (union_specifier !name)] @anonymous)
(statement_identifier) @opaque

(call_expression function: (identifier) @call arguments: (_) @arguments)
(call_expression function: (field_expression argument: (_) @receiver field: (field_identifier) @call) arguments: (_) @arguments)
(type_identifier) @use

(comment) @comment
[(string_literal) (char_literal) (system_lib_string)] @string
`;

export const c: Language = {
  id: "c",
  grammar: "@cursorless/tree-sitter-wasms/out/tree-sitter-c.wasm",
  query: C_PATTERNS,
  rules: {
    family: "c",
    visibility: "global",
    transitiveImports: true,
    openKinds: ["enum"],
    implicitMethods: /^(?:main$|operator\b|~)/,
    hidesNamespace: (text) => NAMESPACE_MACRO.test(text),
    callOperator: "operator()",
    indexOperator: "operator[]",
    indexesPointers: true,
    // No other file sees the types and macros of a source file.
    isPrivate: ({ signature, parent, kind }, path) =>
      /\.c(?!uh$)[^.]*$/.test(path) &&
      (isTypeKind(kind) || /^#/.test(signature) || (!parent && /\bstatic\b/.test(signature))),
    moduleFiles: includedFiles,
  },
  accessors: [".", "->", "::"],
  keySign: "=",
  prepare: (text) => withoutCommentsInMacros(withoutAttributeMacros(withoutConditionals(withTightSplices(text)))),
  adjust(capture, text) {
    const { role, parts } = capture;
    if (role === "definition.macro" && parts.parameters)
      parts.body = { ...parts.parameters, start: parts.parameters.end };
    if (!adjustDeclarator(capture, text) || isNoDefinition(capture, text)) return false;
    if (isStaticPrototype(capture, text)) return makeOpaque(capture);
    if (role === "definition.function" || role === "wrapper") includeLeadingMacros(capture, text);
    return true;
  },
  readImport: (written) => [{ ...written, module: written.module.replace(/^<|>$/g, "") }],
};

/** Compilers allow spaces after the backslash that joins two lines, and after an `#include`. The grammar does not. */
function withTightSplices(text: string): string {
  return text
    .replace(/\\([ \t]{1,200})(?=\r?\n)/g, "$1\\")
    .replace(/^([ \t]*#[ \t]*include.*)([">])([ \t]+)$/gm, "$1$3$2");
}

/** The grammar ends a `#define` at its first block comment, and reads the lines after that as code. */
function withoutCommentsInMacros(text: string): string {
  return text.replace(CONTINUED_DEFINE, (define) =>
    define.replace(/\/\*[\s\S]*?\*\//g, (comment) => comment.replace(/[^\r\n\\]/g, " ")),
  );
}

/** The `API` in `API int total()` was blanked, but stands between the function and its comment. */
function includeLeadingMacros(capture: Capture, text: string): void {
  const before = text.slice(Math.max(0, capture.start - 300), capture.start);
  capture.start -= LEADING_MACROS.exec(before)?.[1]?.length ?? 0;
}

function isNoDefinition({ role, node, parts }: Capture, text: string): boolean {
  if (role !== "definition.function" || !parts.name) return false;
  // Error recovery takes `else if (a) {` for a function.
  if (STATEMENT_WORD.test(text.slice(parts.name.start, parts.name.end))) return true;
  // In a block, `Lock lock(mutex);` is a variable.
  return node.type === "declaration" && node.parent?.type === "compound_statement";
}

/** It only announces what follows in the same file. */
function isStaticPrototype({ role, node, start }: Capture, text: string): boolean {
  const isPrototype = role === "definition.function" && node.type === "declaration";
  return isPrototype && text.startsWith("static", start) && node.parent?.type === "translation_unit";
}
