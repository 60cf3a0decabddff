(preproc_include path: (_) @import (#set! name "*"))

(function_definition type: (_)? @type declarator: (_) @name body: (_)? @body) @definition.function
(declaration type: (_)? @type declarator: (_) @name) @definition.function

(struct_specifier name: (_) @name body: (_) @body) @definition.struct
(type_definition
  type: (struct_specifier !name body: (_) @body)
  declarator: (type_identifier) @name) @definition.struct
(union_specifier name: (_) @name body: (_) @body) @definition.struct
(type_definition
  type: (union_specifier !name body: (_) @body)
  declarator: (type_identifier) @name) @definition.struct
(enum_specifier name: (_) @name body: (_) @body) @definition.enum
(type_definition type: (enum_specifier !name body: (_) @body) declarator: (type_identifier) @name) @definition.enum
(type_definition type: (_) @type declarator: (_) @name) @definition.type
(preproc_function_def name: (_) @name parameters: (_) @parameters) @definition.macro
(preproc_def name: (_) @name value: (_)) @definition.constant
(enumerator name: (_) @name) @definition.constant
(declaration type: (_) @type declarator: (init_declarator value: (_) @value) @name) @definition.variable
(declaration type: (_) @type declarator: (_) @name) @definition.variable
(field_declaration type: (_) @type declarator: (_) @name) @definition.variable

[(compound_statement) (for_statement)] @scope
(parameter_declaration type: (_) @type declarator: (_) @parameter)
(parameter_declaration type: (_) @parameter @type !declarator (#not-eq? @type "void"))
(parameter_declaration declarator: (_ (parenthesized_declarator) (parameter_list) @scope))
(preproc_params (identifier) @parameter)
([(parameter_list ")" @rest) (preproc_params ")" @rest)] @_list (#match? @_list "[.]{3}\\s*[)]$"))
(cast_expression type: (_) @type) @typed
(compound_literal_expression type: (_) @type) @typed
(field_declaration type: [(struct_specifier !name) (union_specifier !name)] @anonymous declarator: (_))
(declaration type: [(struct_specifier !name) (union_specifier !name)] @anonymous)
(statement_identifier) @opaque

(call_expression function: (identifier) @call arguments: (_) @arguments)
(call_expression
  function: (field_expression argument: (_) @receiver field: (field_identifier) @call)
  arguments: (_) @arguments)
(initializer_list (initializer_pair . (field_designator (field_identifier) @key))) @owner
(update_expression) @increment
(type_identifier) @use

(comment) @comment
[(string_literal) (char_literal) (system_lib_string)] @string
