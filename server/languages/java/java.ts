import type { Parameter } from "../../protocol/symbols.ts";
import type { SymbolFact } from "../../syntax/facts.ts";
import { lastSegmentAsMember } from "../../syntax/names.ts";
import { NOTHING } from "../../syntax/trees.ts";
import type { Language } from "../language.ts";
import { javaConventions } from "./conventions.ts";
import { JAVA_FORMS } from "./forms.ts";
import { jaxRs, spring } from "./frameworks.ts";
import { JVM_LIBRARY } from "./library.ts";

export const JUNIT_TEST = /@(?:[\w.]+\.)?(?:Test|ParameterizedTest|RepeatedTest|TestFactory)\b/;

export const java: Language = {
  id: "java",
  grammar: "@vscode/tree-sitter-wasm/wasm/tree-sitter-java.wasm",
  queries: ["java/query.scm"],
  forms: JAVA_FORMS,
  conventions: javaConventions,
  frameworks: [spring, jaxRs],
  rules: {
    family: "jvm",
    visibility: "namespace",
    self: ["this"],
    super: ["super"],
    implicitSelf: true,
    separateMethods: true,
    overloads: true,
    library: JVM_LIBRARY,
    modifiers: { companion: /\bobject\b/ },
    runsUnnamed: ({ name }) =>
      /^(?:toString|equals|hashCode|compareTo|finalize|main|iterator|close|(?:read|write)(?:Object|Resolve|Replace))$/.test(
        name,
      ),
  },
  refine: (_symbol, { decorators }) => (JUNIT_TEST.test(decorators) ? { isTest: true } : undefined),
  accessorsOf: lombokAccessors,
  cleanDoc: javadocText,
  readImport: lastSegmentAsMember,
};

function lombokAccessors(field: SymbolFact, decorators: string): Partial<SymbolFact>[] {
  const { name, returnType: type, declared, signature } = field;
  if (!decorators.includes("@") || /\bstatic\b/.test(signature)) return [];
  const has = (annotations: string): boolean =>
    new RegExp(`@(?:lombok\\.)?(?:${annotations})\\b(?!\\(")`).test(decorators);
  const stem = (type === "boolean" ? name.replace(/^is(?=[A-Z])/, "") : name).replace(/^./, (first) =>
    first.toUpperCase(),
  );
  const accessor = (own: string, returnType: string | null, parameters: Parameter[]): Partial<SymbolFact> => ({
    name: own,
    kind: "method",
    signature: `${returnType} ${own}(${parameters.length > 0 ? `${type} ${name}` : ""})`,
    returnType,
    declared: parameters.length > 0 ? NOTHING : declared,
    parameters,
  });
  return [
    ...(has("Data|Value|Getter") ? [accessor(`${type === "boolean" ? "is" : "get"}${stem}`, type, [])] : []),
    ...(has("Data|Setter") && !/\bfinal\b/.test(signature) ? [accessor(`set${stem}`, "void", [{ name, type }])] : []),
  ];
}

function javadocText(doc: string): string {
  return doc
    .replace(/<\/?(?:p|pre|code|b|i|em|strong|tt|ul|ol|li|br|a|h\d|table|t[rdh])(?: [^<>]*|\/)?>/g, "")
    .replace(/\{@\w+\s*#?([^{}]*)\}/g, "$1")
    .replace(/\n{3,}/g, "\n\n")
    .trim();
}
