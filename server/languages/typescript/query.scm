(import_require_clause (identifier) @alias source: (_) @import)
(export_statement "=" (identifier) @export (#set! alias "default"))

(abstract_class_declaration name: (_) @name body: (_) @body) @definition.class
(interface_declaration name: (_) @name body: (_) @body) @definition.interface
(enum_declaration name: (_) @name body: (_) @body) @definition.enum
(type_alias_declaration name: (_) @name value: (object_type) @body) @definition.type
(type_alias_declaration name: (_) @name value: (_) @type) @definition.type
(internal_module name: (_) @name body: (_) @body) @definition.module
(module name: (_) @name body: (_) @body) @definition.module
(function_signature name: (_) @name parameters: (_) @parameters return_type: (_)? @type) @definition.function
(method_signature name: (_) @name parameters: (_) @parameters return_type: (_)? @type) @definition.method
(abstract_method_signature name: (_) @name parameters: (_) @parameters return_type: (_)? @type) @definition.method
(interface_body
  (property_signature
    name: (_) @name
    type: (type_annotation (function_type parameters: (_) @parameters return_type: (_) @type))) @definition.method)
(public_field_definition
  name: (_) @name
  value: [(arrow_function) (function_expression) (generator_function)] @body) @definition.method
(ambient_declaration) @wrapper

(extends_clause value: [(identifier) (member_expression)] @base)
(extends_clause value: [(identifier) @use (member_expression object: (_) @receiver property: (_) @use)])
(implements_clause (_) @base)
(extends_type_clause type: (_) @base)

[(function_type) (constructor_type) (call_signature) (construct_signature)] @lambda
(type_parameter name: (_) @generic constraint: (constraint (_) @type)?)
(required_parameter
  pattern: [(identifier) (object_pattern) (array_pattern)] @parameter
  type: (_)? @type
  value: (_)? @value)
(optional_parameter
  pattern: [(identifier) (object_pattern) (array_pattern)] @parameter
  type: (_)? @type
  value: (_)? @value)
(required_parameter pattern: (rest_pattern (_) @parameter) type: (_)? @type)
(optional_parameter) @optional
(required_parameter pattern: (rest_pattern) @rest)
(required_parameter
  [(accessibility_modifier) "readonly"]
  pattern: (identifier) @field
  type: (_)? @type
  value: (_)? @value)
(optional_parameter [(accessibility_modifier) "readonly"] pattern: (identifier) @field type: (_)? @type)
(public_field_definition name: (_) @field type: (_)? @type value: (_)? @value)
(call_signature parameters: (_) @field @type return_type: (_) @type (#set! name "()"))
(property_signature name: (property_identifier) @field type: (_)? @type)
(enum_body [(property_identifier) @field (enum_assignment name: (property_identifier) @field)])
(object_type) @anonymous
(program
  [
    (lexical_declaration (variable_declarator type: (_) @_type value: (object) @map))
    (export_statement (lexical_declaration (variable_declarator type: (_) @_type value: (object) @map)))]
  (#match? @_type "^: *(Readonly<|Partial<)*(Record<|[{] *[[])"))
(class (class_heritage [(extends_clause value: (_) @type) (implements_clause (_) @type)])) @anonymous
(variable_declarator name: (object_pattern) @pattern type: (_) @type)
(index_signature type: (_) @field @type (#set! name "[]"))
(index_signature name: (_) @parameter)
(new_expression constructor: [(identifier) (member_expression)] @type type_arguments: (_)? @type) @typed
(as_expression (_) (_) @type) @typed
(satisfies_expression (_) (_) @type) @typed

(call_expression
  function: [
    (await_expression [(identifier) @call (member_expression object: (_) @receiver property: (_) @call)])
    (non_null_expression [(identifier) @call (member_expression object: (_) @receiver property: (_) @call)])]
  arguments: (arguments)? @arguments)
(nested_type_identifier module: (_) @receiver name: (_) @use)
(type_identifier) @use

(call_expression
  function: (member_expression object: (_) @element property: (_) @_each)
  arguments: (arguments
    . [
      (arrow_function parameter: (_) @parameter)
      (arrow_function parameters: (_ . (required_parameter pattern: (identifier) @parameter)))])
  (#any-of? @_each "forEach" "map" "flatMap" "filter" "find" "findIndex" "some" "every" "sort"))
