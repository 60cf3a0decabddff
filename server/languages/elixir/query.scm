(call
  target: (identifier) @_form
  (arguments . (alias) @name)
  (do_block) @body
  (#any-of? @_form "defmodule" "defprotocol")) @namespace
(call
  target: (identifier) @_form
  (arguments . (alias) @import (keywords (pair value: (alias) @alias))?)
  (#any-of? @_form "alias" "require"))
(call
  target: (identifier) @_form
  (arguments . (dot left: (alias) @import right: (tuple (alias) @name)))
  (#any-of? @_form "alias"))
((call target: (identifier) @_form (arguments . (alias) @import) (#any-of? @_form "import" "use")) (#set! name "*"))

(call
  target: (identifier) @_form
  (arguments . (alias) @name)
  (do_block) @body
  (#any-of? @_form "defmodule")) @definition.module
(call
  target: (identifier) @_form
  (arguments . (alias) @name)
  (do_block) @body
  (#any-of? @_form "defprotocol")) @definition.interface
(call
  target: (identifier) @_form
  (arguments
    . [
      (identifier) @name (call target: (identifier) @name (arguments) @parameters)
      (binary_operator
        left: [(identifier) @name (call target: (identifier) @name (arguments) @parameters)]
        operator: "when")]
    (keywords)? @body)
  (do_block)? @body
  (#any-of? @_form "def" "defp" "defdelegate" "defguard" "defguardp")) @definition.function
(call
  target: (identifier) @_form
  (arguments
    . [
      (identifier) @name (call target: (identifier) @name (arguments) @parameters)
      (binary_operator
        left: [(identifier) @name (call target: (identifier) @name (arguments) @parameters)]
        operator: "when")]
    (keywords)? @body)
  (do_block)? @body
  (#any-of? @_form "defmacro" "defmacrop")) @definition.macro
(unary_operator
  operator: "@"
  operand: (call
    target: (identifier) @_form
    (arguments (binary_operator left: [(identifier) @name (call target: (_) @name)] right: (_) @type))
    (#any-of? @_form "type" "typep" "opaque"))) @definition.type
(unary_operator
  operator: "@"
  operand: (call
    target: (identifier) @_form
    (arguments (binary_operator left: (call target: (_) @name (arguments) @parameters) right: (_) @type))
    (#any-of? @_form "callback" "macrocallback"))) @definition.function
(call
  target: (identifier) @_form
  (arguments . (alias) (keywords (pair value: (alias) @owner)))
  (#any-of? @_form "defimpl")) @extension
(call
  target: (identifier) @_form
  (arguments . (alias) @base (keywords (pair value: (alias))))
  (#any-of? @_form "defimpl"))
(unary_operator
  operator: "@"
  operand: (call target: (identifier) @_form (arguments (alias) @base) (#any-of? @_form "behaviour")))
(unary_operator
  operator: "@"
  operand: (call target: (identifier) @_form (#any-of? @_form "doc" "typedoc" "spec" "impl" "deprecated"))) @decorator
(call target: (identifier) @_form (arguments . (string) @name) (do_block) (#any-of? @_form "test" "property")) @test

(unary_operator
  operator: "@"
  operand: (call target: (identifier) @field (arguments . (_) @value))
  (#not-match? @field "^(.*doc|spec|typep?|opaque|.*callbacks?|impl|behaviour|derive|deprecated|.*tag|.*compile|dialyzer|enforce_keys)$")
  (#set! kind "constant"))
(call
  target: (identifier) @_form
  (arguments [(list (atom) @field) (list (keywords (pair key: (_) @field))) (keywords (pair key: (_) @field))])
  (#any-of? @_form "defstruct" "defexception"))

(anonymous_function) @lambda
(stab_clause left: (arguments (identifier) @local))
(binary_operator left: (identifier) @local operator: ["=" "<-"])
(call
  target: (identifier) @_form
  (arguments . [(call (arguments (_) @parameter)) (binary_operator left: (call (arguments (_) @parameter)))])
  (#any-of? @_form "def" "defp" "defmacro" "defmacrop"))
(unary_operator
  operator: "@"
  operand: (call
    target: (identifier) @_form
    (arguments (binary_operator left: (call (arguments (_) @parameter @type))))
    (#any-of? @_form "callback" "macrocallback")))

(call target: [(identifier) @call (dot left: (_) @receiver right: (identifier) @call)] (arguments) @arguments .)
(call target: [(identifier) @call (dot left: (_) @receiver right: (identifier) @call)])
(binary_operator operator: "\\\\") @optional
(binary_operator operator: "|>" right: (identifier) @call)
(unary_operator operator: "&" operand: (binary_operator left: (identifier) @function operator: "/"))
(struct (alias) @use)
[(atom) (keyword)] @opaque

(comment) @comment
[(string) (charlist) (sigil)] @string
(interpolation) @code
