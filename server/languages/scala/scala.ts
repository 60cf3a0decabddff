import type { Language } from "../../syntax/language.ts";
import { lastSegmentAsMember } from "../../syntax/names.ts";
import { JUNIT_TEST, java } from "../java/java.ts";

const TEMPLATE = "name: (_) @name body: (_)? @body";
const VALUE = "pattern: (identifier) @name type: (_)? @type value: (_) @value";
const CALLEE = "(identifier) @call (field_expression value: (_) @receiver field: (_) @call)";

export const scala: Language = {
  id: "scala",
  grammar: "@cursorless/tree-sitter-wasms/out/tree-sitter-scala.wasm",
  query: `
(package_clause name: (_) @name body: (_)? @body) @namespace
(package_object name: (_) @name body: (_) @body) @namespace
(import_declaration) @import

(class_definition ${TEMPLATE}) @definition.class
(class_definition name: (_) @name (class_parameters) @parameters) @definition.class
(object_definition ${TEMPLATE}) @definition.class
(trait_definition ${TEMPLATE}) @definition.trait
(enum_definition ${TEMPLATE}) @definition.enum
(simple_enum_case name: (_) @name) @definition.constant
(full_enum_case name: (_) @name (class_parameters) @parameters) @definition.class
(type_definition name: (_) @name type: (_)? @type) @definition.type
(function_definition name: (_) @name return_type: (_)? @type body: (_) @body) @definition.function
(function_declaration name: (_) @name return_type: (_)? @type) @definition.function
(extension_definition parameters: (parameters . (parameter type: (_) @owner))) @extension
(given_definition name: (_) @name return_type: (_) @type body: (_)? @body) @definition.property
(template_body [(val_definition ${VALUE}) (var_definition ${VALUE})] @definition.property)
(val_declaration name: (_) @name type: (_) @type) @definition.property
(val_definition ${VALUE}) @definition.variable
(var_definition ${VALUE}) @definition.variable
(annotation) @decorator
(class_definition (extends_clause [(type_identifier) (generic_type) (stable_type_identifier)] @base))
(object_definition (extends_clause [(type_identifier) (generic_type) (stable_type_identifier)] @base))
(trait_definition (extends_clause [(type_identifier) (generic_type) (stable_type_identifier)] @base))
(call_expression function: (call_expression function: (identifier) @_test arguments: (arguments . (string) @name))
  (#any-of? @_test "test" "it" "property")) @test

(lambda_expression) @lambda
[(block) (indented_block) (case_clause) (for_expression)] @scope
(instance_expression (template_body) @scope)
(instance_expression . [(type_identifier) (generic_type) (stable_type_identifier)] @type (template_body)) @anonymous
(type_parameters name: (_) @generic)
(parameter name: (_) @parameter type: (_) @type)
(class_parameter name: (_) @parameter @field type: (_) @type)
(lambda_expression parameters: (identifier) @parameter)
(binding name: (_) @parameter type: (_)? @type)
(enumerator . (identifier) @local . (_) @element)
(typed_pattern pattern: (identifier) @local type: (_) @type)
(case_class_pattern pattern: (identifier) @local)
(tuple_pattern (identifier) @local)
(function_definition !return_type body: (_) @return)
(instance_expression . [(type_identifier) (generic_type) (stable_type_identifier)] @type) @typed

(call_expression function: [${CALLEE}])
(generic_function function: [${CALLEE}])
(infix_expression left: (_) @receiver operator: (identifier) @call)
(instance_expression . [(type_identifier) @new (generic_type type: (type_identifier) @new)])
(stable_type_identifier (_) @receiver (type_identifier) @use)
(type_identifier) @use

[(comment) (block_comment)] @comment
[(string) (interpolated_string) (character_literal)] @string
(interpolation) @code
`,
  rules: { ...java.rules, separateMethods: false, implicitCalls: true, constructors: ["this"], callOperator: "apply" },
  labelSign: "=",
  // A method may have several lists of parameters.
  adjust({ role, node, parts }) {
    if (role !== "definition.function") return true;
    const lists = node.childrenForFieldName("parameters").filter((list) => list?.type === "parameters");
    const [first, last] = [lists[0], lists.at(-1)];
    if (first && last) parts.parameters = { start: first.startIndex, end: last.endIndex, node: first };
    return true;
  },
  refine: (_symbol, { decorators }) => (JUNIT_TEST.test(decorators) ? { isTest: true } : undefined),
  readImport(written, node) {
    const clauses = node.text
      .replace(/^import\s+|\/\/.*/g, "")
      .matchAll(/(?<![^\s,{}])([^\s,{}]+)\.(?:\{([^}]*)\}|([^,.]+))/g);
    return [...clauses].flatMap(([, module = "", several, one = ""]) =>
      (several ?? one).split(",").flatMap((selector) => {
        const [name = "", alias = null] = selector.split(/=>|\sas\s/).map((word) => word.trim());
        if (!name || alias === "_") return [];
        return lastSegmentAsMember({ ...written, module, name: /^(?:_|given\b.*)$/.test(name) ? "*" : name, alias });
      }),
    );
  },
};
