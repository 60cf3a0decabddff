(header module: (_) @name) @namespace
(import module: (_) @import)

(signature name: [(variable) @name (prefix_id (operator) @name)]) @definition.function
(function
  name: [(variable) @name (prefix_id (operator) @name)]
  patterns: (_) @parameters
  . (match) @body) @definition.function
(function . (infix operator: [(operator) @name (infix_id (variable) @name)]) . (match) @body) @definition.function
(local_binds (bind name: [(variable) @name (prefix_id (operator) @name)]) @definition.variable)
(bind name: [(variable) @name (prefix_id (operator) @name)] . (match) @body) @definition.function
(data_type name: (_) @name constructors: (_)? @body) @definition.type
(newtype name: (_) @name) @definition.type
(type_synomym name: (_) @name type: (_) @type) @definition.type
(type_family name: (_) @name) @definition.type
(class name: (_) @name declarations: (_)? @body) @definition.trait
(data_constructor constructor: (prefix name: (_) @name)) @definition.constructor
(data_constructor constructor: (record name: (_) @name @definition.constructor))
(gadt_constructor name: (_) @name) @definition.constructor
(field name: (field_name) @name type: (_) @type) @definition.property
(instance patterns: (_) @owner) @extension
(instance name: (_) @base)

(lambda) @lambda
(alternative) @scope
(patterns (_) @parameter)
(function . (infix (variable) @local))
(patterns (_ (variable) @local))
(patterns (parens (apply argument: (variable) @local)))
(alternative pattern: [(variable) @local (_ (variable) @local)])
(bind pattern: [(variable) @local (_ (variable) @local)])

(apply function: [(variable) @call (qualified module: (_) @receiver id: (variable) @call)])
(infix_id [(variable) @call (qualified module: (_) @receiver id: (variable) @call)])
(infix operator: (operator) @call)
(apply function: (constructor) @new)
(qualified module: (_) @receiver id: (name) @use)
(name) @use
(qualified module: (_) @receiver id: [(variable) (constructor)] @read)
(variable) @read
[(exports) (import_list)] @opaque
(signature type: (_) @opaque)
(field type: (_) @opaque)
(prefix field: (_) @opaque)
(type_params) @opaque
(instance patterns: (_) @opaque)
(context) @opaque
(type_synomym type: (_) @opaque)

[(comment) (haddock)] @comment
[(string) (char) (quasiquote_body)] @string
