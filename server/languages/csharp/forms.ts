import {
  array,
  call,
  collection,
  either,
  element,
  type Forms,
  generic,
  ifOperator,
  member,
  qualified,
  same,
  sameType,
  tuple,
  typeName,
  values,
} from "../../syntax/forms.ts";
import { NOTHING } from "../../syntax/trees.ts";

export const CSHARP_FORMS: Forms = {
  expressions: {
    member_access_expression: member("expression", "name"),
    conditional_access_expression(node, read, before) {
      const isIndexed = read.child(node, -1)?.type === "element_binding_expression";
      return (isIndexed ? element("condition") : member("condition", -1))(node, read, before);
    },
    invocation_expression: call("function"),
    element_access_expression: element("expression"),
    parenthesized_expression: same(0),
    await_expression: same(0),
    postfix_unary_expression: same(0),
    with_expression: same(0),
    argument: same(-1),
    conditional_expression: either("consequence", "alternative"),
    binary_expression: ifOperator(["??"], either("left", "right")),
    throw_expression: () => NOTHING,
    generic_name: typeName,
    qualified_name: typeName,
    tuple_expression: values,
    initializer_expression: collection,
  },
  types: {
    generic_name: generic(0, 1),
    qualified_name: qualified("qualifier", "name"),
    alias_qualified_name: sameType("name"),
    nullable_type: sameType("type"),
    pointer_type: sameType("type"),
    ref_type: sameType("type"),
    array_type: array("type"),
    tuple_type: tuple,
    tuple_element: sameType("type"),
  },
};
