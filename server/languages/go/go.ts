import type { Language } from "../../syntax/language.ts";
import { goModuleNames, goPackageFiles } from "./modules.ts";

const HEADER = "name: (_) @name parameters: (_) @parameters result: (_)? @type";

export const go: Language = {
  id: "go",
  grammar: "@vscode/tree-sitter-wasm/wasm/tree-sitter-go.wasm",
  query: `
(package_clause (_) @name) @namespace
(import_spec name: (dot) path: (_) @import (#set! name "*"))
(import_spec name: [(package_identifier) (blank_identifier)]? @alias path: (_) @import)

(function_declaration ${HEADER} body: (_)? @body) @definition.function
(method_declaration receiver: (parameter_list (parameter_declaration type: (_) @owner)) ${HEADER} body: (_)? @body) @definition.method
(method_elem ${HEADER}) @definition.method
(type_spec name: (_) @name type: (struct_type (field_declaration_list) @body)) @definition.struct
(type_spec name: (_) @name type: (interface_type "{" @body)) @definition.interface
(type_spec name: (_) @name type: (_) @type) @definition.type
(type_alias name: (_) @name type: (_) @type) @definition.type
(const_spec (identifier) @name type: (_)? @type) @definition.constant
(var_spec (identifier) @name type: (_)? @type value: (_)? @value) @definition.variable
[(type_declaration) (const_declaration) (var_declaration)] @wrapper
(field_declaration !name type: (_) @base)
(interface_type (type_elem . [(type_identifier) (qualified_type) (generic_type)] @base .))

[(func_literal) (function_type)] @lambda
[(if_statement) (for_statement) (expression_case) (type_case) (default_case) (communication_case)] @scope
(type_parameter_declaration (identifier) @generic type: (_) @type)
(parameter_declaration (identifier) @parameter type: (_) @type)
(parameter_declaration !name type: (_) @parameter @type)
(variadic_parameter_declaration name: (_) @parameter type: (_) @type)
(short_var_declaration left: (expression_list (identifier) @local) @targets right: (_) @value)
(range_clause left: (expression_list (identifier) (identifier) @local) right: (_) @element)
(range_clause left: (expression_list . (identifier) @local))
(receive_statement left: (expression_list (identifier) @local))
(type_switch_statement alias: (expression_list (identifier) @local))
(field_declaration (field_identifier) @field type: (_) @type)
(field_declaration !name type: [(type_identifier) @field (qualified_type name: (_) @field) (generic_type type: (type_identifier) @field)] @type)
(struct_type) @anonymous
(composite_literal type: (_) @type) @typed
(type_assertion_expression type: (_) @type) @typed
(call_expression function: (identifier) @_builtin arguments: (argument_list . (_) @type) (#any-of? @_builtin "new" "make")) @typed

(call_expression function: [(identifier) @call (selector_expression operand: (_) @receiver field: (_) @call)])
(call_expression function: (index_expression operand: (identifier) @call))
(type_conversion_expression type: (generic_type type: [(type_identifier) @call (qualified_type package: (_) @receiver name: (_) @call)]))
(composite_literal type: [(type_identifier) @new (qualified_type package: (_) @receiver name: (_) @new)])
(qualified_type package: (_) @receiver name: (_) @use)
(type_identifier) @use

(label_name) @opaque

(comment) @comment
[(interpreted_string_literal) (raw_string_literal) (rune_literal)] @string
`,
  rules: {
    family: "go",
    visibility: "folder",
    structural: true,
    loadFunction: "init",
    implicitMethods:
      /^(?:init|main|String|Error|Unwrap|Format|ServeHTTP|Len|Less|Swap|Read|Write|Close|(?:Unm|M)arshal\w+)$/,
    closedLibraries: true,
    isPrivate: ({ name }, path) => !/^\p{Lu}/u.test(name) || path.endsWith("_test.go"),
    moduleFiles: goPackageFiles,
    moduleAliases: goModuleNames,
  },
  keySign: ":",
  adjust: ({ role, node, start, end }) =>
    role !== "anonymous" || (end - start > "struct {}".length && node.parent?.type !== "type_spec"),
  refine({ name }, { path }) {
    return path.endsWith("_test.go") && /^(?:Test|Benchmark|Fuzz|Example)(?![a-z])/.test(name)
      ? { isTest: true }
      : undefined;
  },
};
