import { lastSegmentAsMember } from "../../syntax/names.ts";
import { namedType } from "../../syntax/trees.ts";
import type { Language } from "../language.ts";
import { phpConventions } from "./conventions.ts";
import { PHP_FORMS } from "./forms.ts";
import { laravel } from "./frameworks.ts";
import { PHP_LIBRARY } from "./library.ts";
import { addEloquent } from "./models.ts";

export const php: Language = {
  id: "php",
  grammar: "@vscode/tree-sitter-wasm/wasm/tree-sitter-php.wasm",
  queries: ["php/query.scm"],
  forms: PHP_FORMS,
  conventions: phpConventions,
  frameworks: [laravel],
  rules: {
    family: "php",
    visibility: "namespace",
    self: ["$this", "self", "static"],
    super: ["parent"],
    isDynamic: true,
    separateMethods: true,
    library: PHP_LIBRARY,
    modifiers: { scope: /\bfunction scope[A-Z]/ },
    constructors: ["__construct"],
    callOperator: "__invoke",
    runsUnnamed: ({ name }) => name.startsWith("__"),
  },
  accessors: ["->", "::", "\\"],
  addImplied: addEloquent,
  adjust({ parts: { receiver } }, text) {
    if (receiver && text[receiver.start] === "\\") receiver.start++;
    return true;
  },
  refine({ kind, name, doc, returnType }, { decorators, path }) {
    const isMarked = /\bTest\b/.test(decorators) || /@test\b/.test(doc ?? "");
    const isTest = kind === "method" && (isMarked || (name.startsWith("test") && path.endsWith("Test.php")));
    // Much PHP states its classes only in doc comments.
    const documented = /^@return (\\?[A-Z][\w\\]*)(?:\|null)?(?!\S)/m.exec(doc ?? "")?.[1];
    const result = documented &&
      !returnType && { returnType: documented, declared: namedType(documented.split("\\").filter(Boolean)) };
    return { ...result, ...(isTest && { isTest }) };
  },
  readImport(written, node) {
    const list = node.parent?.parent;
    const prefix = list?.type === "namespace_use_group" ? list.previousNamedSibling?.text : "";
    return lastSegmentAsMember({ ...written, module: `${prefix}\\${written.module}` });
  },
};
