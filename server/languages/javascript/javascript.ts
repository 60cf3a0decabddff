import { type Capture, spanOf } from "../../syntax/captures.ts";
import type { Language, NameRules } from "../language.ts";
import { javascriptConventions } from "./conventions.ts";
import { ECMASCRIPT_FORMS } from "./forms.ts";
import { astro, express, nest, next, reactRouter, svelteKit, trpc } from "./frameworks.ts";
import { ECMASCRIPT_LIBRARY } from "./library.ts";
import { nodeModuleAliases, nodeModuleFiles, nodeModuleWarnings } from "./modules.ts";

/** What a local is taken for a function by, if it is made from one and is never called. */
const WRAPPER = /callback|debounce|throttle|memoize|once|wrap|event$|forwardRef|^(?:React\.)?memo$|^with[A-Z]/i;
const NAMES_ITS_VALUE = /^(?:variable_declarator|export_statement|assignment_expression|type_alias_declaration)$/;
const WRAPPED_SCOPE_LENGTH = 20_000;

const ECMASCRIPT_RULES: NameRules = {
  family: "javascript",
  hasClosedBases: true,
  places: {
    defines: /(?<![\w)\]?]\.)|[\w$]+\s*=[^=]/y,
    declares:
      /(?<=\b(?:function|class|interface|type|enum|namespace|module|const|let|var)\b[\s*]*|\b(?:const|let|var)\s*[{[][^;]{0,2000}|,\s*|^[ \t]*)|[\w$]+\s*=[^=]/my,
  },
  visibility: "file",
  isDynamic: true,
  library: ECMASCRIPT_LIBRARY,
  modifiers: { getter: /^(?:\w+ )*get [#\w$]+\(\)/ },
  reachOf: ({ signature }, path) =>
    path.endsWith(".d.ts") && signature.startsWith("declare ") ? "everywhere" : undefined,
  self: ["this"],
  super: ["super"],
  constructors: ["constructor"],
  runsUnnamed: ({ name }) => /^(?:toString|toJSON|valueOf|then|\[.*)$/.test(name),
  modules: { files: nodeModuleFiles, aliases: nodeModuleAliases, warnings: nodeModuleWarnings, sharesGlobals: true },
};

export const javascript: Language = {
  id: "javascript",
  grammar: "@vscode/tree-sitter-wasm/wasm/tree-sitter-javascript.wasm",
  queries: ["javascript/query.scm", "javascript/shared.scm", "javascript/jsx.scm"],
  forms: ECMASCRIPT_FORMS,
  conventions: javascriptConventions,
  frameworks: [express, nest, next, svelteKit, astro, reactRouter, trpc],
  rules: { ...ECMASCRIPT_RULES, takesAnyCount: true },
  adjust: adjustEcmascript,
};

function adjustEcmascript(capture: Capture, text: string): boolean {
  const { role, start, end, parts } = capture;
  if (role === "definition.function" || role === "definition.method") addHeader(capture);
  const type =
    role === "definition.constant" || role === "definition.variable" ? capture.node.childForFieldName("type") : null;
  if (type) parts.type = spanOf(type);
  if (role === "anonymous") return !NAMES_ITS_VALUE.test(capture.node.parent?.type ?? "");
  if (role !== "wrapped" || !parts.owner) return true;
  // `const total = items.reduce(() => …)` is no function.
  const isCalled = text.slice(end, end + WRAPPED_SCOPE_LENGTH).includes(` ${text.slice(start, end)}(`);
  return isCalled || WRAPPER.test(text.slice(parts.owner.start, parts.owner.end));
}

/** Every kind of function has the same fields, and JavaScript lacks only the type. So patterns need not list them. */
function addHeader({ node, parts }: Capture): void {
  if (parts.parameters) return;
  const whole = parts.body?.node ?? node;
  const parameters = whole.childForFieldName("parameters") ?? whole.childForFieldName("parameter");
  const type = whole.childForFieldName("return_type");
  const body = whole.childForFieldName("body");
  if (parameters) parts.parameters = spanOf(parameters);
  if (type) parts.type = spanOf(type);
  if (body) parts.body = spanOf(body);
}
