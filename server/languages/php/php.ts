import type { Language } from "../../syntax/language.ts";
import { lastSegmentAsMember } from "../../syntax/names.ts";

const NAMED = "name: (_) @name body: (_) @body";
const HEADER = "name: (_) @name parameters: (_) @parameters return_type: (_)? @type body: (_)? @body";
const TYPE_NAME = "[(name) (qualified_name)]";
const nameAs = (role: string): string =>
  `[(name) @${role} (qualified_name (namespace_name)? @receiver (name) @${role})]`;

export const php: Language = {
  id: "php",
  grammar: "@vscode/tree-sitter-wasm/wasm/tree-sitter-php.wasm",
  query: `
(namespace_definition name: (_) @name body: (_)? @body) @namespace
(namespace_use_clause . ${TYPE_NAME} @import alias: (_)? @alias)

(class_declaration ${NAMED}) @definition.class
(interface_declaration ${NAMED}) @definition.interface
(trait_declaration ${NAMED}) @definition.trait
(enum_declaration ${NAMED}) @definition.enum
(enum_case name: (_) @name) @definition.constant
(function_definition ${HEADER}) @definition.function
(method_declaration ${HEADER}) @definition.method
(const_declaration (const_element . (name) @name)) @definition.constant
(attribute_list) @decorator
(class_declaration [(base_clause ${TYPE_NAME} @base) (class_interface_clause ${TYPE_NAME} @base)])
(interface_declaration (base_clause ${TYPE_NAME} @base))
(enum_declaration (class_interface_clause ${TYPE_NAME} @base))
(use_declaration ${TYPE_NAME} @base)

[(anonymous_function) (arrow_function)] @lambda
(anonymous_class) @scope
(anonymous_class [(base_clause ${TYPE_NAME} @type) (class_interface_clause ${TYPE_NAME} @type)]) @anonymous
(formal_parameters (_ type: (_)? @type name: (_) @parameter))
(property_declaration type: (_)? @type (property_element name: (_ (name) @field)))
(property_promotion_parameter type: (_)? @type name: (variable_name (name) @field))
(assignment_expression left: (member_access_expression object: (_) @receiver name: (name) @field) right: (_) @value (#eq? @receiver "$this"))
(assignment_expression left: (variable_name) @local right: (_) @value)
(foreach_statement . (_) @element . [(variable_name) @local (pair (variable_name) @local .)])
(catch_clause type: (_) @type name: (_) @local)
(return_statement (_) @return)
(object_creation_expression . ${TYPE_NAME} @type) @typed

(function_call_expression function: ${nameAs("call")})
(member_call_expression object: (_) @receiver name: (name) @call)
(nullsafe_member_call_expression object: (_) @receiver name: (name) @call)
(scoped_call_expression scope: (_) @receiver name: (name) @call)
(object_creation_expression . ${nameAs("new")})
(scoped_property_access_expression scope: (_) @receiver name: (variable_name (name) @read))
(named_type ${nameAs("use")})
(base_clause ${nameAs("use")})
(class_interface_clause ${nameAs("use")})
(use_declaration ${nameAs("use")})
(attribute . ${nameAs("use")})
(class_constant_access_expression . ${nameAs("use")})
(binary_expression "instanceof" right: ${nameAs("use")})

(comment) @comment
[(string) (encapsed_string) (heredoc) (nowdoc) (text)] @string
(encapsed_string (member_call_expression) @code)
`,
  rules: {
    family: "php",
    visibility: "namespace",
    self: ["$this", "self", "static"],
    super: ["parent"],
    separateMethods: true,
    constructors: ["__construct"],
    callOperator: "__invoke",
    implicitMethods: /^__/,
  },
  accessors: ["->", "::", "\\"],
  labelSign: ":",
  adjust({ parts: { receiver } }, text) {
    if (receiver && text[receiver.start] === "\\") receiver.start++;
    return true;
  },
  refine({ kind, name, doc, returnType }, { decorators, path }) {
    const isMarked = /\bTest\b/.test(decorators) || /@test\b/.test(doc ?? "");
    const isTest = kind === "method" && (isMarked || (name.startsWith("test") && path.endsWith("Test.php")));
    // Much PHP states its classes only in doc comments.
    const documented = /^@return (\\?[A-Z][\w\\]*)(?:\|null)?(?!\S)/m.exec(doc ?? "")?.[1];
    return { returnType: returnType ?? documented ?? null, ...(isTest && { isTest }) };
  },
  readImport(written, node) {
    const list = node.parent?.parent;
    const prefix = list?.type === "namespace_use_group" ? list.previousNamedSibling?.text : "";
    return lastSegmentAsMember({ ...written, module: `${prefix}\\${written.module}` });
  },
};
