; What JavaScript and TypeScript have in common. Where a function is a value, `@body` is all of it: see `adjust`.

(import_statement (import_clause (identifier) @alias) source: (_) @import (#set! name "default"))
(import_statement (import_clause (namespace_import (identifier) @alias)) source: (_) @import)
(import_statement
  (import_clause (named_imports (import_specifier name: (_) @name alias: (_)? @alias)))
  source: (_) @import)
(import_statement source: (_) @import)
(export_statement (export_clause (export_specifier name: (_) @name alias: (_)? @alias)) source: (_) @reexport)
(export_statement (namespace_export (_) @alias) source: (_) @reexport)
(export_statement "*" source: (_) @reexport (#set! name "*"))
(variable_declarator
  name: (identifier) @alias
  value: [
    (call_expression
      function: (identifier) @_load
      arguments: (arguments . (string) @import)
      (#eq? @_load "require"))
    (await_expression (call_expression function: (import) arguments: (arguments . (string) @import)))])
(variable_declarator
  name: (identifier) @alias
  value: (member_expression
    object: [
      (call_expression
        function: (identifier) @_load
        arguments: (arguments . (string) @import)
        (#eq? @_load "require"))
      (await_expression (call_expression function: (import) arguments: (arguments . (string) @import)))]
    property: (_) @name))
(variable_declarator
  name: (object_pattern
    [(shorthand_property_identifier_pattern) @name (pair_pattern key: (_) @name value: (identifier) @alias)])
  value: [
    (call_expression
      function: (identifier) @_load
      arguments: (arguments . (string) @import)
      (#eq? @_load "require"))
    (await_expression (call_expression function: (import) arguments: (arguments . (string) @import)))])
(assignment_expression
  left: (member_expression) @_target
  right: (call_expression function: (identifier) @_load arguments: (arguments . (string) @reexport))
  (#eq? @_target "module.exports")
  (#eq? @_load "require")
  (#set! name "*"))
(call_expression function: (import) arguments: (arguments . (string) @import))
(call_expression function: (identifier) @_load arguments: (arguments . (string) @import) (#eq? @_load "require"))

(export_statement (export_clause (export_specifier name: (_) @export alias: (_)? @alias)) !source)
(export_statement "default" declaration: (_ name: (_) @export) (#set! alias "default"))
(export_statement
  value: [(identifier) (member_expression) (call_expression) (new_expression) (object)] @export
  (#set! alias "default"))
(export_statement
  value: (call_expression
    arguments: (arguments . [(identifier) @export (call_expression arguments: (arguments . (identifier) @export))]))
  (#set! alias "default"))
(assignment_expression
  left: (member_expression) @_target
  right: [
    (identifier) @export (object) @export (new_expression) @export (call_expression) @export
    (function_expression name: (_) @export) (class name: (_) @export)]
  (#eq? @_target "module.exports")
  (#not-match? @export "^require[(]")
  (#set! alias "default"))
(assignment_expression
  left: (member_expression) @_target
  right: (object
    [
      (shorthand_property_identifier) @export
      (pair key: (_) @alias value: [(identifier) (member_expression)] @export)])
  (#eq? @_target "module.exports"))
(assignment_expression
  left: (member_expression object: (_) @_target property: (_) @alias)
  right: [(identifier) (member_expression)] @export
  (#any-of? @_target "exports" "module.exports"))

(function_declaration name: (_) @name) @definition.function
(generator_function_declaration name: (_) @name) @definition.function
(class_declaration name: (_) @name body: (_) @body) @definition.class
(method_definition name: (_) @name) @definition.method
(pair
  key: [(property_identifier) (string)] @name
  value: [(arrow_function) (function_expression) (generator_function)] @body) @definition.method
(variable_declarator
  name: (identifier) @name
  value: [(arrow_function) (function_expression) (generator_function)] @body) @definition.function
(variable_declarator name: (identifier) @name value: (class body: (_) @body)) @definition.class
(export_statement
  value: [(arrow_function) (function_expression) (generator_function)] @body
  (#set! name "default")) @definition.function
(export_statement value: (class body: (_) @body) (#set! name "default")) @definition.class
(assignment_expression
  left: (member_expression) @_target
  right: (function_expression name: (_) @name) @body
  (#eq? @_target "module.exports")) @definition.function
(assignment_expression
  left: (member_expression) @_target
  right: (class name: (_) @name body: (_) @body)
  (#eq? @_target "module.exports")) @definition.class
(assignment_expression
  left: (member_expression) @_target
  right: [(arrow_function) (function_expression !name)] @body
  (#eq? @_target "module.exports")
  (#set! name "default")) @definition.function
(assignment_expression
  left: (member_expression object: (_) @_target property: (_) @name)
  right: [
    (arrow_function) @body (function_expression) @body (generator_function) @body
    (assignment_expression right: (function_expression) @body)]
  (#any-of? @_target "exports" "module.exports")) @definition.function
(assignment_expression
  left: (member_expression
    object: (member_expression object: (identifier) @owner property: (_) @_key)
    property: (_) @name)
  right: [
    (arrow_function) @body (function_expression) @body (generator_function) @body
    (assignment_expression right: (function_expression) @body)]
  (#eq? @_key "prototype")) @definition.method
(program
  (expression_statement
    (assignment_expression
      left: (member_expression object: [(identifier) @owner (member_expression property: (_) @owner)] property: (_) @name)
      right: [
        (arrow_function) @body (function_expression) @body (generator_function) @body
        (assignment_expression right: (function_expression) @body)]
      (#not-eq? @owner "module")) @definition.method))
; The second name in `req.get = req.header = function () {}`.
(program
  (expression_statement
    (assignment_expression
      right: (assignment_expression
        left: (member_expression object: (identifier) @owner property: (_) @name)
        right: (function_expression) @body)
      (#not-any-of? @owner "module" "exports")) @definition.method))
(lexical_declaration "const" (variable_declarator name: (identifier) @name value: (_) @value) @definition.constant)
(variable_declarator name: (identifier) @name value: (_)? @value) @definition.variable
[(export_statement) (lexical_declaration) (variable_declaration)] @wrapper
(decorator) @decorator

(call_expression
  function: [(identifier) (member_expression) (call_expression)] @_runner
  arguments: (arguments . [(string) (template_string)] @name [(arrow_function) (function_expression)])
  (#match? @_runner "^(it|test|specify)([.](only|skip|concurrent|sequential|serial|each|for|fails|failing|skipIf|runIf)([.(`]|$)|$)")) @test

[(arrow_function) (function_expression) (generator_function)] @lambda
[(statement_block) (for_statement) (for_in_statement) (catch_clause)] @scope
(arrow_function parameter: (_) @parameter)
(return_statement (function_expression name: (_) @local))
(arguments (function_expression name: (_) @local))
(catch_clause parameter: (identifier) @local)
(for_in_statement left: (identifier) @local "of" right: (_) @element)
(for_in_statement left: (array_pattern (identifier) @local) @targets "of" right: (_) @element)
(for_in_statement left: (identifier) @local)
(variable_declarator name: (array_pattern (identifier) @local) @targets value: (_) @value)
(variable_declarator name: (object_pattern) @pattern value: (_) @value)
(assignment_expression left: (object_pattern) @pattern right: (_) @value)
(for_in_statement left: (object_pattern) @pattern "of" right: (_) @element)
(shorthand_property_identifier_pattern) @local @member
(pair_pattern
  key: (_) @member
  value: [(identifier) @local (assignment_pattern left: (identifier) @local) (object_pattern) @pattern])
(rest_pattern (identifier) @local)
(array_pattern (identifier) @local)
(assignment_expression left: (member_expression object: (this) @receiver property: (_) @field) right: (_) @value)
(variable_declarator
  name: (identifier) @wrapped
  value: (call_expression
    function: (_) @owner
    arguments: (arguments [(arrow_function) (function_expression) (generator_function)])) @value)
(program
  (expression_statement
    (assignment_expression
      left: (member_expression object: (_) @_target property: (_) @local)
      right: (_) @value
      (#any-of? @_target "exports" "module.exports"))))
(object) @object
(object
  [
    (pair key: (property_identifier) @key value: (_) @value) (shorthand_property_identifier) @key @value
    (method_definition name: (property_identifier) @key)]) @owner
(
  (call_expression function: (member_expression) @_callee arguments: (arguments . (_) @value)) @same
  (#eq? @_callee "Object.freeze"))
(arrow_function body: (parenthesized_expression (object) @return))
(return_statement (_) @return)
(arrow_function body: [(call_expression) (new_expression) (member_expression) (identifier)] @return)

(call_expression
  function: [(identifier) @call (member_expression object: (_) @receiver property: (_) @call)]
  arguments: [(arguments) @arguments (template_string)])
(call_expression function: (super) @new (#set! name "constructor") (#set! receiver "super"))
(new_expression
  constructor: [(identifier) @new (member_expression object: (_) @receiver property: (_) @new)]
  arguments: (_)? @arguments)
(spread_element) @spread
(update_expression) @increment
(decorator [(identifier) @call (member_expression object: (_) @receiver property: (_) @call)])
(binary_expression
  "instanceof"
  right: [(identifier) @use (member_expression object: (_) @receiver property: (_) @use)])

(private_property_identifier) @read

[(for_statement) (for_in_statement) (while_statement) (do_statement)] @loop
(assignment_expression left: (identifier) @assigned right: (_) @value)
(augmented_assignment_expression left: (identifier) @assigned operator: ["||=" "??=" "&&="] right: (_) @value)
(statement_block (expression_statement (assignment_expression left: (identifier) @replaces))) @body

(comment) @comment
[(string) (template_string) (regex)] @string
(template_substitution) @code
