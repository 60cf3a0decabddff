(formal_parameters
  [
    (identifier) @parameter (assignment_pattern left: (_) @parameter right: (_) @value)
    (rest_pattern (_) @parameter) (object_pattern) @parameter (array_pattern) @parameter])
(new_expression constructor: [(identifier) (member_expression)] @type) @typed
(field_definition property: (_) @field value: (_)? @value)
(class_heritage [(identifier) (member_expression)] @base)
(class (class_heritage (_) @type)) @anonymous
(class_heritage [(identifier) @use (member_expression object: (_) @receiver property: (_) @use)])

(formal_parameters (rest_pattern) @rest)
(field_definition
  property: (_) @name
  value: [(arrow_function) (function_expression) (generator_function)] @body) @definition.method
(call_expression
  function: (member_expression object: (_) @element property: (_) @_each)
  arguments: (arguments
    . [(arrow_function parameter: (_) @parameter) (arrow_function parameters: (_ . (identifier) @parameter))])
  (#any-of? @_each "forEach" "map" "flatMap" "filter" "find" "findIndex" "some" "every" "sort"))
