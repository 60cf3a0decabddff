(package_clause (_) @name) @namespace
(import_spec name: (dot) path: (_) @import (#set! name "*"))
(import_spec name: [(package_identifier) (blank_identifier)]? @alias path: (_) @import)

(function_declaration
  name: (_) @name
  parameters: (_) @parameters
  result: (_)? @type
  body: (_)? @body) @definition.function
(method_declaration
  receiver: (parameter_list (parameter_declaration type: (_) @owner))
  name: (_) @name
  parameters: (_) @parameters
  result: (_)? @type
  body: (_)? @body) @definition.method
(method_elem name: (_) @name parameters: (_) @parameters result: (_)? @type) @definition.method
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
(variadic_parameter_declaration) @rest
(short_var_declaration left: (expression_list (identifier) @local) @targets right: (_) @value)
(range_clause left: (expression_list (identifier) (identifier) @local) right: (_) @element)
(range_clause left: (expression_list . (identifier) @local))
(receive_statement left: (expression_list (identifier) @local))
(type_switch_statement alias: (expression_list (identifier) @local))
(field_declaration (field_identifier) @field type: (_) @type)
(field_declaration
  !name
  type: [
    (type_identifier) @field (qualified_type name: (_) @field) (generic_type type: (type_identifier) @field)] @type)
(struct_type) @anonymous
(composite_literal type: (_) @type) @typed
(type_assertion_expression type: (_) @type) @typed
(call_expression
  function: (identifier) @_builtin
  arguments: (argument_list . (_) @type)
  (#any-of? @_builtin "new" "make")) @typed

(call_expression
  function: [(identifier) @call (selector_expression operand: (_) @receiver field: (_) @call)]
  arguments: (_) @arguments)
(variadic_argument) @spread
(literal_value (keyed_element . (literal_element (identifier) @index))) @owner
(call_expression function: (index_expression operand: (identifier) @call))
(type_conversion_expression
  type: (generic_type type: [(type_identifier) @call (qualified_type package: (_) @receiver name: (_) @call)]))
(composite_literal type: [(type_identifier) @new (qualified_type package: (_) @receiver name: (_) @new)])
(qualified_type package: (_) @receiver name: (_) @use)
(type_identifier) @use

; Templates know a function by its key.
(composite_literal
  type: (qualified_type name: (_) @_map)
  body: (literal_value
    (keyed_element
      . (literal_element (interpreted_string_literal (interpreted_string_literal_content) @alias))
      (literal_element [(identifier) (selector_expression)] @export)))
  (#eq? @_map "FuncMap"))

(label_name) @opaque

(comment) @comment
[(interpreted_string_literal) (raw_string_literal) (rune_literal)] @string
