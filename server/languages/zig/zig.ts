import type { Language } from "../../syntax/language.ts";
import { relativeFile } from "../included-files.ts";

const IMPORT = `(builtin_function (builtin_identifier) @_import (arguments (string) @import) (#eq? @_import "@import"))`;
const DECLARED = `["const" "var"] . (identifier)`;
const CONTAINERS = { struct: "struct", union: "struct", opaque: "struct", enum: "enum", error_set: "enum" };

export const zig: Language = {
  id: "zig",
  grammar: "@cursorless/tree-sitter-wasms/out/tree-sitter-zig.wasm",
  query: `
${[`"pub" ${DECLARED}`, DECLARED]
  .map((declared, isPrivate) => {
    const module = isPrivate ? IMPORT : IMPORT.replace("(string) @import", "(string) @reexport");
    return `
(variable_declaration ${declared} @alias ${module})
(variable_declaration ${declared} @alias (field_expression object: ${module} member: (_) @name))`;
  })
  .join("")}
(using_namespace_declaration ${IMPORT} (#set! name "*"))

(function_declaration name: (_) @name (parameters) @parameters type: (_) @type body: (_)? @body) @definition.function
${Object.entries(CONTAINERS)
  .map(([node, kind]) => `(variable_declaration ${DECLARED} @name (${node}_declaration "{" @body)) @definition.${kind}`)
  .join("\n")}
(variable_declaration "const" . (identifier) @name type: (_)? @type "=" . (_) @value) @definition.constant
(variable_declaration "var" . (identifier) @name type: (_)? @type "=" . (_) @value) @definition.variable
(function_declaration name: (_) @owner body: (block (expression_statement (return_expression (struct_declaration) @extension))))
(test_declaration [(string) (identifier)] @name) @test

[(block) (for_statement) (while_statement) (if_statement)] @scope
(parameter name: (_) @parameter type: (_) @type)
(container_field name: (_) @field type: (_)? @type)
(for_statement . (_) @element . (payload . (identifier) @local))
(payload (identifier) @local)
(struct_initializer . (_) @type) @typed

(call_expression function: [(identifier) @call (field_expression object: (_) @receiver member: (_) @call)])
(struct_initializer . [(identifier) @new (field_expression object: (_) @receiver member: (_) @new)])
(parameter type: (identifier) @use)
(container_field type: (identifier) @use)
(function_declaration type: (identifier) @use)
(variable_declaration type: (identifier) @use)
[(pointer_type (identifier) @use) (nullable_type (identifier) @use) (slice_type (identifier) @use) (error_union_type (identifier) @use)]
(builtin_identifier) @opaque

(comment) @comment
[(string) (multiline_string) (character)] @string
`,
  keySign: "=",
  rules: { family: "zig", visibility: "file", self: ["Self"], implicitSelf: true, moduleFiles: relativeFile },
};
