import { posix } from "node:path";
import type { Node } from "web-tree-sitter";
import { nearestTo } from "../../platform/nearest.ts";
import { type Capture, joined, type NodeSpan, spanOf } from "../../syntax/captures.ts";
import { blank } from "../c/conditionals.ts";
import { relativeFile } from "../included-files.ts";
import type { Language, ProjectFiles } from "../language.ts";
import { dartConventions } from "./conventions.ts";
import { DART_FORMS } from "./forms.ts";
import { DART_LIBRARY } from "./library.ts";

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
  queries: ["dart/query.scm"],
  forms: DART_FORMS,
  conventions: dartConventions,
  rules: {
    family: "dart",
    visibility: "file",
    library: DART_LIBRARY,
    self: ["this"],
    super: ["super"],
    implicitSelf: true,
    overloads: true,
    callOperator: "call",
    runsUnnamed: ({ name }) => /^(?:main|toString|hashCode|noSuchMethod|toJson|operator\W.*)$/.test(name),
    // A library and its parts share all that any of them can see.
    modules: { files: libraryFiles, isTransitive: true },
  },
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
    kind === "constructor" && name !== parent
      ? { kind: "method", returnType: parent, declared: parent ?? undefined }
      : undefined,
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
  capture.start = header.startIndex;
  capture.end = (body ?? header).endIndex;
}

function addTypeAndValue(capture: Capture): void {
  const { node, parts } = capture;
  const list = node.parent?.type.endsWith("_list") ? node.parent : null;
  const type = typeBefore(list ?? parts.name?.node ?? node);
  const sign = node.children.find((child) => child?.type === "=");
  const value = sign && siblingsFrom(sign.nextSibling, node.lastChild);
  if (type) parts.type = type;
  if (value) parts.value = value;
  if (!list || node.previousNamedSibling) return;
  let first = list;
  while (first.previousSibling && isDeclarationStart(first.previousSibling)) first = first.previousSibling;
  capture.start = first.startIndex;
}

function isDeclarationStart({ type }: Node): boolean {
  return TYPE_PARTS.has(type) || /^(?:\w+_builtin|inferred_type|static|late|external|covariant|\.)$/.test(type);
}

function typeBefore(node: Node): NodeSpan | undefined {
  let first = node;
  while (first.previousNamedSibling && TYPE_PARTS.has(first.previousNamedSibling.type))
    first = first.previousNamedSibling;
  return first === node ? undefined : siblingsFrom(first, node.previousNamedSibling);
}

function siblingsFrom(first: Node | null | undefined, last: Node | null | undefined): NodeSpan | undefined {
  let span: NodeSpan | undefined;
  for (let node = first; node && last && node.endIndex <= last.endIndex; node = node.nextNamedSibling)
    span = joined(span, spanOf(node));
  return span;
}

/** In `oven.door.open()` it is all the selectors before this one. In `oven..open()..shut()`, what precedes the cascade. */
function addReceiver({ node, parts }: Capture): void {
  const selector = node.parent?.type.endsWith("_selector") ? node.parent : null;
  const step = /^(?:selector|cascade_section)$/.test(selector?.parent?.type ?? "") ? selector?.parent : selector;
  let last = step?.previousNamedSibling;
  while (last?.type === "cascade_section") last = last.previousNamedSibling;
  let first = last;
  while (first?.type.endsWith("selector")) first = first.previousNamedSibling;
  const receiver = siblingsFrom(first, last);
  if (receiver) parts.receiver = receiver;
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
