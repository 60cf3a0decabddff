import type { Language } from "../../syntax/language.ts";

const TYPE = `[(user_type) (optional_type) (array_type) (dictionary_type) (tuple_type) (function_type) (opaque_type)
  (existential_type) (metatype) (protocol_composition_type)]`;
const PARAMETERS = `"(" @parameters ")" @parameters`;
const NAMED = "name: (_) @name body: (_) @body";
const VARIABLE = `(pattern bound_identifier: (_) @name) (type_annotation ${TYPE} @type)?`;
const CALLEE = `[(simple_identifier) @call
  (navigation_expression . (_) @receiver (navigation_suffix (simple_identifier) @call))]`;

export const swift: Language = {
  id: "swift",
  grammar: "@cursorless/tree-sitter-wasms/out/tree-sitter-swift.wasm",
  query: `
(import_declaration (identifier) @import (#set! name "*"))

(class_declaration declaration_kind: ["class" "actor"] ${NAMED}) @definition.class
(class_declaration declaration_kind: "struct" ${NAMED}) @definition.struct
(class_declaration declaration_kind: "enum" ${NAMED}) @definition.enum
(class_declaration declaration_kind: "extension" name: (_) @owner) @extension
(protocol_declaration ${NAMED}) @definition.interface
(typealias_declaration (type_identifier) @name "=" . (_) @type) @definition.type
(associatedtype_declaration "associatedtype" . (type_identifier) @name) @definition.type
(function_declaration "func" . _ @name ${PARAMETERS} body: (_) @body) @definition.function
(function_declaration "func" . _ @name "->" ${TYPE} @type) @definition.function
(protocol_function_declaration "func" . _ @name ${PARAMETERS}) @definition.function
(protocol_function_declaration "func" . _ @name "->" ${TYPE} @type) @definition.function
(init_declaration "init" @name ${PARAMETERS} body: (_)? @body) @definition.constructor
(deinit_declaration "deinit" @name body: (_) @body) @definition.method
(subscript_declaration "subscript" @name ${PARAMETERS} "->" ${TYPE} @type (computed_property) @body) @definition.method
(property_declaration ${VARIABLE} computed_value: (_) @body) @definition.property
(class_body (property_declaration ${VARIABLE} value: (_)? @value) @definition.property)
(enum_class_body (property_declaration ${VARIABLE} value: (_)? @value) @definition.property)
(protocol_property_declaration ${VARIABLE}) @definition.property
(property_declaration ${VARIABLE} value: (_)? @value) @definition.variable
(enum_entry name: (_) @name) @definition.constant
(modifiers (attribute) @decorator)
(inheritance_specifier inherits_from: (_) @base)

(lambda_literal) @lambda
[(for_statement) (if_statement) (switch_entry)] @scope
(type_parameter . (type_identifier) @generic (user_type)? @type)
(parameter (simple_identifier) @parameter . ":" @type (_) @type .)
(parameter (simple_identifier) @parameter . ":" @type "..." @type)
(parameter external_name: (_) @opaque)
(lambda_parameter . (simple_identifier) @parameter ${TYPE}? @type)
(for_statement item: (pattern bound_identifier: (_) @local) collection: (_) @element)
(guard_statement bound_identifier: (_) @local . "=" . (_) @value)
(if_statement bound_identifier: (_) @local . "=" . (_) @value)
(as_expression (as_operator) . (_) @type) @typed
(constructor_expression constructed_type: (_) @type) @typed

(call_expression . ${CALLEE} . (call_suffix . (value_arguments "(") @arguments .))
(call_expression . ${CALLEE} . (call_suffix . [(value_arguments "(") (lambda_literal)]))
(call_expression . (prefix_expression operation: "." target: (simple_identifier) @call) (#set! receiver "?"))
(constructor_expression constructed_type: (user_type . (type_identifier) @new))
(user_type (type_identifier) @receiver . (type_identifier) @use)
(user_type (type_identifier) @use)

[(comment) (multiline_comment)] @comment
[(line_string_literal) (multi_line_string_literal) (raw_string_literal)] @string
(interpolated_expression) @code
`,
  rules: {
    family: "swift",
    visibility: "global",
    self: ["self", "Self"],
    super: ["super"],
    implicitSelf: true,
    overloads: true,
    constructors: ["init"],
    callOperator: "callAsFunction",
    implicitMethods: /^(?:deinit|subscript|\W+)$/,
  },
  labelSign: ":",
  // The grammar fails on the empty tuple as an argument.
  prepare: (text) => text.replaceAll("(())", "(0 )"),
  // An operator is no named node, and an anchor does not bind those.
  adjust: ({ role, parts: { name } }, text) =>
    role !== "definition.function" || !name || /func\s+$/.test(text.slice(Math.max(0, name.start - 12), name.start)),
  refine({ kind, name }, { decorators, path }) {
    const isXcTest = kind === "method" && name.startsWith("test") && /Tests?\b/.test(path);
    return isXcTest || /^@Test\b/m.test(decorators) ? { isTest: true } : undefined;
  },
};
