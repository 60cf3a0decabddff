import {
  array,
  call,
  collection,
  element,
  type Form,
  type Forms,
  ifOperator,
  member,
  qualified,
  same,
  sameType,
  signature,
  tuple,
  typeName,
  union,
  values,
} from "../../syntax/forms.ts";
import { NOTHING, namedType, pathOf, type Type } from "../../syntax/trees.ts";

const applied: Form<Type> = (node, read) => {
  const given = read.children(read.child(node, "type_arguments")).filter(({ type }) => type !== "lifetime");
  return namedType(
    pathOf(read.type(read.child(node, "type"))),
    given.map((each) => read.type(each)),
  );
};

export const RUST_FORMS: Forms = {
  expressions: {
    field_expression: member("value", "field"),
    scoped_identifier: member("path", "name"),
    call_expression: call("function"),
    index_expression: element(0),
    generic_function: same("function"),
    parenthesized_expression: same(0),
    try_expression: same(0),
    await_expression: same(0),
    reference_expression: same("value"),
    unary_expression: ifOperator(["*"], same(0)),
    generic_type: typeName,
    tuple_expression: values,
    array_expression: collection,
    field_initializer_list: collection,
  },
  types: {
    reference_type: sameType("type"),
    pointer_type: sameType("type"),
    dynamic_type: sameType("trait"),
    abstract_type: sameType("trait"),
    type_binding: sameType("type"),
    generic_type: applied,
    generic_type_with_turbofish: applied,
    scoped_type_identifier: qualified("path", "name"),
    array_type: array("element"),
    tuple_type: tuple,
    bounded_type: union,
    lifetime: () => NOTHING,
    function_type: signature("parameters", "return_type"),
  },
};
