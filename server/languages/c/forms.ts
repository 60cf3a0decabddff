import {
  call,
  collection,
  either,
  element,
  type Forms,
  generic,
  member,
  qualified,
  same,
  sameType,
  typeName,
} from "../../syntax/forms.ts";

export const C_FORMS: Forms = {
  expressions: {
    field_expression: member("argument", "field"),
    call_expression: call("function"),
    subscript_expression: element("argument"),
    parenthesized_expression: same(0),
    pointer_expression: same("argument"),
    conditional_expression: either("consequence", "alternative"),
    qualified_identifier: typeName,
    template_type: typeName,
    template_function: typeName,
    initializer_list: collection,
  },
  types: {
    type_descriptor: sameType("type"),
    struct_specifier: sameType("name"),
    union_specifier: sameType("name"),
    enum_specifier: sameType("name"),
    class_specifier: sameType("name"),
    dependent_type: sameType(0),
    qualified_identifier: qualified("scope", "name"),
    template_type: generic("name", "arguments"),
    template_function: generic("name", "arguments"),
  },
};
