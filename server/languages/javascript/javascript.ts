import type { Capture } from "../../syntax/captures.ts";
import type { Language, NameRules } from "../../syntax/language.ts";
import { nodeModuleAliases, nodeModuleFiles, nodeModuleWarnings } from "./modules.ts";

const LOADED = `[
  (call_expression function: (identifier) @_load arguments: (arguments . (string) @import) (#eq? @_load "require"))
  (await_expression (call_expression function: (import) arguments: (arguments . (string) @import)))]`;

/** What a local is taken for a function by, if it is made from one and is never called. */
const WRAPPER = /callback|debounce|throttle|memoize|once|wrap|event$|forwardRef|^(?:React\.)?memo$|^with[A-Z]/i;
const NAMES_ITS_VALUE = /^(?:variable_declarator|export_statement|assignment_expression|type_alias_declaration)$/;
const WRAPPED_SCOPE_LENGTH = 20_000;

/** A plain or dotted name in the given role. */
export function nameAs(role: string): string {
  return `[(identifier) @${role} (member_expression object: (_) @receiver property: (_) @${role})]`;
}

interface Dialect {
  /** The part of a function's pattern that captures its return type. */
  returnType: string;
  /** The start of a class field's pattern, up to the field that holds its name. */
  classField: string;
  /** A plain parameter, captured. */
  parameter: string;
}

/** The patterns that JavaScript and TypeScript share. */
export function ecmascriptQuery({ returnType, classField, parameter }: Dialect): string {
  const header = `parameters: (_) @parameters ${returnType} body: (_) @body`;
  const arrow = `(arrow_function ${header}) (arrow_function parameter: (_) @parameters body: (_) @body)`;
  const functions = `${arrow} (function_expression ${header}) (generator_function ${header})`;
  const functionValue = `[${functions}]`;
  const assignedFunction = `[${functions} (assignment_expression right: (function_expression ${header}))]`;
  return `
(import_statement (import_clause (identifier) @alias) source: (_) @import (#set! name "default"))
(import_statement (import_clause (namespace_import (identifier) @alias)) source: (_) @import)
(import_statement (import_clause (named_imports (import_specifier name: (_) @name alias: (_)? @alias))) source: (_) @import)
(import_statement source: (_) @import)
(export_statement (export_clause (export_specifier name: (_) @name alias: (_)? @alias)) source: (_) @reexport)
(export_statement (namespace_export (_) @alias) source: (_) @reexport)
(export_statement "*" source: (_) @reexport (#set! name "*"))
(variable_declarator name: (identifier) @alias value: ${LOADED})
(variable_declarator name: (identifier) @alias value: (member_expression object: ${LOADED} property: (_) @name))
(variable_declarator
  name: (object_pattern [(shorthand_property_identifier_pattern) @name (pair_pattern key: (_) @name value: (identifier) @alias)])
  value: ${LOADED})
(assignment_expression left: (member_expression) @_target
  right: (call_expression function: (identifier) @_load arguments: (arguments . (string) @reexport))
  (#eq? @_target "module.exports") (#eq? @_load "require") (#set! name "*"))
(call_expression function: (import) arguments: (arguments . (string) @import))
(call_expression function: (identifier) @_load arguments: (arguments . (string) @import) (#eq? @_load "require"))

(export_statement (export_clause (export_specifier name: (_) @export alias: (_)? @alias)) !source)
(export_statement "default" declaration: (_ name: (_) @export) (#set! alias "default"))
(export_statement value: [(identifier) (member_expression) (call_expression) (new_expression) (object)] @export (#set! alias "default"))
(export_statement value: (call_expression arguments: (arguments . [(identifier) @export (call_expression arguments: (arguments . (identifier) @export))]))
  (#set! alias "default"))
(assignment_expression left: (member_expression) @_target
  right: [(identifier) @export (object) @export (new_expression) @export (call_expression) @export (function_expression name: (_) @export) (class name: (_) @export)]
  (#eq? @_target "module.exports") (#not-match? @export "^require[(]") (#set! alias "default"))
(assignment_expression left: (member_expression) @_target
  right: (object [(shorthand_property_identifier) @export (pair key: (_) @alias value: [(identifier) (member_expression)] @export)])
  (#eq? @_target "module.exports"))
(assignment_expression left: (member_expression object: (_) @_target property: (_) @alias)
  right: [(identifier) (member_expression)] @export (#any-of? @_target "exports" "module.exports"))

(function_declaration name: (_) @name ${header}) @definition.function
(generator_function_declaration name: (_) @name ${header}) @definition.function
(class_declaration name: (_) @name body: (_) @body) @definition.class
(method_definition name: (_) @name ${header}) @definition.method
(${classField} (_) @name value: ${functionValue}) @definition.method
(pair key: [(property_identifier) (string)] @name value: ${functionValue}) @definition.method
(variable_declarator name: (identifier) @name value: ${functionValue}) @definition.function
(variable_declarator name: (identifier) @name value: (class body: (_) @body)) @definition.class
(export_statement value: ${functionValue} (#set! name "default")) @definition.function
(export_statement value: (class body: (_) @body) (#set! name "default")) @definition.class
(assignment_expression left: (member_expression) @_target right: (function_expression name: (_) @name ${header})
  (#eq? @_target "module.exports")) @definition.function
(assignment_expression left: (member_expression) @_target right: (class name: (_) @name body: (_) @body)
  (#eq? @_target "module.exports")) @definition.class
(assignment_expression left: (member_expression) @_target
  right: [${arrow} (function_expression !name ${header})]
  (#eq? @_target "module.exports") (#set! name "default")) @definition.function
(assignment_expression left: (member_expression object: (_) @_target property: (_) @name)
  right: ${assignedFunction}
  (#any-of? @_target "exports" "module.exports")) @definition.function
(assignment_expression
  left: (member_expression object: (member_expression object: (identifier) @owner property: (_) @_key) property: (_) @name)
  right: ${assignedFunction} (#eq? @_key "prototype")) @definition.method
(program (expression_statement (assignment_expression left: (member_expression object: (identifier) @owner property: (_) @name)
  right: ${assignedFunction} (#not-eq? @owner "module")) @definition.method))
(lexical_declaration "const" (variable_declarator name: (identifier) @name value: (_) @value) @definition.constant)
(variable_declarator name: (identifier) @name value: (_)? @value) @definition.variable
[(export_statement) (lexical_declaration) (variable_declaration)] @wrapper
(decorator) @decorator

(call_expression
  function: [(identifier) (member_expression) (call_expression)] @_runner
  arguments: (arguments . [(string) (template_string)] @name [(arrow_function) (function_expression)])
  (#match? @_runner "^(it|test|specify)([.](only|skip|concurrent|sequential|serial|each|for|fails|failing|skipIf|runIf)([.(\`]|$)|$)")) @test

[(arrow_function) (function_expression) (generator_function)] @lambda
[(statement_block) (for_statement) (for_in_statement) (catch_clause)] @scope
(arrow_function parameter: (_) @parameter)
(call_expression function: (member_expression object: (_) @element property: (_) @_each)
  arguments: (arguments . [(arrow_function parameter: (_) @parameter) (arrow_function parameters: (_ . ${parameter}))])
  (#any-of? @_each "forEach" "map" "flatMap" "filter" "find" "findIndex" "some" "every" "sort"))
(return_statement (function_expression name: (_) @local))
(arguments (function_expression name: (_) @local))
(catch_clause parameter: (identifier) @local)
(for_in_statement left: (identifier) @local "of" right: (_) @element)
(for_in_statement left: (array_pattern (identifier) @local) @targets "of" right: (_) @element)
(for_in_statement left: (identifier) @local)
(variable_declarator name: (array_pattern (identifier) @local) @targets value: (_) @value)
(variable_declarator name: (object_pattern) @pattern value: (_) @value)
(assignment_expression left: (object_pattern) @pattern right: (_) @value)
(for_in_statement left: (object_pattern) @pattern "of" right: (_) @element)
(shorthand_property_identifier_pattern) @local @member
(pair_pattern key: (_) @member value: [(identifier) @local (assignment_pattern left: (identifier) @local) (object_pattern) @pattern])
(rest_pattern (identifier) @local)
(array_pattern (identifier) @local)
(assignment_expression left: (member_expression object: (this) @receiver property: (_) @field) right: (_) @value)
(variable_declarator name: (identifier) @wrapped
  value: (call_expression function: (_) @owner arguments: (arguments [(arrow_function) (function_expression) (generator_function)])) @value)
(program (expression_statement (assignment_expression left: (member_expression object: (_) @_target property: (_) @local) right: (_) @value
  (#any-of? @_target "exports" "module.exports"))))
(object) @object
(arrow_function body: (parenthesized_expression (object) @return))
(return_statement (_) @return)
(arrow_function body: [(call_expression) (new_expression) (member_expression) (identifier)] @return)

(call_expression function: ${nameAs("call")})
(call_expression function: (super) @new (#set! name "constructor") (#set! receiver "super"))
(new_expression constructor: ${nameAs("new")})
(decorator ${nameAs("call")})
(binary_expression "instanceof" right: ${nameAs("use")})

(private_property_identifier) @read

(comment) @comment
[(string) (template_string) (regex)] @string
(template_substitution) @code
`;
}

const COMPONENT = `name: ${nameAs("call")} (#not-match? @call "^[a-z]")`;

export const JSX_QUERY = `
(jsx_opening_element ${COMPONENT})
(jsx_self_closing_element ${COMPONENT})
(jsx_opening_element name: (_) @receiver (jsx_attribute . (property_identifier) @label))
(jsx_self_closing_element name: (_) @receiver (jsx_attribute . (property_identifier) @label))
(jsx_closing_element name: (identifier) @opaque (#match? @opaque "^[a-z]"))
(jsx_opening_element name: (identifier) @opaque (#match? @opaque "^[a-z]"))
(jsx_self_closing_element name: (identifier) @opaque (#match? @opaque "^[a-z]"))
(jsx_text) @string
`;

export const ECMASCRIPT_RULES: NameRules = {
  family: "javascript",
  visibility: "file",
  sharedGlobals: true,
  labelsAreKeys: true,
  indexOperator: "[]",
  ambientFiles: /\.d\.ts$/,
  self: ["this"],
  super: ["super"],
  constructors: ["constructor"],
  implicitMethods: /^(?:toString|toJSON|valueOf|then|\[.*)$/,
  moduleFiles: nodeModuleFiles,
  moduleAliases: nodeModuleAliases,
  moduleWarnings: nodeModuleWarnings,
};

export const javascript: Language = {
  id: "javascript",
  grammar: "@vscode/tree-sitter-wasm/wasm/tree-sitter-javascript.wasm",
  query: `
(formal_parameters [
  (identifier) @parameter
  (assignment_pattern left: (_) @parameter right: (_) @value)
  (rest_pattern (_) @parameter)
  (object_pattern) @parameter
  (array_pattern) @parameter])
(new_expression constructor: [(identifier) (member_expression)] @type) @typed
(field_definition property: (_) @field value: (_)? @value)
(class_heritage [(identifier) (member_expression)] @base)
(class (class_heritage (_) @type)) @anonymous
(class_heritage ${nameAs("use")})
${ecmascriptQuery({ returnType: "", classField: "field_definition property:", parameter: "(identifier) @parameter" })}
${JSX_QUERY}`,
  rules: { ...ECMASCRIPT_RULES, duckTyped: true },
  keySign: ":",
  adjust: adjustEcmascript,
};

export function adjustEcmascript(capture: Capture, text: string): boolean {
  const { role, start, end, parts } = capture;
  if (role === "anonymous") return !NAMES_ITS_VALUE.test(capture.node.parent?.type ?? "");
  if (role !== "wrapped" || !parts.owner) return true;
  // `const total = items.reduce(() => …)` is no function.
  const isCalled = text.slice(end, end + WRAPPED_SCOPE_LENGTH).includes(` ${text.slice(start, end)}(`);
  return isCalled || WRAPPER.test(text.slice(parts.owner.start, parts.owner.end));
}
