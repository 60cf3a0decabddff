(namespace_definition name: (_) @name body: (_) @body) @namespace
(using_declaration "namespace" (_) @import (#set! name "*"))
(using_declaration . "using" . (qualified_identifier) @import)
(namespace_alias_definition name: (_) @alias (_) @import .)

(class_specifier name: (_) @name body: (_) @body) @definition.class
(alias_declaration name: (_) @name type: (_) @type) @definition.type
(concept_definition name: (_) @name) @definition.interface
(field_declaration type: (_) @type declarator: (_) @name) @definition.function
(function_definition declarator: (function_declarator (trailing_return_type (_) @type)) @name) @definition.function
(function_definition declarator: (_) @name (field_initializer_list) @body) @definition.function
(template_declaration) @wrapper
(base_class_clause [(type_identifier) (template_type) (qualified_identifier)] @base)
(function_definition
  declarator: (function_declarator declarator: (identifier) @_macro parameters: (_) @name)
  (#match? @_macro "^(TEST|TEST_F|TEST_P|TYPED_TEST|TYPED_TEST_P|BOOST_AUTO_TEST_CASE|TEST_CASE|SCENARIO)$")) @test

(function_definition
  declarator: (function_declarator declarator: (identifier) @_macro parameters: (_ . (_) @owner))
  (#match? @_macro "^(TEST_F|TEST_P|TYPED_TEST|TYPED_TEST_P)$")) @extension

(lambda_expression) @lambda
(for_range_loop) @scope
(template_declaration parameters: (_ (type_parameter_declaration (type_identifier) @generic)) . (_) @body)
(optional_parameter_declaration type: (_) @type declarator: (_) @parameter)
(variadic_parameter_declaration type: (_) @type declarator: (_) @parameter)
(optional_parameter_declaration) @optional
(variadic_parameter_declaration) @rest
(for_range_loop type: (_) @type declarator: (_) @name right: (_) @element) @definition.variable
(compound_statement (declaration type: (_) @type declarator: (function_declarator declarator: (identifier) @local)))
(new_expression type: (_) @type) @typed
(call_expression
  function: (template_function name: (_) @_cast arguments: (_ . (_) @type))
  (#match? @_cast "_cast$")) @typed
(call_expression
  function: (qualified_identifier name: (template_function name: (_) @_make arguments: (_ . (_) @type)))
  (#match? @_make "^make_(unique|shared)$")) @typed

(call_expression function: (template_function name: (_) @call) arguments: (_) @arguments)
(call_expression
  function: (field_expression argument: (_) @receiver field: (template_method name: (_) @call))
  arguments: (_) @arguments)
(call_expression
  function: [
    (qualified_identifier scope: (_) @receiver name: [(identifier) @call (template_function name: (_) @call)])
    (qualified_identifier
      scope: (_) @receiver
      name: (qualified_identifier
        scope: (_) @receiver
        name: [(identifier) @call (template_function name: (_) @call)]))]
  arguments: (_) @arguments)
(call_expression function: (qualified_identifier !scope name: (identifier) @call) arguments: (_) @arguments)
(new_expression type: [(type_identifier) @new (template_type name: (_) @new)] arguments: (_)? @arguments)
(compound_literal_expression type: (type_identifier) @new)
(declaration
  type: [
    (type_identifier) @new (template_type name: (_) @new)
    (qualified_identifier scope: (_) @receiver name: (type_identifier) @new)]
  declarator: (init_declarator value: (argument_list) @arguments))
(qualified_identifier scope: (_) @receiver name: [(type_identifier) @use (template_type name: (_) @use)])
(field_initializer (field_identifier) @new (argument_list) @arguments (#match? @new "^[A-Z]"))
(field_initializer (field_identifier) @write (#set! receiver "this"))
(qualified_identifier . scope: (namespace_identifier) @use)
(parameter_pack_expansion) @spread
(structured_binding_declarator (identifier) @local)
(raw_string_literal) @string
