import type { Node } from "web-tree-sitter";
import {
  collection,
  either,
  type Forms,
  member,
  type NodeReader,
  same,
  sameType,
  typesIn,
  union,
  values,
} from "../../syntax/forms.ts";
import { elementOf, LITERAL, NOTHING, namedType, pathOf, type Type, UNKNOWN, unionOf } from "../../syntax/trees.ts";
import { modelCall } from "./models.ts";

export const PYTHON_FORMS: Forms = {
  expressions: {
    attribute: member("object", "attribute"),
    call: modelCall,
    subscript: (node, read) => {
      const whole = read.expression(read.child(node, "value"));
      return read.child(node, "subscript")?.type === "slice" ? whole : elementOf(whole);
    },
    parenthesized_expression: same(0),
    await: same(0),
    assignment: same("right"),
    named_expression: same("value"),
    boolean_operator: either("left", "right"),
    conditional_expression: either(0, 2),
    expression_list: values,
    tuple: values,
    list: collection,
    list_comprehension: () => LITERAL,
    concatenated_string: () => LITERAL,
  },
  types: {
    type: sameType(0),
    parenthesized_expression: sameType(0),
    union_type: union,
    binary_operator: union,
    // As in `except (A, B)`.
    tuple: union,
    generic_type: (node, read) => applied(read.type(read.child(node, 0)), read.children(read.child(node, 1)), read),
    subscript: (node, read) => applied(read.type(read.child(node, 0)), read.children(node).slice(1), read),
    string: (node, read) => quoted(read.text(node).slice(1, -1)),
  },
};

/** The list in `Callable[[A, B], R]` is spread, and the dots in `tuple[A, ...]` are left out. */
function applied(name: Type, given: Node[], read: NodeReader): Type {
  const typeArguments = given.flatMap((node) => {
    const text = read.text(node);
    if (text === "...") return [];
    return text.startsWith("[") ? typesIn(node.type === "list" ? node : node.firstNamedChild, read) : read.type(node);
  });
  return namedType(pathOf(name), typeArguments);
}

/** The grammar does not look into a forward reference. This reads `"Cart"`, `"Cart | None"` and `"list[Cart]"`. */
function quoted(text: string): Type {
  const [, name, list] = /^\s*([\w.]+)(?:\[([^[\]]*|[\w.]+\[[^[\]]*\])\])?\s*$/.exec(text) ?? [];
  if (name === "None") return NOTHING;
  if (name) return namedType(name.split("."), list?.split(/,(?![^[]*\])/).map(quoted));
  const options = text.split(/\|(?![^[]*\])/);
  return options.length > 1 ? unionOf(options.map(quoted)) : UNKNOWN;
}
