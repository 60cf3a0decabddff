import {
  array,
  call,
  collection,
  element,
  type Forms,
  ifOperator,
  member,
  same,
  sameType,
  typesIn,
} from "../../syntax/forms.ts";
import { namedType, pathOf, type Type } from "../../syntax/trees.ts";

export const ZIG_FORMS: Forms = {
  expressions: {
    field_expression: member("object", "member"),
    call_expression: call("function"),
    index_expression: element("object"),
    parenthesized_expression: same(0),
    try_expression: same(0),
    catch_expression: same(0),
    dereference_expression: same(0),
    null_coercion_expression: same(0),
    unary_expression: ifOperator(["&"], same("argument")),
    binary_expression: ifOperator(["orelse"], same("left")),
    initializer_list: collection,
  },
  types: {
    pointer_type: sameType(-1),
    nullable_type: sameType(-1),
    error_union_type: sameType("ok"),
    slice_type: array(-1),
    array_type: array(-1),
    field_expression: (node, read) =>
      innermost(read.type(read.child(node, 0)), (type) =>
        namedType([...pathOf(type), read.text(read.child(node, "member"))]),
      ),
    call_expression: (node, read) =>
      innermost(read.type(read.child(node, 0)), (type) =>
        namedType(pathOf(type), typesIn(read.child(node, "arguments"), read)),
      ),
  },
};

/** The grammar reads `[]shop.Cart` as a member of `[]shop`, and `[]List(Cart)` as a call of `[]List`. */
function innermost(type: Type, complete: (element: Type) => Type): Type {
  return typeof type === "object" && type.is === "array"
    ? { is: "array", element: innermost(type.element, complete) }
    : complete(type);
}
