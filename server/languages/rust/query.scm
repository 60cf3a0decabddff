(use_declaration (visibility_modifier) argument: (_) @reexport)
(use_declaration argument: (_) @import)
(mod_item name: (_) @reexport !body)

(function_item
  name: (_) @name
  parameters: (_) @parameters
  return_type: (_)? @type
  body: (_) @body) @definition.function
(function_signature_item name: (_) @name parameters: (_) @parameters return_type: (_)? @type) @definition.function
(struct_item name: (_) @name body: (field_declaration_list)? @body) @definition.struct
(union_item name: (_) @name body: (_) @body) @definition.struct
(enum_item name: (_) @name body: (_) @body) @definition.enum
(enum_variant name: (_) @name) @definition.constant
(trait_item name: (_) @name body: (_) @body) @definition.trait
(type_item name: (_) @name type: (_) @type) @definition.type
(associated_type name: (_) @name) @definition.type
(const_item name: (_) @name type: (_) @type) @definition.constant
(static_item name: (_) @name type: (_) @type) @definition.variable
(mod_item name: (_) @name body: (_) @body) @definition.module
(macro_definition name: (_) @name) @definition.macro
(impl_item type: (_) @owner) @extension
(impl_item trait: (_) @base)
(trait_item bounds: (trait_bounds [(type_identifier) (generic_type) (scoped_type_identifier)] @base))
(attribute_item) @decorator

(closure_expression) @lambda
[(block) (for_expression) (match_arm) (if_expression)] @scope
(type_parameter name: (_) @generic bounds: (trait_bounds . (_) @type)?)
(where_predicate left: (type_identifier) @generic bounds: (trait_bounds . (_) @type))
(parameter pattern: (_) @parameter type: (_) @type)
(closure_parameters (identifier) @parameter)
(field_declaration name: (_) @field type: (_) @type)
(let_declaration pattern: (identifier) @local type: (_)? @type value: (_)? @value)
(let_declaration pattern: (tuple_pattern (identifier) @local) @targets value: (_) @value)
(let_condition
  pattern: (tuple_struct_pattern type: (_) @_variant (identifier) @local)
  value: (_) @value
  (#any-of? @_variant "Some" "Ok"))
(for_expression pattern: (identifier) @local value: (_) @element)
(tuple_struct_pattern type: (_) (identifier) @local)
(tuple_pattern (identifier) @local)
(struct_pattern type: (_) @type (field_pattern name: (shorthand_field_identifier) @local @member))
(struct_pattern type: (_) @type (field_pattern name: (field_identifier) @member pattern: (identifier) @local))
(field_initializer_list
  [(field_initializer field: (field_identifier) @key) (shorthand_field_initializer (identifier) @key @value)]) @owner
(struct_expression name: (_) @type) @typed
(type_cast_expression type: (_) @type) @typed

(call_expression
  function: [
    (identifier) @call (field_expression value: (_) @receiver field: (field_identifier) @call)
    (scoped_identifier path: (_) @receiver name: (_) @call)]
  arguments: (_) @arguments)
(generic_function
  function: [
    (identifier) @call (field_expression value: (_) @receiver field: (field_identifier) @call)
    (scoped_identifier path: (_) @receiver name: (_) @call)])
(macro_invocation macro: [(identifier) @call (scoped_identifier path: (_) @receiver name: (_) @call)])
(token_tree (identifier) @call (#set! token))
(struct_expression name: (type_identifier) @new)
(scoped_type_identifier path: (_) @receiver name: (_) @use)
(type_identifier) @use
(scoped_identifier path: (_) @receiver name: (identifier) @function)
(lifetime) @opaque
(attribute . (identifier) @opaque)

[(line_comment) (block_comment)] @comment
[(string_literal) (raw_string_literal) (char_literal)] @string
