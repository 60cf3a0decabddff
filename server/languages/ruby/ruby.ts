import type { Language } from "../../syntax/language.ts";
import { holdsTests } from "../../syntax/names.ts";
import { requiredFiles } from "../included-files.ts";

const NAME = "name: [(constant) @name (scope_resolution scope: (_)? @owner name: (_) @name)]";
const METHOD = "name: (_) @name parameters: (_)? @parameters";
const CONSTANT = "[(constant) (scope_resolution)]";

export const ruby: Language = {
  id: "ruby",
  grammar: "@vscode/tree-sitter-wasm/wasm/tree-sitter-ruby.wasm",
  query: `
(call !receiver method: (_) @_require arguments: (_ . (string) @import) (#any-of? @_require "require" "require_relative" "load")
  (#set! name "*"))

(class ${NAME}) @definition.class
(module ${NAME}) @definition.module
(method ${METHOD}) @definition.method
(singleton_method object: (identifier) @owner ${METHOD}) @definition.method
(singleton_method ${METHOD}) @definition.method
(alias name: (_) @name) @definition.method
(call !receiver method: (_) @_define arguments: (_ . (simple_symbol) @name) (#any-of? @_define "define_method" "alias_method")) @definition.method
(call !receiver method: (_) @_attribute arguments: (_ (simple_symbol) @name)
  (#any-of? @_attribute "attr_reader" "attr_writer" "attr_accessor")) @definition.property
(assignment left: (constant) @name right: (_) @value) @definition.constant
(call !receiver arguments: (_ . [(method) (singleton_method)] .)) @wrapper
(superclass ${CONSTANT} @base)
(call !receiver method: (_) @_mixin arguments: (_ ${CONSTANT} @base) (#any-of? @_mixin "include" "extend" "prepend"))
(call method: (_) @_test arguments: (_ . (string) @name) block: (_) (#any-of? @_test "it" "test" "specify" "scenario")) @test

(lambda) @lambda
(call !receiver method: (_) @_group block: (_) @scope (#any-of? @_group "describe" "context" "it" "test" "specify" "scenario"))
(method_parameters [(identifier) @parameter (_ name: (identifier) @parameter)])
(lambda_parameters [(identifier) @parameter (_ name: (identifier) @parameter)])
(block_parameters [(identifier) @local (_ name: (identifier) @local)])
(call receiver: (_) @element method: (_) @_each block: (_ parameters: (_ . (identifier) @local .)) (#any-of? @_each "each" "map" "select"))
(assignment left: (identifier) @local right: (_) @value)
(operator_assignment left: (identifier) @local right: (_) @value)
(left_assignment_list (identifier) @local)
(exception_variable (identifier) @local)
(for pattern: (identifier) @local)
(assignment left: [(instance_variable) (class_variable)] @field @receiver right: (_) @value)
(operator_assignment left: [(instance_variable) (class_variable)] @field @receiver right: (_) @value)
(method body: (body_statement (call) @return .))
(call receiver: ${CONSTANT} @type method: (_) @_new (#eq? @_new "new")) @typed

(call receiver: [(constant) @new (scope_resolution scope: (_)? @receiver name: (_) @new)] method: (_) @_new (#eq? @_new "new"))
(call receiver: (_)? @receiver method: (identifier) @call)
(scope_resolution scope: (_) @receiver name: (_) @read)
[(identifier) (constant) (instance_variable) (class_variable) (global_variable)] @read
[(simple_symbol) (hash_key_symbol)] @opaque

(comment) @comment
[(string) (heredoc_body) (regex) (string_array) (subshell)] @string
(interpolation) @code
`,
  rules: {
    family: "ruby",
    visibility: "global",
    self: ["self"],
    super: ["super"],
    implicitSelf: true,
    implicitCalls: true,
    duckTyped: true,
    constructors: ["initialize"],
    implicitMethods:
      /^(?:to_s|to_str|inspect|each|hash|eql\?|method_missing|respond_to_missing\?|included|extended|inherited|\W+|.*=)$/,
    moduleFiles: requiredFiles,
  },
  accessors: [".", "::"],
  adjust({ role, node, parts }, text) {
    const header = parts.parameters ?? parts.name;
    if (parts.name && text[parts.name.start] === ":") parts.name.start++;
    // No sign opens the body of a method.
    else if (header && role === "definition.method" && node.type !== "alias")
      parts.body = { ...header, start: header.end };
    return true;
  },
  refine({ kind, name, parent }, { path }) {
    if (kind !== "method") return undefined;
    return {
      kind: parent ? kind : "function",
      ...(name.startsWith("test_") && holdsTests(path, parent) && { isTest: true }),
    };
  },
};
