import type { Language } from "../../syntax/language.ts";
import { luaModuleFiles } from "../included-files.ts";

const REQUIRE = `(function_call name: (identifier) @_require arguments: (_ . (string) @import) (#eq? @_require "require"))`;
const MEMBER = "(dot_index_expression table: (_) @owner field: (_) @name)";
const FUNCTION = "(function_definition parameters: (_) @parameters)";

export const lua: Language = {
  id: "lua",
  grammar: "@cursorless/tree-sitter-wasms/out/tree-sitter-lua.wasm",
  query: `
(assignment_statement (variable_list . (identifier) @alias) (expression_list . ${REQUIRE}))
(assignment_statement (variable_list . (identifier) @alias) (expression_list . (dot_index_expression table: ${REQUIRE} field: (_) @name)))
${REQUIRE}
(chunk (return_statement (expression_list . (identifier) @export)) (#set! alias "default"))
(chunk (return_statement (expression_list (table_constructor (field name: (identifier) @alias value: (identifier) @export)))))

(function_declaration name: [(identifier) @name ${MEMBER} (method_index_expression table: (_) @owner method: (_) @name)]
  parameters: (_) @parameters) @definition.function
(assignment_statement (variable_list . [(identifier) @name ${MEMBER}]) (expression_list . ${FUNCTION})) @definition.function
(field name: [(identifier) (string)] @name value: ${FUNCTION}) @definition.method
(variable_declaration (assignment_statement (variable_list (identifier) @name) @targets (expression_list) @value)) @definition.variable
(variable_declaration (variable_list (identifier) @name)) @definition.variable
(chunk (assignment_statement (variable_list . [(identifier) @name ${MEMBER}]) (expression_list) @value) @definition.variable)
(variable_declaration) @wrapper
(function_call name: (identifier) @_test arguments: (_ . (string) @name (function_definition)) (#any-of? @_test "it" "test")) @test

(function_definition) @lambda
(for_statement) @scope
(parameters [(identifier) (vararg_expression)] @parameter)
(for_generic_clause (variable_list (identifier) @local))
(for_numeric_clause name: (_) @local)
(table_constructor) @object
(assignment_statement (variable_list . (dot_index_expression table: (identifier) @receiver field: (_) @field)) (expression_list . (_) @value)
  (#eq? @receiver "self"))
(return_statement (expression_list . (_) @return))
(function_call name: (identifier) @_set arguments: (_ . (_) . (identifier) @type) (#eq? @_set "setmetatable")) @typed

(function_call name: [(identifier) @call (dot_index_expression table: (_) @receiver field: (_) @call)
  (method_index_expression table: (_) @receiver method: (_) @call)])

(comment) @comment
(string) @string
`,
  rules: {
    family: "lua",
    visibility: "file",
    sharedGlobals: true,
    self: ["self"],
    implicitMethods: /^__/,
    moduleFiles: luaModuleFiles,
  },
  keySign: "=",
  // A function's header ends with its parameters, whether or not it has a body.
  adjust({ parts }) {
    if (parts.parameters) parts.body = { ...parts.parameters, start: parts.parameters.end };
    return true;
  },
};
