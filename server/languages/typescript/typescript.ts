import { javascript } from "../javascript/javascript.ts";
import type { Language } from "../language.ts";
import { typescriptConventions } from "./conventions.ts";

const TYPE_BODY = /^(?:export )?(?:interface|type) \w.*(?:\r?\n(?:[ \t>].*)?)+/gm;
const GENERIC_SIGNATURE = /([\w\]>)}]\r?\n(?:[ \t]*(?:\/\/.*|\/?\*.*)?\r?\n)*[ \t]*)[ \t](?=<)/g;

export const typescript: Language = {
  ...javascript,
  rules: { ...javascript.rules, takesAnyCount: false },
  id: "typescript",
  grammar: "@vscode/tree-sitter-wasm/wasm/tree-sitter-typescript.wasm",
  queries: ["typescript/query.scm", "javascript/shared.scm"],
  conventions: typescriptConventions,
  prepare: withinGrammar,
};

export const tsx: Language = {
  ...typescript,
  id: "tsx",
  grammar: "@vscode/tree-sitter-wasm/wasm/tree-sitter-tsx.wasm",
  queries: [...typescript.queries, "javascript/jsx.scm"],
};

/** The grammar lacks `export type *`, and reads a call signature that starts with `<` as part of the line before. */
function withinGrammar(text: string): string {
  return text
    .replace(/^export type \*/gm, "export      *")
    .replace(TYPE_BODY, (body) => body.replace(GENERIC_SIGNATURE, "$1;"));
}
