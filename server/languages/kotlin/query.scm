(package_header (identifier) @name) @namespace
(import_header (identifier) @import (wildcard_import)? @name (import_alias (_) @alias)?)

(class_declaration
  "interface"
  (type_identifier) @name
  (primary_constructor)? @parameters
  [(class_body) (enum_class_body)]? @body) @definition.interface
(class_declaration
  "enum"
  (type_identifier) @name
  (primary_constructor)? @parameters
  [(class_body) (enum_class_body)]? @body) @definition.enum
(class_declaration
  (type_identifier) @name
  (primary_constructor)? @parameters
  [(class_body) (enum_class_body)]? @body) @definition.class
(object_declaration (type_identifier) @name (class_body)? @body) @definition.class
(type_alias
  (type_identifier) @name
  [(user_type) (nullable_type) (function_type) (parenthesized_type)] @type) @definition.type
(function_declaration
  (simple_identifier) @name
  (function_value_parameters) @parameters
  (function_body)? @body) @definition.function
(function_declaration
  (simple_identifier) @name
  (function_value_parameters)
  [(user_type) (nullable_type) (function_type) (parenthesized_type)] @type) @definition.function
(function_declaration [(user_type) (nullable_type)] @owner (simple_identifier) @name) @definition.function
(secondary_constructor
  "constructor" @name
  (function_value_parameters) @parameters
  "{"? @body) @definition.constructor
(property_declaration
  (modifiers (property_modifier))
  (variable_declaration
    (simple_identifier) @name
    [(user_type) (nullable_type) (function_type) (parenthesized_type)]? @type)) @definition.constant
(class_body
  (property_declaration
    (variable_declaration
      (simple_identifier) @name
      [(user_type) (nullable_type) (function_type) (parenthesized_type)]? @type)
    ("=" . (_) @value)?) @definition.property)
(enum_class_body
  (property_declaration
    (variable_declaration
      (simple_identifier) @name
      [(user_type) (nullable_type) (function_type) (parenthesized_type)]? @type)
    ("=" . (_) @value)?) @definition.property)
(property_declaration
  [(user_type) (nullable_type)] @owner
  (variable_declaration
    (simple_identifier) @name
    [(user_type) (nullable_type) (function_type) (parenthesized_type)]? @type)) @definition.property
(property_declaration
  (variable_declaration
    (simple_identifier) @name
    [(user_type) (nullable_type) (function_type) (parenthesized_type)]? @type)
  ("=" . (_) @value)?) @definition.variable
(enum_entry (simple_identifier) @name) @definition.constant
(annotation) @decorator
(class_declaration (delegation_specifier [(user_type) @base (_ (user_type) @base)]))
(object_declaration (delegation_specifier [(user_type) @base (_ (user_type) @base)]))

[(lambda_literal) (anonymous_function) (getter) (setter) (anonymous_initializer)] @lambda
[(for_statement) (catch_block) (object_literal) (function_type)] @scope
(object_literal (delegation_specifier [(user_type) @type (_ (user_type) @type)])) @anonymous
(type_parameter (type_identifier) @generic (user_type)? @type)
(parameter (simple_identifier) @parameter [(user_type) (nullable_type) (function_type) (parenthesized_type)] @type)
(class_parameter
  (simple_identifier) @parameter
  [(user_type) (nullable_type) (function_type) (parenthesized_type)] @type)
(class_parameter
  (binding_pattern_kind)
  (simple_identifier) @field
  [(user_type) (nullable_type) (function_type) (parenthesized_type)] @type)
(function_value_parameters (parameter) @optional . "=")
(class_parameter "=") @optional
(function_value_parameters (parameter_modifiers) @_modifiers . (parameter) @rest (#match? @_modifiers "vararg"))
((class_parameter (modifiers) @_modifiers) @rest (#match? @_modifiers "vararg"))
(lambda_parameters
  (variable_declaration
    (simple_identifier) @parameter
    [(user_type) (nullable_type) (function_type) (parenthesized_type)]? @type))
(for_statement (variable_declaration (simple_identifier) @local) . (_) @element)
(multi_variable_declaration (variable_declaration (simple_identifier) @local))
(catch_block (simple_identifier) @local (user_type) @type)
(function_body "=" . (_) @return)
(as_expression [(user_type) (nullable_type) (function_type) (parenthesized_type)] @type .) @typed

(call_expression
  . [
    (simple_identifier) @call
    (navigation_expression . (_) @receiver (navigation_suffix (simple_identifier) @call))]
  . (call_suffix (value_arguments) @arguments .))
(call_expression
  . [
    (simple_identifier) @call
    (navigation_expression . (_) @receiver (navigation_suffix (simple_identifier) @call))]
  . (call_suffix (value_arguments) @arguments)
  (#set! trailing))
(call_expression
  . [
    (simple_identifier) @call
    (navigation_expression . (_) @receiver (navigation_suffix (simple_identifier) @call))])
(value_argument . (simple_identifier) @label . "=")
(value_argument (spread_expression)) @spread
(prefix_expression ["++" "--"]) @increment
(infix_expression . (_) @receiver . (simple_identifier) @call . (_) .)
(constructor_invocation (user_type (type_identifier) @new .) (value_arguments) @arguments)
(callable_reference (type_identifier)? @receiver (simple_identifier) @function)
(user_type (type_identifier) @receiver . (type_identifier) @use)
(user_type (type_identifier) @use)

[(line_comment) (multiline_comment)] @comment
[(string_literal) (character_literal)] @string
[(interpolated_expression) (interpolated_identifier)] @code
