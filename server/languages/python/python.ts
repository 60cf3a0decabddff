import { posix } from "node:path";
import { foldersAbove } from "../../platform/nearest.ts";
import { holdsTests } from "../../syntax/names.ts";
import type { Language } from "../language.ts";
import { pythonConventions } from "./conventions.ts";
import { PYTHON_FORMS } from "./forms.ts";
import { django, flask } from "./frameworks.ts";
import { PYTHON_LIBRARY } from "./library.ts";
import { addReverseRelations } from "./models.ts";
import { pythonModuleFiles } from "./modules.ts";

export const python: Language = {
  id: "python",
  grammar: "@vscode/tree-sitter-wasm/wasm/tree-sitter-python.wasm",
  queries: ["python/query.scm"],
  forms: PYTHON_FORMS,
  conventions: pythonConventions,
  frameworks: [flask, django],
  rules: {
    family: "python",
    hasClosedBases: true,
    places: {
      defines: /(?<=\b(?:def|class|type|as|for)\s+|\bfor [\w, ]*|["'])|\w+\s*(?::|=[^=]|,[^\n]*=[^=]|[)\]]\s*=[^=])/y,
    },
    visibility: "file",
    self: ["self", "cls"],
    super: ["super"],
    isDynamic: true,
    library: PYTHON_LIBRARY,
    constructors: ["__init__"],
    classScope: true,
    callOperator: "__call__",
    indexOperator: "__getitem__",
    runsUnnamed: ({ name }) => /^__\w+__$/.test(name),
    modules: {
      files: pythonModuleFiles,
      isTransitive: true,
      separator: ".",
      injectors: (path) => foldersAbove(path).map((folder) => posix.join(folder, "conftest.py")),
    },
  },
  addImplied: addReverseRelations,
  refine({ kind, name, parent, scope }, { decorators, path }) {
    if (kind === "variable" && /^[A-Z][A-Z\d_]+$/.test(name)) return { kind: "constant" };
    if (kind === "method" && /property\b|\.(?:setter|deleter)\b/.test(decorators)) return { kind: "property" };
    const isFunction = (kind === "function" || kind === "method") && holdsTests(path, parent);
    return isFunction && !scope && /^test(?![a-z])/.test(name) && !/fixture/.test(decorators)
      ? { isTest: true }
      : undefined;
  },
  // `import a.b` binds `a`.
  readImport(written, node) {
    if (written.name !== null)
      return [{ ...written, ...(node.parent?.parent?.type === "block" && { isConditional: true }) }];
    if (written.alias !== null) return [written];
    const [root = ""] = written.module.split(".");
    const bound = { ...written, module: root, alias: root };
    return root === written.module ? [bound] : [bound, written];
  },
};
