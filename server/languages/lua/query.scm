(assignment_statement
  (variable_list . (identifier) @alias)
  (expression_list
    . (function_call name: (identifier) @_require arguments: (_ . (string) @import) (#eq? @_require "require"))))
(assignment_statement
  (variable_list . (identifier) @alias)
  (expression_list
    . (dot_index_expression
      table: (function_call
        name: (identifier) @_require
        arguments: (_ . (string) @import)
        (#eq? @_require "require"))
      field: (_) @name)))
(function_call name: (identifier) @_require arguments: (_ . (string) @import) (#eq? @_require "require"))
(chunk (return_statement (expression_list . (identifier) @export)) (#set! alias "default"))
(chunk
  (return_statement
    (expression_list (table_constructor (field name: (identifier) @alias value: (identifier) @export)))))

(function_declaration
  name: [
    (identifier) @name (dot_index_expression table: (_) @owner field: (_) @name)
    (method_index_expression table: (_) @owner method: (_) @name)]
  parameters: (_) @parameters) @definition.function
(assignment_statement
  (variable_list . [(identifier) @name (dot_index_expression table: (_) @owner field: (_) @name)])
  (expression_list . (function_definition parameters: (_) @parameters))) @definition.function
(field
  name: [(identifier) (string)] @name
  value: (function_definition parameters: (_) @parameters)) @definition.method
(variable_declaration
  (assignment_statement (variable_list (identifier) @name) @targets (expression_list) @value)) @definition.variable
(variable_declaration (variable_list (identifier) @name)) @definition.variable
(chunk
  (assignment_statement
    (variable_list . [(identifier) @name (dot_index_expression table: (_) @owner field: (_) @name)])
    (expression_list) @value) @definition.variable)
(variable_declaration) @wrapper
(function_call
  name: (identifier) @_test
  arguments: (_ . (string) @name (function_definition))
  (#any-of? @_test "it" "test")) @test

(function_definition) @lambda
(for_statement) @scope
(parameters [(identifier) (vararg_expression)] @parameter)
(for_generic_clause (variable_list (identifier) @local))
(for_numeric_clause name: (_) @local)
(table_constructor) @object
(table_constructor (field name: (identifier) @key value: (_) @value)) @owner
(parameters (vararg_expression) @rest)
(arguments (vararg_expression) @spread)
(assignment_statement
  (variable_list . (dot_index_expression table: (identifier) @receiver field: (_) @field))
  (expression_list . (_) @value)
  (#eq? @receiver "self"))
(return_statement (expression_list . (_) @return))
(function_call
  name: (identifier) @_set
  arguments: (_ . (_) . (identifier) @type)
  (#eq? @_set "setmetatable")) @typed

(function_call
  name: [
    (identifier) @call (dot_index_expression table: (_) @receiver field: (_) @call)
    (method_index_expression table: (_) @receiver method: (_) @call)]
  arguments: (_) @arguments)

[(for_statement) (while_statement) (repeat_statement)] @loop
(block (assignment_statement (variable_list (identifier) @assigned) @targets (expression_list) @value))
(block
  [
    (assignment_statement (variable_list (identifier) @replaces))
    (variable_declaration (assignment_statement (variable_list (identifier) @replaces)))]) @body

(comment) @comment
(string) @string
