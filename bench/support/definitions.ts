import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { Language, type Node, Parser, Query } from "web-tree-sitter";

export interface Definition {
  name: string;
  path: string;
  /** Both are those of the name. */
  line: number;
  offset: number;
  /** It is inside a function or an argument, so no other file can name it. */
  isLocal: boolean;
  /** Only a function has one. */
  body?: { start: number; end: number; isBlock: boolean };
}

const SCRIPT_FUNCTION = "[(arrow_function body: (_) @body) (function_expression body: (_) @body)]";
const SCRIPT_QUERY = `
  (function_declaration name: (_) @name body: (_) @body)
  (method_definition name: (property_identifier) @name body: (_) @body (#not-eq? @name "constructor"))
  (variable_declarator name: (identifier) @name value: ${SCRIPT_FUNCTION})
  (public_field_definition name: (property_identifier) @name value: ${SCRIPT_FUNCTION})
  (pair key: (property_identifier) @name value: ${SCRIPT_FUNCTION})
  (assignment_expression left: (member_expression property: (_) @name) right: ${SCRIPT_FUNCTION} (#not-eq? @name "exports"))
  (class_declaration name: (_) @name)
  (interface_declaration name: (_) @name)
  (interface_body (_ name: (property_identifier) @name))
  (type_alias_declaration name: (_) @name)
  (enum_declaration name: (_) @name)
  (public_field_definition name: (property_identifier) @name)
  (export_statement (lexical_declaration (variable_declarator name: (identifier) @name)))`;

const GRAMMARS = [
  { grammar: "typescript", files: /\.[cm]?ts$/, query: SCRIPT_QUERY },
  { grammar: "tsx", files: /\.(?:[cm]?js|[jt]sx)$/, query: SCRIPT_QUERY },
  {
    grammar: "python",
    files: /\.py$/,
    query: `
      (function_definition name: (_) @name body: (_) @body)
      (class_definition name: (_) @name)
      (expression_statement (assignment left: (identifier) @name))`,
  },
  {
    grammar: "go",
    files: /\.go$/,
    query: `
      (source_file (_ name: (_) @name body: (block) @body))
      (type_spec name: (_) @name)
      (type_spec type: (struct_type (field_declaration_list (field_declaration name: (_) @name))))
      (method_elem name: (_) @name)
      (const_spec name: (identifier) @name)
      (var_spec name: (identifier) @name)`,
  },
];

const LOCAL_SCOPE = /function|^method_de|^func_literal$|^arguments$/;

/** Those of Python, Go, JavaScript and TypeScript, by the grammar alone, so that one which Brain lacks is a miss. */
export async function definitionsIn(root: string, paths: string[]): Promise<Definition[]> {
  await Parser.init();
  const definitions = new Map<string, Definition>();
  for (const { grammar, files, query } of GRAMMARS) {
    const own = paths.filter((path) => files.test(path));
    if (own.length === 0) continue;
    const wasm = `@vscode/tree-sitter-wasm/wasm/tree-sitter-${grammar}.wasm`;
    const language = await Language.load(createRequire(import.meta.url).resolve(wasm));
    const parser = new Parser().setLanguage(language);
    const compiled = new Query(language, query);
    for (const path of own) {
      const tree = parser.parse(readFileSync(join(root, path), "utf8"));
      for (const { captures } of tree ? compiled.matches(tree.rootNode) : []) {
        const [name, body] = ["name", "body"].map((part) => captures.find((each) => each.name === part)?.node);
        if (!name || !/^(?!_$)\w+$/.test(name.text)) continue;
        // A variable that holds a function matches twice.
        const key = `${path}:${name.startIndex}`;
        if (body || !definitions.has(key)) definitions.set(key, definitionAt(path, name, body));
      }
      tree?.delete();
    }
  }
  return [...definitions.values()];
}

function definitionAt(path: string, name: Node, body: Node | undefined): Definition {
  let scope = name.parent?.parent;
  while (scope && !LOCAL_SCOPE.test(scope.type)) scope = scope.parent;
  return {
    name: name.text,
    path,
    line: name.startPosition.row + 1,
    offset: name.startIndex,
    isLocal: Boolean(scope),
    body: body && { start: body.startIndex, end: body.endIndex, isBlock: body.type.endsWith("block") },
  };
}

export const TEST_FILE = /(?:^|\/)(?:tests?|tests_e2e|__tests__|testdata)\/|[._](?:test|spec)\.\w+$/;

/** What the project's own code defines for other code to use, tests aside. */
export async function sharedDefinitionsIn(root: string, paths: string[]): Promise<Definition[]> {
  const sources = paths.filter((path) => !TEST_FILE.test(path));
  return (await definitionsIn(root, sources)).filter(({ isLocal }) => !isLocal);
}

export function keyOf({ path, line, name }: Pick<Definition, "path" | "line" | "name">): string {
  return `${path}:${line}:${name}`;
}
