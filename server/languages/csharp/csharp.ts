import type { Language } from "../../syntax/language.ts";
import { blank, withoutConditionals } from "../c/conditionals.ts";

const simpleAs = (role: string): string => `(identifier) @${role} (generic_name (identifier) @${role})`;
const typeAs = (role: string): string =>
  `[${simpleAs(role)} (qualified_name qualifier: (_) @receiver name: [${simpleAs(role)}])]`;
const HEADER = "parameters: (_) @parameters body: (_)? @body";
const TYPE_HEADER = "name: (_) @name (parameter_list)? @parameters body: (_)? @body";
const DECLARATOR = `(variable_declarator name: (_) @name ("=" . (_) @value)?)`;
const WRITTEN_TYPES = `(identifier) (generic_name) (qualified_name) (alias_qualified_name) (predefined_type)
  (nullable_type) (array_type) (tuple_type) (pointer_type) (ref_type)`;
const TYPE_HOLDERS = `variable_declaration parameter property_declaration indexer_declaration event_declaration
  delegate_declaration local_function_statement operator_declaration foreach_statement catch_declaration cast_expression
  typeof_expression default_expression declaration_pattern declaration_expression nullable_type array_type tuple_element
  type_parameter_constraint primary_constructor_base_type`.split(/\s+/);

const TEST_ATTRIBUTE =
  /[[,.]\s*(?:\w*(?:Fact|Theory)|Test|TestCase|TestCaseSource|(?:Data)?TestMethod)(?:Attribute)?\s*[\](,]/;
const ENTITIES: Record<string, string> = { lt: "<", gt: ">", amp: "&", quot: '"', apos: "'" };

export const csharp: Language = {
  id: "csharp",
  grammar: "@vscode/tree-sitter-wasm/wasm/tree-sitter-c-sharp.wasm",
  query: `
(using_directive name: (_) @alias "=" (_) @import)
(using_directive "global" !name [(identifier) (qualified_name)] @reexport (#set! name "*"))
(using_directive !name [(identifier) (qualified_name)] @import (#set! name "*"))
(namespace_declaration name: (_) @name body: (_) @body) @namespace
(file_scoped_namespace_declaration name: (_) @name) @namespace

(class_declaration name: (_) @_name (parameter_list . (parameter type: (_) @owner)) (#eq? @_name "_")) @extension
(class_declaration ${TYPE_HEADER} (#not-eq? @name "_")) @definition.class
(struct_declaration ${TYPE_HEADER}) @definition.struct
(record_declaration ${TYPE_HEADER}) @definition.record
(interface_declaration name: (_) @name body: (_)? @body) @definition.interface
(enum_declaration name: (_) @name body: (_)? @body) @definition.enum
(delegate_declaration type: (_) @type name: (_) @name parameters: (_) @parameters) @definition.type
(method_declaration returns: (_) @type name: (_) @name ${HEADER}) @definition.method
(constructor_declaration name: (_) @name ${HEADER}) @definition.constructor
(destructor_declaration ${HEADER} (#set! name "Finalize")) @definition.method
(operator_declaration type: (_) @type operator: _ @name ${HEADER}) @definition.method
(conversion_operator_declaration "operator" @name type: (_) @type ${HEADER}) @definition.method
(local_function_statement type: (_) @type name: (_) @name ${HEADER}) @definition.function
(property_declaration type: (_) @type name: (_) @name . (_) @body) @definition.property
(indexer_declaration type: (_) @type "this" @name parameters: (_) @parameters . (_) @body) @definition.property
(event_declaration type: (_) @type name: (_) @name accessors: (_)? @body) @definition.property
(event_field_declaration (variable_declaration type: (_) @type ${DECLARATOR})) @definition.property
(field_declaration (modifier) @_const (variable_declaration type: (_) @type ${DECLARATOR}) (#eq? @_const "const")) @definition.constant
(attribute_list) @decorator
(base_list [(identifier) @base (generic_name) @base (qualified_name) @base (primary_constructor_base_type type: (_) @base)])

[(lambda_expression) (anonymous_method_expression)] @lambda
[(block) (foreach_statement) (for_statement)] @scope
(type_parameter name: (_) @generic)
(parameter type: (_)? @type name: (_) @parameter)
(parameter_list type: (_) @type name: (_) @parameter)
(implicit_parameter) @parameter
(field_declaration (variable_declaration type: (_) @type (variable_declarator name: (_) @field)))
(enum_member_declaration name: (_) @field)
(record_declaration (parameter_list (parameter type: (_) @type name: (_) @field)))
${["local_declaration_statement", "using_statement", "for_statement"]
  .map(
    (statement) => `
(${statement} (variable_declaration type: (implicit_type) (variable_declarator name: (_) @local "=" . (_) @value)))
(${statement} (variable_declaration type: [${WRITTEN_TYPES}] @type (variable_declarator name: (_) @local)))`,
  )
  .join("")}
(foreach_statement type: (implicit_type) left: (identifier) @local right: (_) @element)
(foreach_statement type: [${WRITTEN_TYPES}] @type left: (identifier) @local)
(declaration_expression type: [${WRITTEN_TYPES}]? @type name: (_) @local)
(declaration_pattern type: (_) @type name: (_) @local)
(catch_declaration type: (_) @type name: (_) @local)
(tuple_pattern name: (_) @local)
(object_creation_expression type: (_) @type) @typed
(cast_expression type: (_) @type) @typed
(as_expression right: (_) @type) @typed

(invocation_expression function: [
  ${simpleAs("call")}
  (member_access_expression expression: _ @receiver name: [${simpleAs("call")}])
  (conditional_access_expression condition: (_) @receiver (member_binding_expression name: [${simpleAs("call")}]))]
  arguments: (_) @arguments)
(object_creation_expression type: ${typeAs("new")} arguments: (_)? @arguments)
${TYPE_HOLDERS.map((holder) => `(${holder} type: ${typeAs("use")})`).join("\n")}
(method_declaration returns: ${typeAs("use")})
(as_expression right: ${typeAs("use")})
(base_list ${typeAs("use")})
(type_argument_list ${typeAs("use")})
(attribute name: ${typeAs("use")})

(comment) @comment
[(string_literal) (verbatim_string_literal) (raw_string_literal) (character_literal) (interpolated_string_expression)] @string
(interpolation) @code
`,
  rules: {
    family: "csharp",
    visibility: "namespace",
    self: ["this"],
    super: ["base"],
    implicitSelf: true,
    overloads: true,
    indexOperator: "this",
    implicitMethods:
      /^(?:Main|ToString|Equals|GetHashCode|Dispose(?:Async)?|GetEnumerator|Deconstruct|Finalize|this|operator|\W+)$/,
    takesReceiver: ({ signature }) => /\((?:\[[^\]]*\] ?)*this /.test(signature),
  },
  keySign: "=",
  labelSign: ":",
  prepare: withinGrammar,
  refine: (_symbol, { decorators }) => (TEST_ATTRIBUTE.test(decorators) ? { isTest: true } : undefined),
  cleanDoc: xmlDocText,
};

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
