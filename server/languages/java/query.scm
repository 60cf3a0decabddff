(package_declaration [(identifier) (scoped_identifier)] @name) @namespace
(import_declaration [(identifier) (scoped_identifier)] @import (asterisk)? @name)

(class_declaration name: (_) @name body: (_) @body) @definition.class
(interface_declaration name: (_) @name body: (_) @body) @definition.interface
(annotation_type_declaration name: (_) @name body: (_) @body) @definition.interface
(enum_declaration name: (_) @name body: (_) @body) @definition.enum
(record_declaration name: (_) @name parameters: (_) @parameters body: (_) @body) @definition.record
(method_declaration type: (_) @type name: (_) @name parameters: (_) @parameters body: (_)? @body) @definition.method
(annotation_type_element_declaration type: (_) @type name: (_) @name) @definition.method
(constructor_declaration name: (_) @name parameters: (_) @parameters body: (_) @body) @definition.constructor
(compact_constructor_declaration name: (_) @name body: (_) @body) @definition.constructor
(enum_constant name: (_) @name) @definition.constant
(constant_declaration type: (_) @type declarator: (_ name: (_) @name)) @definition.constant
(field_declaration
  (modifiers "static" "final")
  type: (_) @type
  declarator: (_ name: (_) @name)) @definition.constant
(field_declaration type: (_) @type declarator: (_ name: (_) @name)) @definition.variable
[(annotation) (marker_annotation)] @decorator
(superclass (_) @base)
(super_interfaces (type_list (_) @base))
(extends_interfaces (type_list (_) @base))

(lambda_expression) @lambda
[(block) (for_statement) (enhanced_for_statement) (catch_clause)] @scope
(object_creation_expression (class_body) @scope)
(object_creation_expression type: (_) @type (class_body)) @anonymous
(type_pattern (_) @type (identifier) @local)
(record_pattern_component (_) @type (identifier) @local)
(type_parameter (type_identifier) @generic (type_bound . (_) @type)?)
(formal_parameter type: (_) @type name: (_) @parameter)
(spread_parameter (_) @type . "..." @type (variable_declarator name: (_) @parameter))
(spread_parameter) @rest
(lambda_expression parameters: [(identifier) @parameter (inferred_parameters (identifier) @parameter)])
(record_declaration parameters: (_ (formal_parameter type: (_) @type name: (_) @field)))
(local_variable_declaration type: (_) @type declarator: (_ name: (_) @local) (#not-eq? @type "var"))
(local_variable_declaration type: (_) @_type declarator: (_ name: (_) @local value: (_) @value) (#eq? @_type "var"))
(enhanced_for_statement type: (_) @type name: (_) @local (#not-eq? @type "var"))
(enhanced_for_statement type: (_) @_type name: (_) @local value: (_) @element (#eq? @_type "var"))
(resource type: (_) @type name: (_) @local (#not-eq? @type "var"))
(resource type: (_) @_type name: (_) @local value: (_) @value (#eq? @_type "var"))
(catch_formal_parameter (catch_type) @type name: (_) @local)
(instanceof_expression right: (_) @type name: (_) @local)
(object_creation_expression type: (_) @type) @typed
(array_creation_expression type: (_) @type dimensions: (_) @type) @typed
((class_literal) @typed (#set! type "Class"))
(cast_expression type: (_) @type) @typed

(method_invocation object: (_)? @receiver name: (_) @call arguments: (_) @arguments)
(object_creation_expression
  type: [
    (type_identifier) @new (scoped_type_identifier (_) @receiver . (type_identifier) @new .)
    (generic_type . [(type_identifier) @new (scoped_type_identifier (_) @receiver . (type_identifier) @new .)])]
  arguments: (_) @arguments)
(explicit_constructor_invocation constructor: (this) @new arguments: (_) @arguments)
(method_reference . (_) @receiver (identifier) @function .)
(scoped_type_identifier (_) @receiver . (type_identifier) @use .)
((type_identifier) @use (#not-eq? @use "var"))
(annotation name: (identifier) @use arguments: (_) @arguments)
(element_value_pair key: (_) @label)
(update_expression) @increment
(marker_annotation name: (identifier) @use)
(switch_expression condition: (_) @receiver body: (_ (_ (switch_label (identifier) @case))))

[(line_comment) (block_comment)] @comment
[(string_literal) (character_literal)] @string
