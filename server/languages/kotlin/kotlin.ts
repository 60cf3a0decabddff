import { lastSegmentAsMember } from "../../syntax/names.ts";
import { JUNIT_TEST, java } from "../java/java.ts";
import type { Language } from "../language.ts";
import { kotlinConventions } from "./conventions.ts";
import { KOTLIN_FORMS } from "./forms.ts";
import { ktor } from "./frameworks.ts";

/** `id eq 1` */
const INFIX_LIKE_ELSE = /(?<=[\w)\]"] )e(?!(?:lse|num|xpect|xternal)\b)(?=\w* [\w"(])/g;
/** `Client.Config.() -> Unit` */
const NESTED_RECEIVER_TYPE = /(?<=[\s(])[A-Z]\w*(?:\.[A-Z]\w*)+(?=\.\()/g;
/** `interface Priced { fun price(): Int }` */
const ONE_LINE_BODY = /^([ \t]*(?:\w+ )*(?:class|interface|object) [^{\n]*\{ (?:\w+ )*(?:fun|val|var) .*) \}(?=\r?$)/gm;

export const kotlin: Language = {
  id: "kotlin",
  // The grammar's own package parses a few more files in a hundred, but would add 46 MB to the install.
  grammar: "@cursorless/tree-sitter-wasms/out/tree-sitter-kotlin.wasm",
  queries: ["kotlin/query.scm"],
  forms: KOTLIN_FORMS,
  conventions: kotlinConventions,
  frameworks: [ktor],
  rules: {
    ...java.rules,
    callOperator: "invoke",
    runsUnnamed: (symbol) => /\boperator fun /.test(symbol.signature) || Boolean(java.rules.runsUnnamed?.(symbol)),
  },
  prepare: withinGrammar,
  refine({ kind, parent }, { decorators }) {
    if (kind === "constructor" && parent) return { name: parent };
    return JUNIT_TEST.test(decorators) ? { isTest: true } : undefined;
  },
  readImport: lastSegmentAsMember,
};

/** Respells what the grammar fails on, which can cost the whole class around it. Names are read from the real text. */
function withinGrammar(text: string): string {
  return text
    .replace(/\bfun interface\b/g, "interface    ")
    .replace(INFIX_LIKE_ELSE, "E")
    .replace(NESTED_RECEIVER_TYPE, (type) => type.replaceAll(".", "_"))
    .replace(ONE_LINE_BODY, "$1;}");
}
