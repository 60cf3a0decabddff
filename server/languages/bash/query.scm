(command name: (_) @_source . argument: (_) @import (#any-of? @_source "source" "." "load") (#set! name "*"))

(function_definition name: (_) @name body: (_) @body) @definition.function
(declaration_command "readonly" (variable_assignment name: (variable_name) @name)) @definition.constant
(declaration_command (variable_assignment name: (variable_name) @name)) @definition.variable
(program (variable_assignment name: (variable_name) @name) @definition.variable)
(command name: (_) @_test . argument: (_) @name (#eq? @_test "@test")) @test

(command_name (word) @call (#match? @call "^[A-Za-z_]"))
(command name: (_) @_runs . argument: (word) @read (#any-of? @_runs "trap" "run" "time" "xargs"))
(variable_name) @read
(command name: (_) @_command argument: (word) @opaque (#not-any-of? @_command "trap" "run" "time" "xargs"))

(comment) @comment
[(string) (raw_string) (ansi_c_string) (heredoc_body)] @string
(command_substitution) @code
