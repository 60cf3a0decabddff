import type { Node } from "web-tree-sitter";
import { type Capture, joined, type NodeSpan, spanOf } from "../../syntax/captures.ts";

const NAMES = /^(?:\w*identifier|primitive_type|operator_name|destructor_name|operator_cast)$/;
const LEADING_QUALIFIER = /\b(?:const|volatile)\s+$/;

/** What a C or C++ declarator such as `*Cart::total(int rate)` is made of. */
interface Declarator {
  name: Node;
  /** All the names before it, outermost first. */
  owners: Node[];
  /** Absent for anything but a function: a pointer to one has none. */
  parameters?: Node;
  /** Where the `*` and `&` that belong to the type end. */
  typeEnd: number;
}

/**
 * A name lies at any depth inside its declarator, which no pattern can follow. So patterns capture the whole
 * declarator, and this narrows it to the name and fills in the other parts. False if it declares nothing to keep.
 */
export function adjustDeclarator(capture: Capture, text: string): boolean {
  const isDefinition = capture.role.startsWith("definition.");
  if (!isDefinition && capture.role !== "parameter") return true;
  const { parts } = capture;
  const whole = isDefinition ? parts.name : { ...capture };
  const declarator = whole && whole.start !== parts.type?.start ? readDeclarator(whole.node) : undefined;
  if (!whole || !declarator) {
    // A parameter with no name, such as `const Cart&`, is all type.
    if (!isDefinition && parts.type)
      Object.assign(capture, Object.assign(parts.type, widen(parts.type, capture.end, text)));
    return !isDefinition;
  }
  const { name, owners, parameters, typeEnd } = declarator;
  const owner = owners.at(-1);
  const isFunction = capture.role === "definition.function";
  const isVariable = capture.role === "definition.variable";
  if ((isFunction && !parameters) || (isVariable && parameters)) return false;

  const named = spanOf(name);
  if (name.type === "operator_cast" && parameters) named.end = parameters.startIndex;
  if (isDefinition) parts.name = named;
  else Object.assign(capture, named);
  if (owner) parts.owner = spanOf(owner);
  if (owners.length > 1) parts.receiver = owners.map(spanOf).reduce(joined);
  if (isFunction && parameters) parts.parameters = spanOf(parameters);
  if (parts.type && parts.type.start < whole.start) {
    const isAdjacent = /^\s*(?:const\s*)?$/.test(text.slice(parts.type.end, whole.start));
    const isFunctionPointer = !isFunction && text[typeEnd] === "(";
    const end = isFunctionPointer ? whole.end : typeEnd > whole.start ? typeEnd : parts.type.end;
    const type = widen(parts.type, isAdjacent ? end : parts.type.end, text);
    const written = text.slice(parts.type.start, parts.type.end);
    const tag = written.includes("{") ? parts.type.node.childForFieldName("name") : null;
    if (written === "auto" || (written.includes("{") && !isVariable)) delete parts.type;
    else parts.type = tag ? spanOf(tag) : type;
  }
  return true;
}

function widen(type: NodeSpan, end: number, text: string): NodeSpan {
  const qualifier = LEADING_QUALIFIER.exec(text.slice(Math.max(0, type.start - 12), type.start));
  return { ...type, start: type.start - (qualifier?.[0].length ?? 0), end };
}

function readDeclarator(outermost: Node): Declarator | undefined {
  const found: Omit<Declarator, "name"> = { owners: [], typeEnd: outermost.startIndex };
  let isInType = true;
  for (let node: Node | null = outermost; node; ) {
    const { type }: Node = node;
    const isPointer = type === "pointer_declarator" || type === "reference_declarator";
    if (isInType) found.typeEnd = node.startIndex;
    isInType &&= isPointer || type === "init_declarator";
    const parameters = parametersOf(node, type);
    if (parameters) found.parameters = parameters;
    else if (isPointer) delete found.parameters;
    if (type === "qualified_identifier") {
      const scope = node.childForFieldName("scope");
      if (scope) found.owners.push(scope);
    } else if (NAMES.test(type)) return { ...found, name: node };
    node = node.childForFieldName("declarator") ?? node.childForFieldName("name") ?? wrapped(node, type);
  }
  return undefined;
}

function parametersOf(node: Node, type: string): Node | null | undefined {
  if (type === "function_declarator") return node.childForFieldName("parameters");
  return type === "operator_cast" ? node.descendantsOfType("parameter_list")[0] : undefined;
}

function wrapped(node: Node, type: string): Node | null {
  if (type === "attributed_declarator") return node.firstNamedChild;
  return type.endsWith("_declarator") ? node.lastNamedChild : null;
}
