(call
  !receiver
  method: (_) @_require
  arguments: (_ . (string) @import)
  (#any-of? @_require "require" "require_relative" "load")
  (#set! name "*"))

(class name: [(constant) @name (scope_resolution scope: (_)? @owner name: (_) @name)]) @definition.class
(module name: [(constant) @name (scope_resolution scope: (_)? @owner name: (_) @name)]) @definition.module
(method name: (_) @name parameters: (_)? @parameters) @definition.method
(singleton_method object: (identifier) @owner name: (_) @name parameters: (_)? @parameters) @definition.method
(singleton_method name: (_) @name parameters: (_)? @parameters) @definition.method
(alias name: (_) @name) @definition.method
(call
  !receiver
  method: (_) @_define
  arguments: (_ . (simple_symbol) @name)
  (#any-of? @_define "define_method" "alias_method")) @definition.method
(call
  !receiver
  method: (_) @_attribute
  arguments: (_ (simple_symbol) @name)
  (#any-of? @_attribute "attr_reader" "attr_writer" "attr_accessor")) @definition.property
(call
  !receiver
  method: (_) @_scope
  arguments: (_ . (simple_symbol) @name . [(lambda) (call)])
  (#eq? @_scope "scope")) @definition.method
(call
  !receiver
  method: (_) @_field
  arguments: (_ . (simple_symbol) @field)
  (#any-of? @_field
    "belongs_to" "has_one" "has_many" "has_and_belongs_to_many" "delegated_type" "has_one_attached" "has_many_attached"
    "has_rich_text" "attribute" "enum")) @body
(assignment left: (constant) @name right: (_) @value) @definition.constant
(call !receiver arguments: (_ . [(method) (singleton_method)] .)) @wrapper
(superclass [(constant) (scope_resolution)] @base)
(call
  !receiver
  method: (_) @_mixin
  arguments: (_ [(constant) (scope_resolution)] @base)
  (#any-of? @_mixin "include" "extend" "prepend"))
(call
  method: (_) @_test
  arguments: (_ . (string) @name)
  block: (_)
  (#any-of? @_test "it" "test" "specify" "scenario")) @test

(lambda) @lambda
(call
  !receiver
  method: (_) @_group
  block: (_) @scope
  (#any-of? @_group "describe" "context" "it" "test" "specify" "scenario"))
(method_parameters [(identifier) @parameter (_ name: (identifier) @parameter)])
[(optional_parameter) (keyword_parameter value: (_)) (block_parameter)] @optional
[(splat_parameter) (hash_splat_parameter) (forward_parameter)] @rest
(lambda_parameters [(identifier) @parameter (_ name: (identifier) @parameter)])
(block_parameters [(identifier) @local (_ name: (identifier) @local)])
(call
  receiver: (_) @element
  method: (_) @_each
  block: (_ parameters: (_ . (identifier) @local .))
  (#any-of? @_each "each" "map" "select"))
(assignment left: (identifier) @local right: (_) @value)
(operator_assignment left: (identifier) @local right: (_) @value)
(left_assignment_list (identifier) @local)
(exception_variable (identifier) @local)
(for pattern: (identifier) @local)
(assignment left: [(instance_variable) (class_variable)] @field @receiver right: (_) @value)
(operator_assignment left: [(instance_variable) (class_variable)] @field @receiver right: (_) @value)
(method body: (body_statement (_) @return .))
(return (argument_list (_) @return))
(call receiver: [(constant) (scope_resolution)] @type method: (_) @_new (#eq? @_new "new")) @typed

(call
  receiver: [(constant) @new (scope_resolution scope: (_)? @receiver name: (_) @new)]
  method: (_) @_new
  arguments: (_)? @arguments
  (#eq? @_new "new"))
(call receiver: (_)? @receiver method: (identifier) @call arguments: (_)? @arguments)
(argument_list (pair key: (hash_key_symbol) @label))
[(splat_argument) (hash_splat_argument) (block_argument) (forward_argument)] @spread
(scope_resolution scope: (_) @receiver name: (_) @read)
[(identifier) (constant) (instance_variable) (class_variable) (global_variable)] @read
[(simple_symbol) (hash_key_symbol)] @opaque

[(block) (do_block) (while) (until) (for)] @loop
[
  (body_statement (assignment left: (identifier) @replaces)) (then (assignment left: (identifier) @replaces))
  (else (assignment left: (identifier) @replaces))] @body
[(block parameters: (_ (identifier) @replaces)) (do_block parameters: (_ (identifier) @replaces))] @body

(comment) @comment
[(string) (heredoc_body) (regex) (string_array) (subshell)] @string
(interpolation) @code
