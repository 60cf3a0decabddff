(namespace_definition name: (_) @name body: (_)? @body) @namespace
(namespace_use_clause . [(name) (qualified_name)] @import alias: (_)? @alias)

(class_declaration name: (_) @name body: (_) @body) @definition.class
(interface_declaration name: (_) @name body: (_) @body) @definition.interface
(trait_declaration name: (_) @name body: (_) @body) @definition.trait
(enum_declaration name: (_) @name body: (_) @body) @definition.enum
(enum_case name: (_) @name) @definition.constant
(function_definition
  name: (_) @name
  parameters: (_) @parameters
  return_type: (_)? @type
  body: (_)? @body) @definition.function
(method_declaration
  name: (_) @name
  parameters: (_) @parameters
  return_type: (_)? @type
  body: (_)? @body) @definition.method
(const_declaration (const_element . (name) @name)) @definition.constant
(attribute_list) @decorator
(class_declaration
  [(base_clause [(name) (qualified_name)] @base) (class_interface_clause [(name) (qualified_name)] @base)])
(interface_declaration (base_clause [(name) (qualified_name)] @base))
(enum_declaration (class_interface_clause [(name) (qualified_name)] @base))
(use_declaration [(name) (qualified_name)] @base)

[(anonymous_function) (arrow_function)] @lambda
(anonymous_class) @scope
(anonymous_class
  [(base_clause [(name) (qualified_name)] @type) (class_interface_clause [(name) (qualified_name)] @type)]) @anonymous
(formal_parameters (_ type: (_)? @type name: (_) @parameter))
(formal_parameters (_ default_value: (_)) @optional)
(variadic_parameter) @rest
(property_declaration type: (_)? @type (property_element name: (_ (name) @field)))
(property_promotion_parameter type: (_)? @type name: (variable_name (name) @field))
(assignment_expression
  left: (member_access_expression object: (_) @receiver name: (name) @field)
  right: (_) @value
  (#eq? @receiver "$this"))
(assignment_expression left: (variable_name) @local right: (_) @value)
(foreach_statement . (_) @element . [(variable_name) @local (pair (variable_name) @local .)])
(catch_clause type: (_) @type name: (_) @local)
(return_statement (_) @return)
(object_creation_expression . [(name) (qualified_name)] @type) @typed

(function_call_expression
  function: [(name) @call (qualified_name (namespace_name)? @receiver (name) @call)]
  arguments: (_) @arguments)
(member_call_expression object: (_) @receiver name: (name) @call arguments: (_) @arguments)
(nullsafe_member_call_expression object: (_) @receiver name: (name) @call arguments: (_) @arguments)
(scoped_call_expression scope: (_) @receiver name: (name) @call arguments: (_) @arguments)
(object_creation_expression
  . [(name) @new (qualified_name (namespace_name)? @receiver (name) @new)]
  (arguments)? @arguments)
(argument name: (_) @label)
[(variadic_unpacking) (variadic_placeholder)] @spread
(update_expression) @increment
(scoped_property_access_expression scope: (_) @receiver name: (variable_name (name) @read))
(named_type [(name) @use (qualified_name (namespace_name)? @receiver (name) @use)])
(base_clause [(name) @use (qualified_name (namespace_name)? @receiver (name) @use)])
(class_interface_clause [(name) @use (qualified_name (namespace_name)? @receiver (name) @use)])
(use_declaration [(name) @use (qualified_name (namespace_name)? @receiver (name) @use)])
(attribute . [(name) @use (qualified_name (namespace_name)? @receiver (name) @use)])
(class_constant_access_expression . [(name) @use (qualified_name (namespace_name)? @receiver (name) @use)])
(binary_expression "instanceof" right: [(name) @use (qualified_name (namespace_name)? @receiver (name) @use)])

[(foreach_statement) (for_statement) (while_statement) (do_statement)] @loop
(compound_statement (expression_statement (assignment_expression left: (variable_name) @replaces))) @body
(foreach_statement . (_) . [(variable_name) @replaces (pair (variable_name) @replaces .)] body: (_) @body)

(comment) @comment
[(string) (encapsed_string) (heredoc) (nowdoc) (text)] @string
(encapsed_string (member_call_expression) @code)
