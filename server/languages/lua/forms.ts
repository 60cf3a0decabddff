import { call, collection, either, element, type Forms, ifOperator, member, same, values } from "../../syntax/forms.ts";

export const LUA_FORMS: Forms = {
  expressions: {
    dot_index_expression: member("table", "field"),
    method_index_expression: member("table", "method"),
    function_call: call("name"),
    bracket_index_expression: element("table"),
    parenthesized_expression: same(0),
    binary_expression: ifOperator(["or"], either("left", "right")),
    expression_list: values,
    variable_list: values,
    table_constructor: collection,
  },
};
