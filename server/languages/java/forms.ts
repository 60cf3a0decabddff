import {
  arrayOfBefore,
  either,
  element,
  type Forms,
  generic,
  member,
  methodCall,
  qualified,
  same,
  sameType,
  typeName,
  union,
} from "../../syntax/forms.ts";
import type { Type } from "../../syntax/trees.ts";

export const JAVA_FORMS: Forms = {
  expressions: {
    field_access: member("object", "field"),
    method_invocation: methodCall("object", "name"),
    array_access: element("array"),
    parenthesized_expression: same(0),
    assignment_expression: same("right"),
    ternary_expression: either("consequence", "alternative"),
    generic_type: typeName,
    scoped_type_identifier: typeName,
  },
  types: {
    generic_type: generic(0, 1),
    scoped_type_identifier: qualified(0, -1),
    annotated_type: sameType(-1),
    wildcard: sameType(-1),
    catch_type: union,
    array_type: (node, read) =>
      withDimensions(read.type(read.child(node, "element")), read.text(read.child(node, "dimensions"))),
    dimensions: (node, read, before) => withDimensions(before, read.text(node)),
    dimensions_expr: arrayOfBefore,
    "...": arrayOfBefore,
  },
};

function withDimensions(type: Type, brackets: string): Type {
  return (brackets.match(/\[/g) ?? []).reduce((inner: Type): Type => ({ is: "array", element: inner }), type);
}
