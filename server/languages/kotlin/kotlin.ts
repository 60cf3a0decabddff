import type { Language } from "../../syntax/language.ts";
import { lastSegmentAsMember } from "../../syntax/names.ts";
import { JUNIT_TEST, java } from "../java/java.ts";

const TYPE = "[(user_type) (nullable_type) (function_type) (parenthesized_type)]";
const CLASS = "(type_identifier) @name (primary_constructor)? @parameters [(class_body) (enum_class_body)]? @body";
const VARIABLE = `(variable_declaration (simple_identifier) @name ${TYPE}? @type)`;
const CALLEE =
  "[(simple_identifier) @call (navigation_expression . (_) @receiver (navigation_suffix (simple_identifier) @call))]";

/** `id eq 1` */
const INFIX_LIKE_ELSE = /(?<=[\w)\]"] )e(?!(?:lse|num|xpect|xternal)\b)(?=\w* [\w"(])/g;
/** `Client.Config.() -> Unit` */
const NESTED_RECEIVER_TYPE = /(?<=[\s(])[A-Z]\w*(?:\.[A-Z]\w*)+(?=\.\()/g;
/** `interface Priced { fun price(): Int }` */
const ONE_LINE_BODY = /^([ \t]*(?:\w+ )*(?:class|interface|object) [^{\n]*\{ (?:\w+ )*(?:fun|val|var) .*) \}(?=\r?$)/gm;

export const kotlin: Language = {
  id: "kotlin",
  // The grammar's own package parses a few more files in a hundred, but would add 46 MB to the install.
  grammar: "@cursorless/tree-sitter-wasms/out/tree-sitter-kotlin.wasm",
  query: `
(package_header (identifier) @name) @namespace
(import_header (identifier) @import (wildcard_import)? @name (import_alias (_) @alias)?)

(class_declaration "interface" ${CLASS}) @definition.interface
(class_declaration "enum" ${CLASS}) @definition.enum
(class_declaration ${CLASS}) @definition.class
(object_declaration (type_identifier) @name (class_body)? @body) @definition.class
(type_alias (type_identifier) @name ${TYPE} @type) @definition.type
(function_declaration (simple_identifier) @name (function_value_parameters) @parameters (function_body)? @body) @definition.function
(function_declaration (simple_identifier) @name (function_value_parameters) ${TYPE} @type) @definition.function
(function_declaration [(user_type) (nullable_type)] @owner (simple_identifier) @name) @definition.function
(secondary_constructor "constructor" @name (function_value_parameters) @parameters "{"? @body) @definition.constructor
(property_declaration (modifiers (property_modifier)) ${VARIABLE}) @definition.constant
(class_body (property_declaration ${VARIABLE} ("=" . (_) @value)?) @definition.property)
(enum_class_body (property_declaration ${VARIABLE} ("=" . (_) @value)?) @definition.property)
(property_declaration [(user_type) (nullable_type)] @owner ${VARIABLE}) @definition.property
(property_declaration ${VARIABLE} ("=" . (_) @value)?) @definition.variable
(enum_entry (simple_identifier) @name) @definition.constant
(annotation) @decorator
(class_declaration (delegation_specifier [(user_type) @base (_ (user_type) @base)]))
(object_declaration (delegation_specifier [(user_type) @base (_ (user_type) @base)]))

[(lambda_literal) (anonymous_function) (getter) (setter) (anonymous_initializer)] @lambda
[(for_statement) (catch_block) (object_literal) (function_type)] @scope
(object_literal (delegation_specifier [(user_type) @type (_ (user_type) @type)])) @anonymous
(type_parameter (type_identifier) @generic (user_type)? @type)
(parameter (simple_identifier) @parameter ${TYPE} @type)
(class_parameter (simple_identifier) @parameter ${TYPE} @type)
(class_parameter (binding_pattern_kind) (simple_identifier) @field ${TYPE} @type)
(lambda_parameters (variable_declaration (simple_identifier) @parameter ${TYPE}? @type))
(for_statement (variable_declaration (simple_identifier) @local) . (_) @element)
(multi_variable_declaration (variable_declaration (simple_identifier) @local))
(catch_block (simple_identifier) @local (user_type) @type)
(function_body "=" . (_) @return)
(as_expression ${TYPE} @type .) @typed

(call_expression . ${CALLEE} . (call_suffix (value_arguments) @arguments .))
(call_expression . ${CALLEE})
(infix_expression . (_) @receiver . (simple_identifier) @call . (_) .)
(constructor_invocation (user_type (type_identifier) @new .) (value_arguments) @arguments)
(callable_reference (type_identifier)? @receiver (simple_identifier) @function)
(user_type (type_identifier) @receiver . (type_identifier) @use)
(user_type (type_identifier) @use)

[(line_comment) (multiline_comment)] @comment
[(string_literal) (character_literal)] @string
[(interpolated_expression) (interpolated_identifier)] @code
`,
  rules: { ...java.rules, callOperator: "invoke" },
  labelSign: "=",
  prepare: withinGrammar,
  refine({ kind, parent }, { decorators }) {
    if (kind === "constructor" && parent) return { name: parent };
    return JUNIT_TEST.test(decorators) ? { isTest: true } : undefined;
  },
  readImport: lastSegmentAsMember,
};

/** Respells what the grammar fails on, which can cost the whole class around it. Names are read from the real text. */
function withinGrammar(text: string): string {
  return text
    .replace(/\bfun interface\b/g, "interface    ")
    .replace(INFIX_LIKE_ELSE, "E")
    .replace(NESTED_RECEIVER_TYPE, (type) => type.replaceAll(".", "_"))
    .replace(ONE_LINE_BODY, "$1;}");
}
