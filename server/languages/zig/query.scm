(variable_declaration
  "pub"
  ["const" "var"]
  . (identifier) @alias
  (builtin_function (builtin_identifier) @_import (arguments (string) @reexport) (#eq? @_import "@import")))
(variable_declaration
  "pub"
  ["const" "var"]
  . (identifier) @alias
  (field_expression
    object: (builtin_function
      (builtin_identifier) @_import
      (arguments (string) @reexport)
      (#eq? @_import "@import"))
    member: (_) @name))
(variable_declaration
  ["const" "var"]
  . (identifier) @alias
  (builtin_function (builtin_identifier) @_import (arguments (string) @import) (#eq? @_import "@import")))
(variable_declaration
  ["const" "var"]
  . (identifier) @alias
  (field_expression
    object: (builtin_function (builtin_identifier) @_import (arguments (string) @import) (#eq? @_import "@import"))
    member: (_) @name))
(using_namespace_declaration
  (builtin_function (builtin_identifier) @_import (arguments (string) @import) (#eq? @_import "@import"))
  (#set! name "*"))

(function_declaration
  name: (_) @name
  (parameters) @parameters
  type: (_) @type
  body: (_)? @body) @definition.function
(variable_declaration ["const" "var"] . (identifier) @name (struct_declaration "{" @body)) @definition.struct
(variable_declaration ["const" "var"] . (identifier) @name (union_declaration "{" @body)) @definition.struct
(variable_declaration ["const" "var"] . (identifier) @name (opaque_declaration "{" @body)) @definition.struct
(variable_declaration ["const" "var"] . (identifier) @name (enum_declaration "{" @body)) @definition.enum
(variable_declaration ["const" "var"] . (identifier) @name (error_set_declaration "{" @body)) @definition.enum
(variable_declaration "const" . (identifier) @name type: (_)? @type "=" . (_) @value) @definition.constant
(variable_declaration "var" . (identifier) @name type: (_)? @type "=" . (_) @value) @definition.variable
(function_declaration
  name: (_) @owner
  body: (block (expression_statement (return_expression (struct_declaration) @extension))))
(test_declaration [(string) (identifier)] @name) @test

[(block) (for_statement) (while_statement) (if_statement)] @scope
(parameter name: (_) @parameter type: (_) @type)
(container_field name: (_) @field type: (_)? @type)
(for_statement . (_) @element . (payload . (identifier) @local))
(payload (identifier) @local)
(struct_initializer . (_) @type) @typed

(call_expression
  function: [(identifier) @call (field_expression object: (_) @receiver member: (_) @call)]
  arguments: (_) @arguments)
(initializer_list (assignment_expression left: (field_expression !object member: (_) @key))) @owner
(struct_initializer . [(identifier) @new (field_expression object: (_) @receiver member: (_) @new)])
(parameter type: (identifier) @use)
(container_field type: (identifier) @use)
(function_declaration type: (identifier) @use)
(variable_declaration type: (identifier) @use)
[
  (pointer_type (identifier) @use) (nullable_type (identifier) @use) (slice_type (identifier) @use)
  (error_union_type (identifier) @use)]
(builtin_identifier) @opaque

(comment) @comment
[(string) (multiline_string) (character)] @string
