import { includedFiles } from "../included-files.ts";
import type { Language, ProjectFiles } from "../language.ts";
import { bashConventions } from "./conventions.ts";

/** Bats writes `@test "name" {`. With a semicolon before the brace, that is a command and a block. */
const BATS_TEST = /^([ \t]*@test .*) \{(?=[ \t\r]*$)/gm;

export const bash: Language = {
  id: "bash",
  grammar: "@vscode/tree-sitter-wasm/wasm/tree-sitter-bash.wasm",
  queries: ["bash/query.scm"],
  forms: { expressions: {} },
  conventions: bashConventions,
  rules: { family: "bash", visibility: "global", modules: { files: sourcedFiles, isTransitive: true } },
  accessors: [],
  bareStrings: true,
  prepare: (text) => text.replace(BATS_TEST, "$1;{"),
  adjust(capture) {
    if (capture.role === "test") capture.end = capture.node.nextNamedSibling?.endIndex ?? capture.end;
    return true;
  },
};

/** Of `$ROOT/lib/cart.sh`, only what follows the last variable is known. Bats leaves out `.bash`. */
function sourcedFiles(word: string, importer: string, project: ProjectFiles): string[] {
  const path = word.replace(/["']/g, "").replace(/^.*[$)][^/]*\//, "");
  return [path, `${path}.bash`].flatMap((file) => includedFiles(file, importer, project)).slice(0, 1);
}
