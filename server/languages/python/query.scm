(import_statement name: [(dotted_name) @import (aliased_import name: (_) @import alias: (_) @alias)])
(import_from_statement
  module_name: (_) @import
  name: [(dotted_name) @name (aliased_import name: (_) @name alias: (_) @alias)])
(import_from_statement module_name: (_) @import (wildcard_import) @name)

(function_definition
  name: (_) @name
  parameters: (_) @parameters
  return_type: (_)? @type
  body: (_) @body) @definition.function
(function_definition name: (_) @name body: (block . (expression_statement (string) @doc))) @definition.function
(class_definition name: (_) @name body: (_) @body) @definition.class
(class_definition name: (_) @name body: (block . (expression_statement (string) @doc))) @definition.class
(type_alias_statement
  . (type [(identifier) @name (generic_type . (identifier) @name)])
  (type) @type) @definition.type
(assignment left: (identifier) @name type: (_)? @type right: (_)? @value) @definition.variable
(decorator) @decorator
(class_definition superclasses: (argument_list [(identifier) (attribute) (subscript)] @base))

; Templates know a filter or a tag by the name that it is registered under.
(decorated_definition
  (decorator
    (call
      function: (attribute attribute: (_) @_registers)
      arguments: (argument_list (keyword_argument name: (_) @_label value: (string (string_content) @alias)))))
  definition: (function_definition name: (_) @export)
  (#any-of? @_registers "filter" "tag" "simple_tag" "simple_block_tag" "inclusion_tag" "template_filter" "app_template_filter")
  (#eq? @_label "name"))
(decorated_definition
  (decorator
    (call function: (attribute attribute: (_) @_registers) arguments: (argument_list . (string (string_content) @alias))))
  definition: (function_definition name: (_) @export)
  (#match? @_registers "^(filter|tag|(app_)?template_(filter|global|test))$"))
(assignment
  left: (subscript value: (attribute attribute: (_) @_table) subscript: (string (string_content) @alias))
  right: [(identifier) (attribute)] @export
  (#any-of? @_table "filters" "globals"))

(lambda) @lambda
[(list_comprehension) (set_comprehension) (dictionary_comprehension) (generator_expression)] @scope
(parameters
  [
    (identifier) @parameter (list_splat_pattern (identifier) @parameter)
    (dictionary_splat_pattern (identifier) @parameter)])
(lambda_parameters
  [
    (identifier) @parameter (list_splat_pattern (identifier) @parameter)
    (dictionary_splat_pattern (identifier) @parameter)])
(typed_parameter
  . [
    (identifier) @parameter (list_splat_pattern (identifier) @parameter)
    (dictionary_splat_pattern (identifier) @parameter)]
  type: (_) @type)
(default_parameter name: (_) @parameter value: (_) @value)
(typed_default_parameter name: (_) @parameter type: (_) @type value: (_) @value)
[(list_splat_pattern) (dictionary_splat_pattern)] @rest
(assignment
  left: [(pattern_list (identifier) @local) (tuple_pattern (identifier) @local)] @targets
  right: (_) @value)
(for_statement
  left: [
    (identifier) @local (pattern_list (identifier) @local) @targets
    (tuple_pattern (identifier) @local) @targets]
  right: (_) @element)
(for_in_clause
  left: [
    (identifier) @local (pattern_list (identifier) @local) @targets
    (tuple_pattern (identifier) @local) @targets]
  right: (_) @element)
[(tuple_pattern (identifier) @local) (list_pattern (identifier) @local) (as_pattern_target (_ (identifier) @local))]
(pattern_list (list_splat_pattern (identifier) @local))
(named_expression name: (_) @local value: (_) @value)
(with_item
  value: (as_pattern . (_) @value alias: (as_pattern_target (identifier) @local) (#set! through "__enter__")))
(except_clause (as_pattern . (_) @type alias: (as_pattern_target (identifier) @local)))
(assignment
  left: (attribute object: (identifier) @receiver attribute: (_) @field)
  type: (_)? @type
  right: (_)? @value
  (#any-of? @receiver "self" "cls"))
(assignment
  left: (pattern_list (attribute object: (identifier) @receiver attribute: (_) @field)) @targets
  right: (_) @value
  (#eq? @receiver "self"))
[(global_statement (identifier) @nonlocal) (nonlocal_statement (identifier) @nonlocal)]
(return_statement (_) @return)
([(dictionary) (dictionary_comprehension) (set) (set_comprehension)] @typed (#set! type "dict"))

(call
  function: [(identifier) @call (attribute object: (_) @receiver attribute: (_) @call)]
  arguments: [(argument_list) @arguments (generator_expression)])
(keyword_argument name: (_) @label)
(argument_list [(list_splat) (dictionary_splat)] @spread)
(decorator [(identifier) @call (attribute object: (_) @receiver attribute: (_) @call)])
(class_definition
  superclasses: (argument_list
    [
      (identifier) @use (attribute object: (_) @receiver attribute: (_) @use)
      (subscript value: [(identifier) @use (attribute object: (_) @receiver attribute: (_) @use)])]))
(type
  [
    (identifier) @use (attribute object: (_) @receiver attribute: (_) @use)
    (binary_operator [(identifier) @use (attribute object: (_) @receiver attribute: (_) @use)])
    (generic_type (identifier) @use)])
(except_clause
  [
    (identifier) @use (attribute object: (_) @receiver attribute: (_) @use)
    (as_pattern . [(identifier) @use (attribute object: (_) @receiver attribute: (_) @use)])
    (tuple [(identifier) @use (attribute object: (_) @receiver attribute: (_) @use)])])
(function_definition
  name: (_) @_test
  parameters: (parameters [(identifier) @injected (typed_parameter . (identifier) @injected)])
  (#match? @_test "^test"))
(decorated_definition
  (decorator) @_fixture
  definition: (function_definition
    parameters: (parameters [(identifier) @injected (typed_parameter . (identifier) @injected)]))
  (#match? @_fixture "fixture"))
(raise_statement [(identifier) @use (attribute object: (_) @receiver attribute: (_) @use)])

[(for_statement) (while_statement)] @loop
(block
  (expression_statement (assignment left: [(identifier) @replaces (pattern_list (identifier) @replaces)]))) @body
(for_statement left: [(identifier) @replaces (pattern_list (identifier) @replaces)] body: (_) @body)
(with_statement (with_clause (with_item (as_pattern alias: (_) @replaces))) body: (_) @body)
(except_clause (as_pattern alias: (_) @replaces) (block) @body)

(comment) @comment
(string) @string
(interpolation) @code
