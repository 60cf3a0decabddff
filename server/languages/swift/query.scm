(import_declaration (identifier) @import (#set! name "*"))

(class_declaration declaration_kind: ["class" "actor"] name: (_) @name body: (_) @body) @definition.class
(class_declaration declaration_kind: "struct" name: (_) @name body: (_) @body) @definition.struct
(class_declaration declaration_kind: "enum" name: (_) @name body: (_) @body) @definition.enum
(class_declaration declaration_kind: "extension" name: (_) @owner) @extension
(protocol_declaration name: (_) @name body: (_) @body) @definition.interface
(typealias_declaration (type_identifier) @name "=" . (_) @type) @definition.type
(associatedtype_declaration "associatedtype" . (type_identifier) @name) @definition.type
(function_declaration "func" . _ @name "(" @parameters ")" @parameters body: (_) @body) @definition.function
(function_declaration
  "func"
  . _ @name
  "->"
  [
    (user_type) (optional_type) (array_type) (dictionary_type) (tuple_type) (function_type) (opaque_type)
    (existential_type) (metatype) (protocol_composition_type)] @type) @definition.function
(protocol_function_declaration "func" . _ @name "(" @parameters ")" @parameters) @definition.function
(protocol_function_declaration
  "func"
  . _ @name
  "->"
  [
    (user_type) (optional_type) (array_type) (dictionary_type) (tuple_type) (function_type) (opaque_type)
    (existential_type) (metatype) (protocol_composition_type)] @type) @definition.function
(init_declaration "init" @name "(" @parameters ")" @parameters body: (_)? @body) @definition.constructor
(deinit_declaration "deinit" @name body: (_) @body) @definition.method
(subscript_declaration
  "subscript" @name
  "(" @parameters
  ")" @parameters
  "->"
  [
    (user_type) (optional_type) (array_type) (dictionary_type) (tuple_type) (function_type) (opaque_type)
    (existential_type) (metatype) (protocol_composition_type)] @type
  (computed_property) @body) @definition.method
(property_declaration
  (pattern bound_identifier: (_) @name)
  (type_annotation
    [
      (user_type) (optional_type) (array_type) (dictionary_type) (tuple_type) (function_type) (opaque_type)
      (existential_type) (metatype) (protocol_composition_type)] @type)?
  computed_value: (_) @body) @definition.property
(class_body
  (property_declaration
    (pattern bound_identifier: (_) @name)
    (type_annotation
      [
        (user_type) (optional_type) (array_type) (dictionary_type) (tuple_type) (function_type) (opaque_type)
        (existential_type) (metatype) (protocol_composition_type)] @type)?
    value: (_)? @value) @definition.property)
(enum_class_body
  (property_declaration
    (pattern bound_identifier: (_) @name)
    (type_annotation
      [
        (user_type) (optional_type) (array_type) (dictionary_type) (tuple_type) (function_type) (opaque_type)
        (existential_type) (metatype) (protocol_composition_type)] @type)?
    value: (_)? @value) @definition.property)
(protocol_property_declaration
  (pattern bound_identifier: (_) @name)
  (type_annotation
    [
      (user_type) (optional_type) (array_type) (dictionary_type) (tuple_type) (function_type) (opaque_type)
      (existential_type) (metatype) (protocol_composition_type)] @type)?) @definition.property
(property_declaration
  (pattern bound_identifier: (_) @name)
  (type_annotation
    [
      (user_type) (optional_type) (array_type) (dictionary_type) (tuple_type) (function_type) (opaque_type)
      (existential_type) (metatype) (protocol_composition_type)] @type)?
  value: (_)? @value) @definition.variable
(enum_entry name: (_) @name) @definition.constant
(modifiers (attribute) @decorator)
(inheritance_specifier inherits_from: (_) @base)

(lambda_literal) @lambda
[(for_statement) (if_statement) (switch_entry)] @scope
(type_parameter . (type_identifier) @generic (user_type)? @type)
(parameter (simple_identifier) @parameter . ":" @type (_) @type .)
(parameter (simple_identifier) @parameter . ":" @type "..." @type)
(_ (parameter) @optional . default_value: (_))
(parameter "...") @rest
(parameter external_name: (_) @alias (simple_identifier) @parameter)
(parameter external_name: (_) @opaque)
(lambda_parameter
  . (simple_identifier) @parameter
  [
    (user_type) (optional_type) (array_type) (dictionary_type) (tuple_type) (function_type) (opaque_type)
    (existential_type) (metatype) (protocol_composition_type)]? @type)
(for_statement item: (pattern bound_identifier: (_) @local) collection: (_) @element)
(guard_statement bound_identifier: (_) @local . "=" . (_) @value)
(if_statement bound_identifier: (_) @local . "=" . (_) @value)
(as_expression (as_operator) . (_) @type) @typed
(constructor_expression constructed_type: (_) @type) @typed

(call_expression
  . [
    (simple_identifier) @call
    (navigation_expression . (_) @receiver (navigation_suffix (simple_identifier) @call))]
  . (call_suffix . (value_arguments "(") @arguments .))
(call_expression
  . [
    (simple_identifier) @call
    (navigation_expression . (_) @receiver (navigation_suffix (simple_identifier) @call))]
  . (call_suffix . [(value_arguments "(") @arguments (lambda_literal)])
  (#set! trailing))
[(value_argument name: (_) @label) (tuple_expression name: (_) @label)]
[(tuple_type_item (simple_identifier) @opaque) (enum_type_parameters (simple_identifier) @opaque)]
(call_expression . (prefix_expression operation: "." target: (simple_identifier) @call) (#set! receiver))
(constructor_expression constructed_type: (user_type . (type_identifier) @new) (_ (value_arguments)? @arguments) (#set! trailing))
(user_type (type_identifier) @receiver . (type_identifier) @use)
(user_type (type_identifier) @use)

[(comment) (multiline_comment)] @comment
[(line_string_literal) (multi_line_string_literal) (raw_string_literal)] @string
(interpolated_expression) @code
