import { type Capture, makeOpaque } from "../../syntax/captures.ts";
import { docText } from "../../syntax/doc-text.ts";
import type { Language } from "../../syntax/language.ts";
import { lastSegmentAsMember } from "../../syntax/names.ts";

const form = (names: string, rest: string): string =>
  `(call target: (identifier) @_form ${rest} (#any-of? @_form "${names.replaceAll(" ", '" "')}"))`;
const attribute = (names: string, rest: string): string =>
  `(unary_operator operator: "@" operand: ${form(names, rest)})`;
const HEAD = "(identifier) @name (call target: (identifier) @name (arguments) @parameters)";
const FUNCTION = `(arguments . [${HEAD} (binary_operator left: [${HEAD}] operator: "when")] (keywords)? @body) (do_block)? @body`;
const MODULE = "(arguments . (alias) @name) (do_block) @body";
const BUILT_IN_ATTRIBUTE =
  "^(.*doc|spec|typep?|opaque|.*callbacks?|impl|behaviour|derive|deprecated|.*tag|.*compile|dialyzer|enforce_keys)$";
/** Forms of the language itself, which look like calls. */
const SPECIAL_FORM =
  /^(?:def\w*|alias|import|require|use|if|unless|case|cond|with|for|quote|unquote|try|receive|test|describe)$/;

export const elixir: Language = {
  id: "elixir",
  grammar: "@cursorless/tree-sitter-wasms/out/tree-sitter-elixir.wasm",
  query: `
${form("defmodule defprotocol", MODULE)} @namespace
${form("alias require", `(arguments . (alias) @import (keywords (pair value: (alias) @alias))?)`)}
${form("alias", "(arguments . (dot left: (alias) @import right: (tuple (alias) @name)))")}
(${form("import use", "(arguments . (alias) @import)")} (#set! name "*"))

${form("defmodule", MODULE)} @definition.module
${form("defprotocol", MODULE)} @definition.interface
${form("def defp defdelegate defguard defguardp", FUNCTION)} @definition.function
${form("defmacro defmacrop", FUNCTION)} @definition.macro
${attribute("type typep opaque", `(arguments (binary_operator left: [(identifier) @name (call target: (_) @name)] right: (_) @type))`)} @definition.type
${attribute("callback macrocallback", `(arguments (binary_operator left: (call target: (_) @name (arguments) @parameters) right: (_) @type))`)} @definition.function
${form("defimpl", "(arguments . (alias) (keywords (pair value: (alias) @owner)))")} @extension
${form("defimpl", "(arguments . (alias) @base (keywords (pair value: (alias))))")}
${attribute("behaviour", "(arguments (alias) @base)")}
${attribute("doc typedoc spec impl deprecated", "")} @decorator
${form("test property", "(arguments . (string) @name) (do_block)")} @test

(unary_operator operator: "@" operand: (call target: (identifier) @field (arguments . (_) @value))
  (#not-match? @field "${BUILT_IN_ATTRIBUTE}") (#set! kind "constant"))
${form("defstruct defexception", "(arguments [(list (atom) @field) (list (keywords (pair key: (_) @field))) (keywords (pair key: (_) @field))])")}

(anonymous_function) @lambda
(stab_clause left: (arguments (identifier) @local))
(binary_operator left: (identifier) @local operator: ["=" "<-"])
${form("def defp defmacro defmacrop", `(arguments . [(call (arguments (_) @parameter)) (binary_operator left: (call (arguments (_) @parameter)))])`)}
${attribute("callback macrocallback", "(arguments (binary_operator left: (call (arguments (_) @parameter @type))))")}

(call target: (identifier) @call)
(call target: (dot left: (_) @receiver right: (identifier) @call))
(binary_operator operator: "|>" right: (identifier) @call)
(unary_operator operator: "&" operand: (binary_operator left: (identifier) @function operator: "/"))
(struct (alias) @use)
[(atom) (keyword)] @opaque

(comment) @comment
[(string) (charlist) (sigil)] @string
(interpolation) @code
`,
  rules: {
    family: "elixir",
    visibility: "namespace",
    self: ["__MODULE__"],
    implicitSelf: true,
    overloads: true,
  },
  clauses: true,
  adjust(capture, text) {
    const { role, start, end } = capture;
    if (role === "call" && text.endsWith("@spec ", start)) return makeOpaque(capture);
    if (role === "call") return text[start - 1] !== "@" && !SPECIAL_FORM.test(text.slice(start, end));
    if (role === "field") {
      capture.start += Number(text[start] === ":");
      capture.end = capture.start + text.slice(capture.start, end).replace(/:\s*$/, "").length;
    }
    if (role === "parameter" && !capture.parts.type) narrowToVariable(capture, text);
    if (["namespace", "definition.module", "definition.interface"].includes(role)) splitModuleName(capture, text);
    return true;
  },
  refine({ doc, returnType }, { decorators }) {
    const written = /^@(?:type)?doc\s+(?:~[sS])?("""[\s\S]*?"""|".*")/m.exec(decorators)?.[1];
    const specified = /^@spec\s+[^\s(]+(?:\((?:[^()]|\([^()]*\))*\))?\s*::\s*([^@]*)/m.exec(decorators)?.[1];
    return {
      doc: written ? docText([written]) : doc,
      returnType: specified?.replace(/\s+/g, " ").trim() ?? returnType,
    };
  },
  readImport: lastSegmentAsMember,
};

/** `Shop.Cart` is the module `Cart` in the namespace `Shop`, so that it resolves like a class in a package. */
function splitModuleName({ role, parts }: Capture, text: string): void {
  const { name, body } = parts;
  if (!name) return;
  const lastStart = name.start + text.slice(name.start, name.end).lastIndexOf(".") + 1;
  if (role === "namespace") name.end = Math.max(name.start, lastStart - 1);
  else name.start = lastStart;
  const attribute = body?.node.namedChildren.find((child) => child && text.startsWith("@moduledoc", child.startIndex));
  const doc = attribute?.descendantsOfType(["string", "sigil"])[0];
  if (doc) parts.doc = { start: text.indexOf('"', doc.startIndex), end: doc.endIndex, node: doc };
}

/** The name in `rate \\ 0` and in `%Cart{} = cart`. Any other pattern stands for itself. */
function narrowToVariable(parameter: Capture, text: string): void {
  const written = text.slice(parameter.start, parameter.end);
  const first = /^\w+(?= (?:\\\\|=) )/.exec(written)?.[0];
  const last = /(?<== )\w+$/.exec(written)?.[0];
  if (first) parameter.end = parameter.start + first.length;
  else if (last) parameter.start = parameter.end - last.length;
}
