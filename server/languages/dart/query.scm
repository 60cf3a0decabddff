(import_specification (configurable_uri (uri) @import) (identifier) @alias)
(import_specification (configurable_uri (uri) @import) (#set! name "*"))
(library_export (configurable_uri (uri) @import) (#set! name "*"))
(part_directive (uri) @import (#set! name "*"))
(part_of_directive (uri) @import (#set! name "*"))
[(combinator) (library_name)] @opaque

(class_definition name: (_) @name body: (_) @body) @definition.class
(class_definition (mixin_application_class . (identifier) @name)) @definition.class
(mixin_declaration (identifier) @name (class_body) @body) @definition.trait
(enum_declaration name: (_) @name body: (_) @body) @definition.enum
(enum_constant name: (_) @name) @definition.constant
(type_alias (type_identifier) @name . [(type_parameters) (formal_parameter_list) "="]) @definition.type
(extension_declaration class: (_) @owner) @extension
(function_signature name: (_) @name (formal_parameter_list) @parameters) @definition.function
(operator_signature "operator" @name . _ @name (formal_parameter_list) @parameters) @definition.function
(getter_signature name: (_) @name) @definition.property
(setter_signature name: (_) @name (formal_parameter_list) @parameters) @definition.property
(constructor_signature (identifier) @name . (formal_parameter_list) @parameters) @definition.constructor
(constant_constructor_signature (identifier) @name . (formal_parameter_list) @parameters) @definition.constructor
(factory_constructor_signature (identifier) @name . (formal_parameter_list) @parameters) @definition.constructor
(redirecting_factory_constructor_signature
  (identifier) @name
  . (formal_parameter_list) @parameters) @definition.constructor
(static_final_declaration . (identifier) @name) @definition.constant
(initialized_identifier . (identifier) @name) @definition.variable
(initialized_variable_definition name: (_) @name) @definition.variable
(annotation) @decorator
(superclass (type_identifier) @base)
(mixins (type_identifier) @base)
(interfaces (type_identifier) @base)
(mixin_declaration (type_identifier) @base)
(expression_statement
  . (identifier) @_runner
  . (selector (argument_part (arguments . (argument (string_literal) @name))))
  (#any-of? @_runner "test" "testWidgets" "blocTest")) @test

(function_expression) @lambda
[(block) (for_statement) (switch_expression_case)] @scope
(type_parameter . (type_identifier) @generic (type_bound (type_identifier) @type)?)
(formal_parameter (identifier) @parameter)
(optional_formal_parameters) @optional
; These are not among the parameters, so the count says nothing.
[(constructor_param) (super_formal_parameter)] @rest
(constructor_param (identifier) @write (#set! receiver "this"))
(field_initializer . (identifier) @write (#set! receiver "this"))
(for_loop_parts name: (_) @local value: (_) @element)
(catch_parameters (identifier) @local)
(variable_pattern (identifier) @local)
(pattern_variable_declaration (_ (constant_pattern (identifier) @local)))
(new_expression (type_identifier) @type) @typed
(const_object_expression (type_identifier) @type) @typed
(type_cast_expression (type_cast (type_identifier) @type)) @typed

(_ (identifier) @call . (selector (argument_part (arguments) @arguments)))
(_ (selector (_ (identifier) @call)) . (selector (argument_part (arguments) @arguments)))
(cascade_section (cascade_selector (identifier) @call) . (argument_part (arguments) @arguments))
[
  (cascade_selector (identifier) @read) (unconditional_assignable_selector (identifier) @read)
  (conditional_assignable_selector (identifier) @read)]
(named_argument (label (identifier) @label))
(new_expression (type_identifier) @new (arguments)? @arguments)
(const_object_expression (type_identifier) @new (arguments)? @arguments)
(type_identifier) @use

[(comment) (documentation_comment)] @comment
(string_literal) @string
(template_substitution) @code
