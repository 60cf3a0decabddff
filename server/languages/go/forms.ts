import type { Node } from "web-tree-sitter";
import {
  array,
  call,
  collection,
  element,
  type Forms,
  generic,
  ifOperator,
  member,
  type NodeReader,
  same,
  sameType,
  tupleOf,
  typeName,
  union,
  values,
} from "../../syntax/forms.ts";
import type { Type } from "../../syntax/trees.ts";

export const GO_FORMS: Forms = {
  expressions: {
    selector_expression: member("operand", "field"),
    call_expression: call("function"),
    type_conversion_expression: call("type"),
    generic_type: typeName,
    index_expression: element("operand"),
    slice_expression: same("operand"),
    parenthesized_expression: same(0),
    unary_expression: ifOperator(["&", "*"], same("operand")),
    expression_list: values,
    literal_value: collection,
  },
  types: {
    pointer_type: sameType(0),
    parenthesized_type: sameType(0),
    type_elem: union,
    generic_type: generic("type", "type_arguments"),
    slice_type: array("element"),
    array_type: array("element"),
    implicit_length_array_type: array("element"),
    map_type: array("value"),
    channel_type: array("value"),
    parameter_list: (node, read) => tupleOf(parametersIn(node, read)),
    function_type: (node, read) => ({
      is: "function",
      parameters: parametersIn(read.child(node, "parameters"), read),
      result: read.type(read.child(node, "result")),
    }),
  },
};

/** In `(a, b T)` the type counts twice. */
function parametersIn(list: Node | null, read: NodeReader): Type[] {
  return read.children(list).flatMap((declaration) => {
    const names = Math.max(1, read.children(declaration).length - 1);
    return Array<Type>(names).fill(read.type(read.child(declaration, "type")));
  });
}
