import type { Parameter } from "../../protocol/symbols.ts";
import type { SymbolFact } from "../../syntax/facts.ts";
import type { Language } from "../../syntax/language.ts";
import { lastSegmentAsMember } from "../../syntax/names.ts";

const NAMED = "name: (_) @name body: (_) @body";
const CREATED = "(type_identifier) @new (scoped_type_identifier (_) @receiver . (type_identifier) @new .)";

export const JUNIT_TEST = /@(?:[\w.]+\.)?(?:Test|ParameterizedTest|RepeatedTest|TestFactory)\b/;

export const java: Language = {
  id: "java",
  grammar: "@vscode/tree-sitter-wasm/wasm/tree-sitter-java.wasm",
  query: `
(package_declaration [(identifier) (scoped_identifier)] @name) @namespace
(import_declaration [(identifier) (scoped_identifier)] @import (asterisk)? @name)

(class_declaration ${NAMED}) @definition.class
(interface_declaration ${NAMED}) @definition.interface
(annotation_type_declaration ${NAMED}) @definition.interface
(enum_declaration ${NAMED}) @definition.enum
(record_declaration name: (_) @name parameters: (_) @parameters body: (_) @body) @definition.record
(method_declaration type: (_) @type name: (_) @name parameters: (_) @parameters body: (_)? @body) @definition.method
(annotation_type_element_declaration type: (_) @type name: (_) @name) @definition.method
(constructor_declaration name: (_) @name parameters: (_) @parameters body: (_) @body) @definition.constructor
(compact_constructor_declaration ${NAMED}) @definition.constructor
(enum_constant name: (_) @name) @definition.constant
(constant_declaration type: (_) @type declarator: (_ name: (_) @name)) @definition.constant
(field_declaration (modifiers "static" "final") type: (_) @type declarator: (_ name: (_) @name)) @definition.constant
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
(object_creation_expression type: [${CREATED} (generic_type . [${CREATED}])] arguments: (_) @arguments)
(explicit_constructor_invocation constructor: (this) @new arguments: (_) @arguments)
(method_reference . (_) @receiver (identifier) @function .)
(scoped_type_identifier (_) @receiver . (type_identifier) @use .)
((type_identifier) @use (#not-eq? @use "var"))
(annotation name: (identifier) @use)
(marker_annotation name: (identifier) @use)
(switch_expression condition: (_) @receiver body: (_ (_ (switch_label (identifier) @case))))

[(line_comment) (block_comment)] @comment
[(string_literal) (character_literal)] @string
`,
  rules: {
    family: "jvm",
    visibility: "namespace",
    self: ["this"],
    super: ["super"],
    implicitSelf: true,
    separateMethods: true,
    overloads: true,
    implicitMethods:
      /^(?:toString|equals|hashCode|compareTo|finalize|main|iterator|close|(?:read|write)(?:Object|Resolve|Replace))$/,
  },
  refine: (_symbol, { decorators }) => (JUNIT_TEST.test(decorators) ? { isTest: true } : undefined),
  labelSign: "=",
  accessorsOf: lombokAccessors,
  cleanDoc: javadocText,
  readImport: lastSegmentAsMember,
};

function lombokAccessors({ name, returnType: type, signature }: SymbolFact, decorators: string): Partial<SymbolFact>[] {
  if (!decorators.includes("@") || /\bstatic\b/.test(signature)) return [];
  const has = (annotations: string): boolean =>
    new RegExp(`@(?:lombok\\.)?(?:${annotations})\\b(?!\\(")`).test(decorators);
  const stem = (type === "boolean" ? name.replace(/^is(?=[A-Z])/, "") : name).replace(/^./, (first) =>
    first.toUpperCase(),
  );
  const accessor = (own: string, returnType: string | null, parameters: Parameter[]): Partial<SymbolFact> => ({
    name: own,
    kind: "method",
    signature: `${returnType} ${own}(${parameters.length > 0 ? `${type} ${name}` : ""})`,
    returnType,
    parameters,
  });
  return [
    ...(has("Data|Value|Getter") ? [accessor(`${type === "boolean" ? "is" : "get"}${stem}`, type, [])] : []),
    ...(has("Data|Setter") && !/\bfinal\b/.test(signature) ? [accessor(`set${stem}`, "void", [{ name, type }])] : []),
  ];
}

function javadocText(doc: string): string {
  return doc
    .replace(/<\/?(?:p|pre|code|b|i|em|strong|tt|ul|ol|li|br|a|h\d|table|t[rdh])(?: [^<>]*|\/)?>/g, "")
    .replace(/\{@\w+\s*#?([^{}]*)\}/g, "$1")
    .replace(/\n{3,}/g, "\n\n")
    .trim();
}
