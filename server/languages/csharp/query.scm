(using_directive name: (_) @alias "=" (_) @import)
(using_directive "global" !name [(identifier) (qualified_name)] @reexport (#set! name "*"))
(using_directive !name [(identifier) (qualified_name)] @import (#set! name "*"))
(namespace_declaration name: (_) @name body: (_) @body) @namespace
(file_scoped_namespace_declaration name: (_) @name) @namespace

(class_declaration name: (_) @_name (parameter_list . (parameter type: (_) @owner)) (#eq? @_name "_")) @extension
(class_declaration
  name: (_) @name
  (parameter_list)? @parameters
  body: (_)? @body
  (#not-eq? @name "_")) @definition.class
(struct_declaration name: (_) @name (parameter_list)? @parameters body: (_)? @body) @definition.struct
(record_declaration name: (_) @name (parameter_list)? @parameters body: (_)? @body) @definition.record
(interface_declaration name: (_) @name body: (_)? @body) @definition.interface
(enum_declaration name: (_) @name body: (_)? @body) @definition.enum
(delegate_declaration type: (_) @type name: (_) @name parameters: (_) @parameters) @definition.type
(method_declaration
  returns: (_) @type
  name: (_) @name
  parameters: (_) @parameters
  body: (_)? @body) @definition.method
(constructor_declaration name: (_) @name parameters: (_) @parameters body: (_)? @body) @definition.constructor
(destructor_declaration parameters: (_) @parameters body: (_)? @body (#set! name "Finalize")) @definition.method
(operator_declaration
  type: (_) @type
  operator: _ @name
  parameters: (_) @parameters
  body: (_)? @body) @definition.method
(conversion_operator_declaration
  "operator" @name
  type: (_) @type
  parameters: (_) @parameters
  body: (_)? @body) @definition.method
(local_function_statement
  type: (_) @type
  name: (_) @name
  parameters: (_) @parameters
  body: (_)? @body) @definition.function
(property_declaration type: (_) @type name: (_) @name . (_) @body) @definition.property
(indexer_declaration type: (_) @type "this" @name parameters: (_) @parameters . (_) @body) @definition.property
(event_declaration type: (_) @type name: (_) @name accessors: (_)? @body) @definition.property
(event_field_declaration
  (variable_declaration type: (_) @type (variable_declarator name: (_) @name ("=" . (_) @value)?))) @definition.property
(field_declaration
  (modifier) @_const
  (variable_declaration type: (_) @type (variable_declarator name: (_) @name ("=" . (_) @value)?))
  (#eq? @_const "const")) @definition.constant
(attribute_list) @decorator
(base_list
  [(identifier) @base (generic_name) @base (qualified_name) @base (primary_constructor_base_type type: (_) @base)])

[(lambda_expression) (anonymous_method_expression)] @lambda
[(block) (foreach_statement) (for_statement)] @scope
(type_parameter name: (_) @generic)
(parameter type: (_)? @type name: (_) @parameter)
(parameter_list type: (_) @type name: (_) @parameter)
(parameter_list name: (_) @rest)
(parameter "=") @optional
(implicit_parameter) @parameter
(field_declaration (variable_declaration type: (_) @type (variable_declarator name: (_) @field)))
(enum_member_declaration name: (_) @field)
(record_declaration (parameter_list (parameter type: (_) @type name: (_) @field)))

(local_declaration_statement
  (variable_declaration type: (implicit_type) (variable_declarator name: (_) @local "=" . (_) @value)))
(local_declaration_statement
  (variable_declaration
    type: [
      (identifier) (generic_name) (qualified_name) (alias_qualified_name) (predefined_type) (nullable_type)
      (array_type) (tuple_type) (pointer_type) (ref_type)] @type
    (variable_declarator name: (_) @local)))
(using_statement
  (variable_declaration type: (implicit_type) (variable_declarator name: (_) @local "=" . (_) @value)))
(using_statement
  (variable_declaration
    type: [
      (identifier) (generic_name) (qualified_name) (alias_qualified_name) (predefined_type) (nullable_type)
      (array_type) (tuple_type) (pointer_type) (ref_type)] @type
    (variable_declarator name: (_) @local)))
(for_statement (variable_declaration type: (implicit_type) (variable_declarator name: (_) @local "=" . (_) @value)))
(for_statement
  (variable_declaration
    type: [
      (identifier) (generic_name) (qualified_name) (alias_qualified_name) (predefined_type) (nullable_type)
      (array_type) (tuple_type) (pointer_type) (ref_type)] @type
    (variable_declarator name: (_) @local)))
(foreach_statement type: (implicit_type) left: (identifier) @local right: (_) @element)
(foreach_statement
  type: [
    (identifier) (generic_name) (qualified_name) (alias_qualified_name) (predefined_type) (nullable_type)
    (array_type) (tuple_type) (pointer_type) (ref_type)] @type
  left: (identifier) @local)
(declaration_expression
  type: [
    (identifier) (generic_name) (qualified_name) (alias_qualified_name) (predefined_type) (nullable_type)
    (array_type) (tuple_type) (pointer_type) (ref_type)]? @type
  name: (_) @local)
(declaration_pattern type: (_) @type name: (_) @local)
(catch_declaration type: (_) @type name: (_) @local)
(tuple_pattern name: (_) @local)
(object_creation_expression type: (_) @type) @typed
(cast_expression type: (_) @type) @typed
(as_expression right: (_) @type) @typed

(invocation_expression
  function: [
    (identifier) @call (generic_name (identifier) @call)
    (member_access_expression expression: _ @receiver name: [(identifier) @call (generic_name (identifier) @call)])
    (conditional_access_expression
      condition: (_) @receiver
      (member_binding_expression name: [(identifier) @call (generic_name (identifier) @call)]))]
  arguments: (_) @arguments)
(object_creation_expression
  type: [
    (identifier) @new (generic_name (identifier) @new)
    (qualified_name qualifier: (_) @receiver name: [(identifier) @new (generic_name (identifier) @new)])]
  arguments: (_)? @arguments)
(variable_declaration
  type: [
    (identifier) @use (generic_name (identifier) @use)
    (qualified_name qualifier: (_) @receiver name: [(identifier) @use (generic_name (identifier) @use)])])
(parameter
  type: [
    (identifier) @use (generic_name (identifier) @use)
    (qualified_name qualifier: (_) @receiver name: [(identifier) @use (generic_name (identifier) @use)])])
(property_declaration
  type: [
    (identifier) @use (generic_name (identifier) @use)
    (qualified_name qualifier: (_) @receiver name: [(identifier) @use (generic_name (identifier) @use)])])
(indexer_declaration
  type: [
    (identifier) @use (generic_name (identifier) @use)
    (qualified_name qualifier: (_) @receiver name: [(identifier) @use (generic_name (identifier) @use)])])
(event_declaration
  type: [
    (identifier) @use (generic_name (identifier) @use)
    (qualified_name qualifier: (_) @receiver name: [(identifier) @use (generic_name (identifier) @use)])])
(delegate_declaration
  type: [
    (identifier) @use (generic_name (identifier) @use)
    (qualified_name qualifier: (_) @receiver name: [(identifier) @use (generic_name (identifier) @use)])])
(local_function_statement
  type: [
    (identifier) @use (generic_name (identifier) @use)
    (qualified_name qualifier: (_) @receiver name: [(identifier) @use (generic_name (identifier) @use)])])
(operator_declaration
  type: [
    (identifier) @use (generic_name (identifier) @use)
    (qualified_name qualifier: (_) @receiver name: [(identifier) @use (generic_name (identifier) @use)])])
(foreach_statement
  type: [
    (identifier) @use (generic_name (identifier) @use)
    (qualified_name qualifier: (_) @receiver name: [(identifier) @use (generic_name (identifier) @use)])])
(catch_declaration
  type: [
    (identifier) @use (generic_name (identifier) @use)
    (qualified_name qualifier: (_) @receiver name: [(identifier) @use (generic_name (identifier) @use)])])
(cast_expression
  type: [
    (identifier) @use (generic_name (identifier) @use)
    (qualified_name qualifier: (_) @receiver name: [(identifier) @use (generic_name (identifier) @use)])])
(typeof_expression
  type: [
    (identifier) @use (generic_name (identifier) @use)
    (qualified_name qualifier: (_) @receiver name: [(identifier) @use (generic_name (identifier) @use)])])
(default_expression
  type: [
    (identifier) @use (generic_name (identifier) @use)
    (qualified_name qualifier: (_) @receiver name: [(identifier) @use (generic_name (identifier) @use)])])
(declaration_pattern
  type: [
    (identifier) @use (generic_name (identifier) @use)
    (qualified_name qualifier: (_) @receiver name: [(identifier) @use (generic_name (identifier) @use)])])
(declaration_expression
  type: [
    (identifier) @use (generic_name (identifier) @use)
    (qualified_name qualifier: (_) @receiver name: [(identifier) @use (generic_name (identifier) @use)])])
(nullable_type
  type: [
    (identifier) @use (generic_name (identifier) @use)
    (qualified_name qualifier: (_) @receiver name: [(identifier) @use (generic_name (identifier) @use)])])
(array_type
  type: [
    (identifier) @use (generic_name (identifier) @use)
    (qualified_name qualifier: (_) @receiver name: [(identifier) @use (generic_name (identifier) @use)])])
(tuple_element
  type: [
    (identifier) @use (generic_name (identifier) @use)
    (qualified_name qualifier: (_) @receiver name: [(identifier) @use (generic_name (identifier) @use)])])
(type_parameter_constraint
  type: [
    (identifier) @use (generic_name (identifier) @use)
    (qualified_name qualifier: (_) @receiver name: [(identifier) @use (generic_name (identifier) @use)])])
(primary_constructor_base_type
  type: [
    (identifier) @use (generic_name (identifier) @use)
    (qualified_name qualifier: (_) @receiver name: [(identifier) @use (generic_name (identifier) @use)])])
(method_declaration
  returns: [
    (identifier) @use (generic_name (identifier) @use)
    (qualified_name qualifier: (_) @receiver name: [(identifier) @use (generic_name (identifier) @use)])])
(as_expression
  right: [
    (identifier) @use (generic_name (identifier) @use)
    (qualified_name qualifier: (_) @receiver name: [(identifier) @use (generic_name (identifier) @use)])])
(base_list
  [
    (identifier) @use (generic_name (identifier) @use)
    (qualified_name qualifier: (_) @receiver name: [(identifier) @use (generic_name (identifier) @use)])])
(type_argument_list
  [
    (identifier) @use (generic_name (identifier) @use)
    (qualified_name qualifier: (_) @receiver name: [(identifier) @use (generic_name (identifier) @use)])])
(argument name: (_) @label)
(initializer_expression (assignment_expression left: (identifier) @key)) @owner
(prefix_unary_expression ["++" "--"]) @increment
(attribute
  name: [
    (identifier) @use (generic_name (identifier) @use)
    (qualified_name qualifier: (_) @receiver name: [(identifier) @use (generic_name (identifier) @use)])])

(comment) @comment
[
  (string_literal) (verbatim_string_literal) (raw_string_literal) (character_literal)
  (interpolated_string_expression)] @string
(interpolation) @code
