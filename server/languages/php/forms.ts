import {
  call,
  collection,
  either,
  element,
  type Forms,
  ifOperator,
  member,
  methodCall,
  same,
  sameType,
  union,
} from "../../syntax/forms.ts";

export const PHP_FORMS: Forms = {
  expressions: {
    member_access_expression: member("object", "name"),
    nullsafe_member_access_expression: member("object", "name"),
    member_call_expression: methodCall("object", "name"),
    nullsafe_member_call_expression: methodCall("object", "name"),
    scoped_call_expression: methodCall("scope", "name"),
    function_call_expression: call("function"),
    subscript_expression: element(0),
    parenthesized_expression: same(0),
    clone_expression: same(0),
    assignment_expression: same("right"),
    conditional_expression: either(-2, -1),
    binary_expression: ifOperator(["??"], either("left", "right")),
    array_creation_expression: collection,
  },
  types: { optional_type: sameType(0), union_type: union, intersection_type: union, type_list: union },
};
