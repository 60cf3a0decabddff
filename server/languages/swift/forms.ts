import {
  array,
  arrayOfBefore,
  call,
  collection,
  either,
  element,
  type Forms,
  member,
  same,
  sameType,
  segments,
  signature,
  tuple,
  typeName,
  union,
  values,
} from "../../syntax/forms.ts";

export const SWIFT_FORMS: Forms = {
  expressions: {
    navigation_expression: member(0, -1),
    // A subscript is a call with square brackets.
    call_expression: (node, read, before) =>
      (read.text(read.child(node, 1)).startsWith("[") ? element(0) : call(0))(node, read, before),
    try_expression: same("expr"),
    await_expression: same("expr"),
    postfix_expression: same("target"),
    value_argument: same("value"),
    nil_coalescing_expression: either("value", "if_nil"),
    ternary_expression: either("if_true", "if_false"),
    user_type: typeName,
    tuple_expression: values,
    array_literal: collection,
  },
  types: {
    user_type: segments("type_arguments"),
    optional_type: sameType(0),
    opaque_type: sameType(0),
    existential_type: sameType(0),
    array_type: array(0),
    dictionary_type: array(1),
    "...": arrayOfBefore,
    tuple_type: tuple,
    tuple_type_item: sameType(-1),
    protocol_composition_type: union,
    function_type: signature(0, -1),
  },
};
