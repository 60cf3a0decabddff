import { lastSegmentAsMember } from "../../syntax/names.ts";
import { JUNIT_TEST, java } from "../java/java.ts";
import type { Language } from "../language.ts";
import { scalaConventions } from "./conventions.ts";
import { SCALA_FORMS } from "./forms.ts";

export const scala: Language = {
  id: "scala",
  grammar: "@cursorless/tree-sitter-wasms/out/tree-sitter-scala.wasm",
  queries: ["scala/query.scm"],
  forms: SCALA_FORMS,
  conventions: scalaConventions,
  rules: {
    ...java.rules,
    separateMethods: false,
    implicitCalls: true,
    constructors: ["this"],
    callOperator: "apply",
    runsUnnamed: (symbol) => /\bimplicit def /.test(symbol.signature) || Boolean(java.rules.runsUnnamed?.(symbol)),
  },
  // A method may have several lists of parameters.
  adjust({ role, node, parts }) {
    if (role !== "definition.function") return true;
    const lists = node.childrenForFieldName("parameters").filter((list) => list?.type === "parameters");
    const first = lists[0];
    const last = lists.at(-1);
    if (first && last) parts.parameters = { start: first.startIndex, end: last.endIndex, node: first };
    return true;
  },
  refine: (_symbol, { decorators }) => (JUNIT_TEST.test(decorators) ? { isTest: true } : undefined),
  readImport(written, node) {
    const clauses = node.text
      .replace(/^import\s+|\/\/.*/g, "")
      .matchAll(/(?<![^\s,{}])([^\s,{}]+)\.(?:\{([^}]*)\}|([^,.]+))/g);
    return [...clauses].flatMap(([, module = "", several, one = ""]) =>
      (several ?? one).split(",").flatMap((selector) => {
        const [name = "", alias = null] = selector.split(/=>|\sas\s/).map((word) => word.trim());
        if (!name || alias === "_") return [];
        return lastSegmentAsMember({ ...written, module, name: /^(?:_|given\b.*)$/.test(name) ? "*" : name, alias });
      }),
    );
  },
};
