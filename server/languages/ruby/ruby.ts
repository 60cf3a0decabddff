import { holdsTests } from "../../syntax/names.ts";
import { includedFiles } from "../included-files.ts";
import type { Language, ProjectFiles } from "../language.ts";
import { rubyConventions } from "./conventions.ts";
import { RUBY_FORMS } from "./forms.ts";
import { rails } from "./frameworks.ts";
import { RUBY_LIBRARY } from "./library.ts";
import { addActiveRecord } from "./models.ts";

export const ruby: Language = {
  id: "ruby",
  grammar: "@vscode/tree-sitter-wasm/wasm/tree-sitter-ruby.wasm",
  queries: ["ruby/query.scm"],
  forms: RUBY_FORMS,
  conventions: rubyConventions,
  frameworks: [rails],
  rules: {
    family: "ruby",
    visibility: "global",
    self: ["self"],
    super: ["super"],
    implicitSelf: true,
    implicitCalls: true,
    isDynamic: true,
    library: RUBY_LIBRARY,
    // Any class can be opened again.
    modifiers: { partial: /^/, scope: /^(?:scope\b|def self\.)/ },
    reachOf: ({ kind }) => (kind === "table" ? "home" : undefined),
    constructors: ["initialize"],
    runsUnnamed: ({ name }) =>
      /^(?:to_s|to_str|inspect|each|hash|eql\?|method_missing|respond_to_missing\?|included|extended|inherited|\W+|.*=)$/.test(
        name,
      ),
    modules: { files: requiredFiles },
  },
  accessors: [".", "::"],
  addImplied: addActiveRecord,
  adjust(capture, text) {
    const { role, node, parts } = capture;
    if (role === "field" && text[capture.start] === ":") capture.start++;
    const header = parts.parameters ?? parts.name;
    if (parts.name && text[parts.name.start] === ":") parts.name.start++;
    // No sign opens the body of a method.
    else if (header && role === "definition.method" && node.type !== "alias")
      parts.body = { ...header, start: header.end };
    return true;
  },
  refine({ kind, name, parent }, { path }) {
    if (kind !== "method") return undefined;
    return {
      kind: parent ? kind : "function",
      ...(name.startsWith("test_") && holdsTests(path, parent) && { isTest: true }),
    };
  },
};

function requiredFiles(feature: string, importer: string, project: ProjectFiles): string[] {
  return includedFiles(feature.endsWith(".rb") ? feature : `${feature}.rb`, importer, project);
}
