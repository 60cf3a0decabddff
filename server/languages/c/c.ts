import { type Capture, makeOpaque } from "../../syntax/captures.ts";
import { isTypeKind } from "../../syntax/facts.ts";
import { includedFiles } from "../included-files.ts";
import type { Language } from "../language.ts";
import { withoutConditionals } from "./conditionals.ts";
import { cConventions } from "./conventions.ts";
import { adjustDeclarator } from "./declarators.ts";
import { C_FORMS } from "./forms.ts";
import { C_LIBRARY } from "./library.ts";
import { withoutAttributeMacros } from "./macros.ts";

const CONTINUED_DEFINE = /^[ \t]*#[ \t]*define(?:.*\\\r?\n)+.*/gm;
const LEADING_MACROS = /\n[ \t]*((?:(?!\w*(?:BEGIN|END)\w*\s)[A-Z_][A-Z\d_]{2,}(?:\([^()]*\))?(?: +|\r?\n *))+)$/;
const NAMESPACE_MACRO = /^[ \t]*[A-Z_]*(?:BEGIN|START|OPEN)[A-Z_]*\b/m;
const STATEMENT_WORD = /^(?:if|for|while|switch|return|else)$/;

export const c: Language = {
  id: "c",
  grammar: "@cursorless/tree-sitter-wasms/out/tree-sitter-c.wasm",
  queries: ["c/query.scm"],
  forms: C_FORMS,
  conventions: cConventions,
  rules: {
    family: "c",
    visibility: "global",
    library: C_LIBRARY,
    openKinds: ["enum"],
    // Declaring or converting a value may construct it.
    runsUnnamed: ({ name, kind }) => kind === "constructor" || /^(?:main$|operator\b|~)/.test(name),
    callOperator: "operator()",
    indexOperator: "operator[]",
    indexesPointers: true,
    // No other file sees the types and macros of a source file.
    reachOf({ signature, parent, kind }, path) {
      const isOwn = isTypeKind(kind) || signature.startsWith("#") || (!parent && /\bstatic\b/.test(signature));
      return isOwn && /\.c(?!uh$)[^.]*$/.test(path) ? "home" : undefined;
    },
    modules: { files: includedFiles, isTransitive: true, hidesNamespace: (text) => NAMESPACE_MACRO.test(text) },
  },
  accessors: [".", "->", "::"],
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
