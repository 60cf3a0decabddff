import type { Node } from "web-tree-sitter";
import { collection, type Form, type Forms, type NodeReader } from "../../syntax/forms.ts";
import {
  type Expression,
  elementOf,
  memberOf,
  namedType,
  pathOf,
  resultOf,
  type Type,
  UNKNOWN,
} from "../../syntax/trees.ts";

// This grammar has no node for a whole member, call or generic type: their parts are siblings.

const selector: Form<Expression> = (node, read, before) => {
  const text = read.text(node);
  if (text === "!" || /^<.*>$/s.test(text)) return before;
  if (/^\??\[/.test(text)) return elementOf(before);
  return /^\??\./.test(text) ? memberOf(before, read.name(node)) : resultOf(before);
};

const chain: Form<Expression> = (node, read) => {
  const [head, ...rest] = read.children(node);
  if (rest.some(({ type }) => !type.endsWith("selector"))) return UNKNOWN;
  return rest.reduce((before, next) => selector(next, read, before), read.expression(head));
};

export const DART_FORMS: Forms = {
  expressions: {
    selector,
    unconditional_assignable_selector: selector,
    parenthesized_expression: chain,
    unary_expression: chain,
    await_expression: chain,
    argument: chain,
    list_literal: collection,
  },
  types: { type_arguments: (node, read, before) => namedType(pathOf(before), typeArgumentsIn(node, read)) },
};

function typeArgumentsIn(list: Node, read: NodeReader): Type[] {
  const types: Type[] = [];
  for (const node of read.children(list)) {
    if (node.type === "type_arguments") types.push(namedType(pathOf(types.pop()), typeArgumentsIn(node, read)));
    else if (node.type !== "nullable_type") types.push(read.type(node));
  }
  return types;
}
