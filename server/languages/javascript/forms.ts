import {
  argumentsOfBefore,
  array,
  call,
  collection,
  either,
  element,
  type Forms,
  generic,
  ifOperator,
  member,
  same,
  sameType,
  signature,
  tuple,
  typesIn,
  union,
} from "../../syntax/forms.ts";
import { elementOf, memberOf, NOTHING, UNKNOWN, valueOfType } from "../../syntax/trees.ts";

export const ECMASCRIPT_FORMS: Forms = {
  expressions: {
    member_expression: member("object", "property"),
    call_expression: call("function"),
    subscript_expression: element("object"),
    parenthesized_expression: same(0),
    await_expression: same(0),
    non_null_expression: same(0),
    as_expression: same(0),
    instantiation_expression: same(0),
    assignment_expression: same("right"),
    ternary_expression: either("consequence", "alternative"),
    binary_expression: ifOperator(["??", "||"], either("left", "right")),
    object: collection,
    array: collection,
  },
  types: {
    // A call signature is a list of parameters with its result after it.
    formal_parameters: (node, read) => ({ is: "function", parameters: typesIn(node, read), result: UNKNOWN }),
    type_annotation(node, read, before) {
      const type = read.type(read.child(node, 0));
      return typeof before === "object" && before.is === "function" ? { ...before, result: type } : type;
    },
    parenthesized_type: sameType(0),
    readonly_type: sameType(0),
    optional_type: sameType(0),
    required_parameter: sameType("type"),
    optional_parameter: sameType("type"),
    generic_type: generic("name", "type_arguments"),
    type_arguments: argumentsOfBefore,
    array_type: array(0),
    tuple_type: tuple,
    union_type: union,
    intersection_type: union,
    function_type: signature("parameters", "return_type"),
    literal_type: (node, read) => (/^["'`]/.test(read.text(node)) ? "string" : NOTHING),
    lookup_type(node, read) {
      const whole = valueOfType(read.type(read.child(node, 0)));
      const key = /^["'](\w+)["']$/.exec(read.text(read.child(node, 1)))?.[1];
      return { is: "typeof", value: key ? memberOf(whole, key) : elementOf(whole) };
    },
    type_query: (node, read) => ({ is: "typeof", value: read.expression(read.child(node, 0)) }),
  },
};
