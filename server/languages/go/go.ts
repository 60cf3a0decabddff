import type { Language } from "../language.ts";
import { goConventions } from "./conventions.ts";
import { GO_FORMS } from "./forms.ts";
import { chi, gin, gorilla, netHttp } from "./frameworks.ts";
import { GO_LIBRARY } from "./library.ts";
import { goModuleNames, goPackageFiles } from "./modules.ts";

/** After a keyword or a receiver, or first in its line or its braces. Other names may come between, with commas. */
const DECLARED = String.raw`(?<=(?:^|[{;]|\*/|\b(?:func|type|var|const)\b[ \t]*\(?|^func[ \t]*\([^)]*\))[ \t]*(?:\w+[ \t]*,[ \t]*)*)`;
/** A field that goes by the name of its type, such as `*bufio.Reader`. */
const EMBEDDED = String.raw`(?<=(?:^|[{;])[ \t]*\*?(?:\w+\.)?)\w+(?:\[.*\])?\s*(?:$|[\x60"/};])`;

export const go: Language = {
  id: "go",
  grammar: "@vscode/tree-sitter-wasm/wasm/tree-sitter-go.wasm",
  queries: ["go/query.scm"],
  forms: GO_FORMS,
  conventions: goConventions,
  frameworks: [gin, chi, gorilla, netHttp],
  rules: {
    family: "go",
    visibility: "folder",
    implementsBy: "methods",
    runsUnnamed: ({ name }) =>
      /^(?:init|main|String|Error|Unwrap|Format|ServeHTTP|Len|Less|Swap|Read|Write|Close|(?:Unm|M)arshal\w+)$/.test(
        name,
      ),
    library: GO_LIBRARY,
    // No package imports a test, but any may call its methods through an interface.
    reachOf: ({ name, kind }, path) =>
      !/^\p{Lu}/u.test(name) || (path.endsWith("_test.go") && kind !== "method") ? "home" : undefined,
    hasClosedBases: true,
    places: {
      defines: new RegExp(`${DECLARED}|${EMBEDDED}`, "my"),
      renames: /(?<=(?:[^:]=|:\s|^\s*[\w.]+\s+")[^\n]*)\w+\s*(?:$|["),;}/[])/my,
      inherits: new RegExp(EMBEDDED, "my"),
    },
    modules: { files: goPackageFiles, aliases: goModuleNames },
  },
  adjust: ({ role, node, start, end }) =>
    role !== "anonymous" || (end - start > "struct {}".length && node.parent?.type !== "type_spec"),
  refine({ name }, { path }) {
    return path.endsWith("_test.go") && /^(?:Test|Benchmark|Fuzz|Example)(?![a-z])/.test(name)
      ? { isTest: true }
      : undefined;
  },
};
