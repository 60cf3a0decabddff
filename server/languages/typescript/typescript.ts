import type { Language } from "../../syntax/language.ts";
import { adjustEcmascript, ECMASCRIPT_RULES, ecmascriptQuery, JSX_QUERY, nameAs } from "../javascript/javascript.ts";

const RETURN_TYPE = "return_type: (_)? @type";
const HEADER = `name: (_) @name parameters: (_) @parameters ${RETURN_TYPE}`;
const PARAMETER =
  "pattern: [(identifier) (object_pattern) (array_pattern)] @parameter type: (_)? @type value: (_)? @value";

const TYPE_BODY = /^(?:export )?(?:interface|type) \w.*(?:\r?\n(?:[ \t>].*)?)+/gm;
const GENERIC_SIGNATURE = /([\w\]>)}]\r?\n(?:[ \t]*(?:\/\/.*|\/?\*.*)?\r?\n)*[ \t]*)[ \t](?=<)/g;

const QUERY = `
(import_require_clause (identifier) @alias source: (_) @import)
(export_statement "=" (identifier) @export (#set! alias "default"))

(abstract_class_declaration name: (_) @name body: (_) @body) @definition.class
(interface_declaration name: (_) @name body: (_) @body) @definition.interface
(enum_declaration name: (_) @name body: (_) @body) @definition.enum
(type_alias_declaration name: (_) @name value: (object_type) @body) @definition.type
(type_alias_declaration name: (_) @name value: (_) @type) @definition.type
(internal_module name: (_) @name body: (_) @body) @definition.module
(module name: (_) @name body: (_) @body) @definition.module
(function_signature ${HEADER}) @definition.function
(method_signature ${HEADER}) @definition.method
(abstract_method_signature ${HEADER}) @definition.method
(interface_body (property_signature name: (_) @name
  type: (type_annotation (function_type parameters: (_) @parameters return_type: (_) @type))) @definition.method)
(ambient_declaration) @wrapper

(extends_clause value: [(identifier) (member_expression)] @base)
(extends_clause value: ${nameAs("use")})
(implements_clause (_) @base)
(extends_type_clause type: (_) @base)

[(function_type) (constructor_type) (call_signature) (construct_signature)] @lambda
(type_parameter name: (_) @generic constraint: (constraint (_) @type)?)
(required_parameter ${PARAMETER})
(optional_parameter ${PARAMETER})
(required_parameter pattern: (rest_pattern (_) @parameter) type: (_)? @type)
(required_parameter [(accessibility_modifier) "readonly"] pattern: (identifier) @field type: (_)? @type value: (_)? @value)
(optional_parameter [(accessibility_modifier) "readonly"] pattern: (identifier) @field type: (_)? @type)
(public_field_definition name: (_) @field type: (_)? @type value: (_)? @value)
(call_signature parameters: (_) @field @type return_type: (_) @type (#set! name "()"))
(property_signature name: (property_identifier) @field type: (_)? @type)
(enum_body [(property_identifier) @field (enum_assignment name: (property_identifier) @field)])
(object_type) @anonymous
(class (class_heritage [(extends_clause value: (_) @type) (implements_clause (_) @type)])) @anonymous
(variable_declarator name: (object_pattern) @pattern type: (_) @type)
(index_signature type: (_) @field @type (#set! name "[]"))
(index_signature name: (_) @parameter)
(new_expression constructor: [(identifier) (member_expression)] @type type_arguments: (_)? @type) @typed
(as_expression (_) (_) @type) @typed
(satisfies_expression (_) (_) @type) @typed

(call_expression function: [(await_expression ${nameAs("call")}) (non_null_expression ${nameAs("call")})])
(nested_type_identifier module: (_) @receiver name: (_) @use)
(type_identifier) @use

${ecmascriptQuery({ returnType: RETURN_TYPE, classField: "public_field_definition name:", parameter: "(required_parameter pattern: (identifier) @parameter)" })}
(lexical_declaration "const" (variable_declarator name: (identifier) @name type: (_) @type value: (_)? @value) @definition.constant)
(variable_declarator name: (identifier) @name type: (_) @type value: (_)? @value) @definition.variable
`;

export const typescript: Language = {
  id: "typescript",
  grammar: "@vscode/tree-sitter-wasm/wasm/tree-sitter-typescript.wasm",
  query: QUERY,
  rules: ECMASCRIPT_RULES,
  keySign: ":",
  prepare: withinGrammar,
  adjust: adjustEcmascript,
};

export const tsx: Language = {
  ...typescript,
  id: "tsx",
  grammar: "@vscode/tree-sitter-wasm/wasm/tree-sitter-tsx.wasm",
  query: QUERY + JSX_QUERY,
};

/** The grammar lacks `export type *`, and reads a call signature that starts with `<` as part of the line before. */
function withinGrammar(text: string): string {
  return text
    .replace(/^export type \*/gm, "export      *")
    .replace(TYPE_BODY, (body) => body.replace(GENERIC_SIGNATURE, "$1;"));
}
