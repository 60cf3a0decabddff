import { collection, either, element, type Forms, ifOperator, member, methodCall, same } from "../../syntax/forms.ts";

export const RUBY_FORMS: Forms = {
  expressions: {
    // Without arguments, naming a method is all that calls it.
    call(node, read, before) {
      const isPlain = read.child(node, "receiver") && !read.child(node, "arguments");
      return (isPlain ? member("receiver", "method") : methodCall("receiver", "method"))(node, read, before);
    },
    element_reference: element("object"),
    parenthesized_statements: same(-1),
    assignment: same("right"),
    operator_assignment: same("right"),
    conditional: either("consequence", "alternative"),
    binary: ifOperator(["||", "or"], either("left", "right")),
    array: collection,
    hash: collection,
  },
};
