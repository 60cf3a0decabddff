import { posix } from "node:path";
import type { Node } from "web-tree-sitter";
import { nearestTo } from "../../platform/nearest.ts";
import { type Capture, type NodeSpan, spanOf } from "../../syntax/captures.ts";
import type { Language, ProjectFiles } from "../../syntax/language.ts";
import { blank } from "../c/conditionals.ts";
import { relativeFile } from "../included-files.ts";

const PARAMETERS = "(formal_parameter_list) @parameters";
const TYPE_PARTS = new Set([
  "type_identifier",
  "type_arguments",
  "nullable_type",
  "void_type",
  "function_type",
  "record_type",
]);
/** `ask<bool>(`, where it is a call: no type stands before it. */
const GENERIC_CALL =
  /(?<=(?:[.(,=:;{[]|=>|\b(?:await|return|yield|throw))\s{0,80}\w{1,80})<(?:[\w\s.,?]|<(?:[\w\s.,?]|<[\w\s.,?]*>)*>){1,200}>(?=\()/g;
/** The brackets of `case Closed():`. */
const EMPTY_PATTERN = /(?<=\bcase [\w.]{1,80})\(\)(?=:| when)/g;
/** `extension type const Id._(int value)`, which is read as a class. */
const EXTENSION_TYPE = /^(extension type (?:const )?)(\w+(?:<[^()]*>)?)((?:\.\w+)?\([^()]*\))/gm;

export const dart: Language = {
  id: "dart",
  grammar: "@cursorless/tree-sitter-wasms/out/tree-sitter-dart.wasm",
  query: `
(import_specification (configurable_uri (uri) @import) (identifier) @alias)
(import_specification (configurable_uri (uri) @import) (#set! name "*"))
(library_export (configurable_uri (uri) @import) (#set! name "*"))
(part_directive (uri) @import (#set! name "*"))
(part_of_directive (uri) @import (#set! name "*"))
[(combinator) (library_name)] @opaque

(class_definition name: (_) @name body: (_) @body) @definition.class
(class_definition (mixin_application_class . (identifier) @name)) @definition.class
(mixin_declaration (identifier) @name (class_body) @body) @definition.trait
(enum_declaration name: (_) @name body: (_) @body) @definition.enum
(enum_constant name: (_) @name) @definition.constant
(type_alias (type_identifier) @name . [(type_parameters) (formal_parameter_list) "="]) @definition.type
(extension_declaration class: (_) @owner) @extension
(function_signature name: (_) @name ${PARAMETERS}) @definition.function
(operator_signature "operator" @name . _ @name ${PARAMETERS}) @definition.function
(getter_signature name: (_) @name) @definition.property
(setter_signature name: (_) @name ${PARAMETERS}) @definition.property
(constructor_signature (identifier) @name . ${PARAMETERS}) @definition.constructor
(constant_constructor_signature (identifier) @name . ${PARAMETERS}) @definition.constructor
(factory_constructor_signature (identifier) @name . ${PARAMETERS}) @definition.constructor
(redirecting_factory_constructor_signature (identifier) @name . ${PARAMETERS}) @definition.constructor
(static_final_declaration . (identifier) @name) @definition.constant
(initialized_identifier . (identifier) @name) @definition.variable
(initialized_variable_definition name: (_) @name) @definition.variable
(annotation) @decorator
(superclass (type_identifier) @base)
(mixins (type_identifier) @base)
(interfaces (type_identifier) @base)
(mixin_declaration (type_identifier) @base)
(expression_statement . (identifier) @_runner . (selector (argument_part (arguments . (argument (string_literal) @name))))
  (#any-of? @_runner "test" "testWidgets" "blocTest")) @test

(function_expression) @lambda
[(block) (for_statement) (switch_expression_case)] @scope
(type_parameter . (type_identifier) @generic (type_bound (type_identifier) @type)?)
(formal_parameter (identifier) @parameter)
(constructor_param (identifier) @write (#set! receiver "this"))
(field_initializer . (identifier) @write (#set! receiver "this"))
(for_loop_parts name: (_) @local value: (_) @element)
(catch_parameters (identifier) @local)
(variable_pattern (identifier) @local)
(pattern_variable_declaration (_ (constant_pattern (identifier) @local)))
(new_expression (type_identifier) @type) @typed
(const_object_expression (type_identifier) @type) @typed
(type_cast_expression (type_cast (type_identifier) @type)) @typed

(_ (identifier) @call . (selector (argument_part)))
(_ (selector (_ (identifier) @call)) . (selector (argument_part)))
(cascade_section (cascade_selector (identifier) @call) . (argument_part))
(cascade_selector (identifier) @read)
(new_expression (type_identifier) @new)
(const_object_expression (type_identifier) @new)
(type_identifier) @use

[(comment) (documentation_comment)] @comment
(string_literal) @string
(template_substitution) @code
`,
  rules: {
    family: "dart",
    visibility: "file",
    // A library and its parts share all that any of them can see.
    transitiveImports: true,
    self: ["this"],
    super: ["super"],
    implicitSelf: true,
    overloads: true,
    callOperator: "call",
    implicitMethods: /^(?:main|toString|hashCode|noSuchMethod|toJson|operator\W.*)$/,
    moduleFiles: libraryFiles,
  },
  labelSign: ":",
  prepare: withinGrammar,
  adjust(capture) {
    const { role, node, parts } = capture;
    const type = role === "parameter" ? typeBefore(node) : undefined;
    if (type) parts.type = type;
    if (role === "call" || role === "read") addReceiver(capture);
    else if (node.type.endsWith("_signature")) addTypeAndBody(capture);
    else if (role === "definition.variable" || role === "definition.constant") addTypeAndValue(capture);
    return true;
  },
  // `Oven.hot()` is called like a static method.
  refine: ({ kind, name, parent }) =>
    kind === "constructor" && name !== parent ? { kind: "method", returnType: parent } : undefined,
};

function withinGrammar(text: string): string {
  return (
    text
      .replace(/^library;|\babstract(?= final (?!class\b))/gm, blank)
      // The grammar takes `ask<bool>(x)` for two comparisons, and `ask(bool)(x)` for the call that it is.
      .replace(GENERIC_CALL, (types) => types.replaceAll("<", "(").replaceAll(">", ")").replaceAll("?", " "))
      .replace(EMPTY_PATTERN, "  ")
      .replace(
        EXTENSION_TYPE,
        (_, keywords: string, name: string, field: string) => "class".padEnd(keywords.length) + name + blank(field),
      )
  );
}

// This grammar has no node for a whole function, variable, type or receiver: their parts are siblings.

function addTypeAndBody(capture: Capture): void {
  const { node, parts } = capture;
  const header = node.parent?.type === "method_signature" || node.parent?.type === "declaration" ? node.parent : node;
  const body = header.nextNamedSibling?.type === "function_body" ? header.nextNamedSibling : null;
  const type = capture.role === "definition.constructor" ? undefined : parts.name && typeBefore(parts.name.node);
  if (type) parts.type = type;
  if (body) parts.body = spanOf(body);
  [capture.start, capture.end] = [header.startIndex, (body ?? header).endIndex];
}

function addTypeAndValue(capture: Capture): void {
  const { node, parts } = capture;
  const list = node.parent?.type.endsWith("_list") ? node.parent : null;
  const type = typeBefore(list ?? parts.name?.node ?? node);
  const value = node.children.find((child) => child?.type === "=")?.nextSibling;
  if (type) parts.type = type;
  if (value) parts.value = { ...spanOf(value), end: node.endIndex };
  if (!list || node.previousNamedSibling) return;
  let first = list;
  while (first.previousSibling && isDeclarationStart(first.previousSibling)) first = first.previousSibling;
  capture.start = first.startIndex;
}

function isDeclarationStart({ type }: Node): boolean {
  return TYPE_PARTS.has(type) || /^(?:\w+_builtin|inferred_type|static|late|external|covariant|\.)$/.test(type);
}

function typeBefore(node: Node): NodeSpan | undefined {
  let span: NodeSpan | undefined;
  for (let part = node.previousNamedSibling; part && TYPE_PARTS.has(part.type); part = part.previousNamedSibling) {
    span = { ...spanOf(part), end: span?.end ?? part.endIndex };
  }
  return span;
}

/** In `oven.door.open()` it is all the selectors before this one. In `oven..open()..shut()`, what precedes the cascade. */
function addReceiver({ node, parts }: Capture): void {
  const step = node.parent?.type.endsWith("_selector") ? node.parent.parent : null;
  let last = step?.previousNamedSibling;
  while (last?.type === "cascade_section") last = last.previousNamedSibling;
  let first = last;
  while (first?.type.endsWith("selector")) first = first.previousNamedSibling;
  if (first && last) parts.receiver = { ...spanOf(first), end: last.endIndex };
}

/** `package:shop/cart.dart` is `lib/cart.dart` beside the pubspec.yaml of that name. */
function libraryFiles(uri: string, importer: string, project: ProjectFiles): string[] {
  const [, name, path] = /^package:(\w+)\/(.*)/.exec(uri) ?? [];
  if (!path) return relativeFile(uri, importer, project);
  const manifests = project.endingWith("pubspec.yaml").filter((file) => project.read(file, packageName) === name);
  const manifest = nearestTo(importer, manifests);
  return manifest ? relativeFile(posix.join("lib", path), manifest, project) : [];
}

function packageName(pubspec: string): string | undefined {
  return /^["']?name["']?\s*:\s*["']?(\w+)/m.exec(pubspec)?.[1];
}
