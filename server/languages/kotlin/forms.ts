import {
  callWithBlock,
  either,
  element,
  type Forms,
  member,
  same,
  sameType,
  segments,
  signature,
} from "../../syntax/forms.ts";
import { NOTHING } from "../../syntax/trees.ts";

export const KOTLIN_FORMS: Forms = {
  expressions: {
    navigation_expression: member(0, -1),
    directly_assignable_expression: member(0, -1),
    call_expression: callWithBlock(0),
    indexing_expression: element(0),
    parenthesized_expression: same(0),
    postfix_expression: same(0),
    value_argument: same(-1),
    elvis_expression: either(0, 1),
    jump_expression: () => NOTHING,
  },
  types: {
    user_type: segments("type_arguments"),
    nullable_type: sameType(0),
    parenthesized_type: sameType(0),
    type_projection: sameType(-1),
    parameter: sameType(-1),
    function_type: signature(-2, -1),
  },
};
