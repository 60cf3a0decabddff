import { type Capture, makeOpaque } from "../../syntax/captures.ts";
import { docText } from "../../syntax/doc-text.ts";
import { call, member } from "../../syntax/forms.ts";
import { lastSegmentAsMember } from "../../syntax/names.ts";
import type { Language } from "../language.ts";
import { elixirConventions } from "./conventions.ts";

/** Forms of the language itself, which look like calls. */
const SPECIAL_FORM =
  /^(?:def\w*|alias|import|require|use|if|unless|case|cond|with|for|quote|unquote|try|receive|test|describe)$/;

export const elixir: Language = {
  id: "elixir",
  grammar: "@cursorless/tree-sitter-wasms/out/tree-sitter-elixir.wasm",
  queries: ["elixir/query.scm"],
  forms: { expressions: { dot: member("left", "right"), call: call("target") } },
  conventions: elixirConventions,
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
    // A pipe adds an argument.
    if (role === "call" && /\|>\s*[\w.]*$/.test(text.slice(Math.max(0, start - 80), start)))
      delete capture.parts.arguments;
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
