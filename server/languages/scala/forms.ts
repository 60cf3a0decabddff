import {
  array,
  callWithBlock,
  type Forms,
  generic,
  member,
  same,
  sameType,
  signature,
  tuple,
  union,
  values,
} from "../../syntax/forms.ts";

export const SCALA_FORMS: Forms = {
  expressions: {
    field_expression: member("value", "field"),
    call_expression: callWithBlock("function"),
    generic_function: same("function"),
    parenthesized_expression: same(0),
    tuple_expression: values,
  },
  types: {
    generic_type: generic("type", "type_arguments"),
    repeated_parameter_type: array("type"),
    lazy_parameter_type: sameType("type"),
    tuple_type: tuple,
    compound_type: union,
    function_type: signature("parameter_types", "return_type"),
  },
};
