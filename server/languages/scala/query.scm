(package_clause name: (_) @name body: (_)? @body) @namespace
(package_object name: (_) @name body: (_) @body) @namespace
(import_declaration) @import

(class_definition name: (_) @name body: (_)? @body) @definition.class
(class_definition name: (_) @name (class_parameters) @parameters) @definition.class
(object_definition name: (_) @name body: (_)? @body) @definition.class
(trait_definition name: (_) @name body: (_)? @body) @definition.trait
(enum_definition name: (_) @name body: (_)? @body) @definition.enum
(simple_enum_case name: (_) @name) @definition.constant
(full_enum_case name: (_) @name (class_parameters) @parameters) @definition.class
(type_definition name: (_) @name type: (_)? @type) @definition.type
(function_definition name: (_) @name return_type: (_)? @type body: (_) @body) @definition.function
(function_declaration name: (_) @name return_type: (_)? @type) @definition.function
(extension_definition parameters: (parameters . (parameter type: (_) @owner))) @extension
(given_definition name: (_) @name body: (with_template_body) @body) @definition.class
(given_definition return_type: (_) @base body: (with_template_body))
(given_definition name: (_) @name return_type: (_) @type body: (_)? @body) @definition.property
(template_body
  [
    (val_definition pattern: (identifier) @name type: (_)? @type value: (_) @value)
    (var_definition pattern: (identifier) @name type: (_)? @type value: (_) @value)] @definition.property)
(val_declaration name: (_) @name type: (_) @type) @definition.property
(val_definition pattern: (identifier) @name type: (_)? @type value: (_) @value) @definition.variable
(var_definition pattern: (identifier) @name type: (_)? @type value: (_) @value) @definition.variable
(annotation) @decorator
(class_definition (extends_clause [(type_identifier) (generic_type) (stable_type_identifier)] @base))
(object_definition (extends_clause [(type_identifier) (generic_type) (stable_type_identifier)] @base))
(trait_definition (extends_clause [(type_identifier) (generic_type) (stable_type_identifier)] @base))
(call_expression
  function: (call_expression function: (identifier) @_test arguments: (arguments . (string) @name))
  (#any-of? @_test "test" "it" "property")) @test

(lambda_expression) @lambda
[(block) (indented_block) (case_clause) (for_expression)] @scope
(instance_expression (template_body) @scope)
(instance_expression . [(type_identifier) (generic_type) (stable_type_identifier)] @type (template_body)) @anonymous
(type_parameters name: (_) @generic)
(parameter name: (_) @parameter type: (_) @type)
(class_parameter name: (_) @parameter @field type: (_) @type)
[(parameter default_value: (_)) (class_parameter default_value: (_))] @optional
[(parameter type: (repeated_parameter_type)) (class_parameter type: (repeated_parameter_type))] @rest
; A call's first list of arguments is all that is counted.
(function_definition (parameters) (parameters) @optional)
(function_declaration (parameters) (parameters) @optional)
(lambda_expression parameters: (identifier) @parameter)
(binding name: (_) @parameter type: (_)? @type)
(enumerator . (identifier) @local . (_) @element)
(typed_pattern pattern: (identifier) @local type: (_) @type)
(case_class_pattern pattern: (identifier) @local)
(tuple_pattern (identifier) @local)
(function_definition !return_type body: (_) @return)
(instance_expression . [(type_identifier) (generic_type) (stable_type_identifier)] @type) @typed

(call_expression
  function: [(identifier) @call (field_expression value: (_) @receiver field: (_) @call)]
  arguments: (arguments)? @arguments)
(arguments (assignment_expression left: (identifier) @label))
(arguments (ascription_expression) @spread)
(generic_function function: [(identifier) @call (field_expression value: (_) @receiver field: (_) @call)])
(infix_expression left: (_) @receiver operator: (identifier) @call)
(instance_expression . [(type_identifier) @new (generic_type type: (type_identifier) @new)] arguments: (_)? @arguments)
(stable_type_identifier (_) @receiver (type_identifier) @use)
(type_identifier) @use

[(comment) (block_comment)] @comment
[(string) (interpolated_string) (character_literal)] @string
(interpolation) @code
