import { foldersAbove } from "../../platform/nearest.ts";
import { blank, withoutConditionals } from "../c/conditionals.ts";
import type { Language, ProjectFiles } from "../language.ts";
import { csharpConventions, RECEIVER } from "./conventions.ts";
import { CSHARP_FORMS } from "./forms.ts";
import { aspNet } from "./frameworks.ts";
import { CSHARP_LIBRARY } from "./library.ts";

const TEST_ATTRIBUTE =
  /[[,.]\s*(?:\w*(?:Fact|Theory)|Test|TestCase|TestCaseSource|(?:Data)?TestMethod)(?:Attribute)?\s*[\](,]/;
const ENTITIES: Record<string, string> = { lt: "<", gt: ">", amp: "&", quot: '"', apos: "'" };

export const csharp: Language = {
  id: "csharp",
  grammar: "@vscode/tree-sitter-wasm/wasm/tree-sitter-c-sharp.wasm",
  queries: ["csharp/query.scm"],
  forms: CSHARP_FORMS,
  conventions: csharpConventions,
  frameworks: [aspNet],
  rules: {
    family: "csharp",
    visibility: "namespace",
    self: ["this"],
    super: ["base"],
    implicitSelf: true,
    overloads: true,
    indexOperator: "this",
    runsUnnamed: ({ name }) =>
      /^(?:Main|ToString|Equals|GetHashCode|Dispose(?:Async)?|GetEnumerator|Deconstruct|Finalize|this|operator|\W+)$/.test(
        name,
      ),
    library: CSHARP_LIBRARY,
    modifiers: {
      partial: /\bpartial\b/,
      extension: RECEIVER,
    },
    modules: { unitOf: projectFolderOf, sharingSign: /\bglobal\s+using\b|@using\b/ },
  },
  prepare: withinGrammar,
  refine: (_symbol, { decorators }) => (TEST_ATTRIBUTE.test(decorators) ? { isTest: true } : undefined),
  cleanDoc: xmlDocText,
};

/** A `global using` ends at its project. */
function projectFolderOf(path: string, project: ProjectFiles): string {
  return foldersAbove(path).find((folder) => project.inFolder(folder).some((file) => file.endsWith(".csproj"))) ?? ".";
}

/** The grammar lacks a script's directives and a `#pragma` that ends the file. An `extension` block is read as a class. */
function withinGrammar(text: string): string {
  return withoutConditionals(text)
    .replace(/#pragma .*$/, blank)
    .replace(/^#(?:r |load |:).*/gm, blank)
    .replace(/^([ \t]*)extension(?= ?(?:<[^()\n]*>)?\([^;{}]*\)[^;{}]*\{)/gm, "$1class _  ");
}

function xmlDocText(doc: string): string {
  return doc
    .replace(/<(?:see|seealso|paramref|typeparamref)\s+\w+="(?:\w:)?([^"]*)"\s*\/>/g, "$1")
    .replace(/<(?:param|typeparam)\s+name="([^"]*)"\s*>\s*/g, "\n$1: ")
    .replace(/<exception\s+cref="(?:\w:)?([^"]*)"\s*>\s*/g, "\nThrows $1: ")
    .replace(/<returns>\s*/g, "\nReturns: ")
    .replace(/<\/?(?:summary|remarks|para|example|value|item|br)\s*\/?>/g, "\n")
    .replace(/<\/\w+>|<(?:c|b|i|em|code|list|term|description|a|see|seealso|inheritdoc|include)\b[^<>]*>/g, "")
    .replace(/&(lt|gt|amp|quot|apos);/g, (entity, name: string) => ENTITIES[name] ?? entity)
    .split("\n")
    .map((line) => line.trim())
    .filter(Boolean)
    .join("\n");
}
