// Django's and SQLAlchemy's models: the calls whose first argument tells what they give, and the far sides of relations.

import type { CodeFacts } from "../../syntax/facts.ts";
import type { Form } from "../../syntax/forms.ts";
import {
  type Expression,
  eitherOf,
  lastNameIn,
  memberOf,
  namedType,
  nameOf,
  namesIn,
  resultOf,
  type Type,
  valueOfType,
} from "../../syntax/trees.ts";

type Gives = (model: Type) => Expression;

const one: Gives = valueOfType;
const many: Gives = (model) => valueOfType({ is: "query", model });

const RELATIONS = new Map<string, Gives>([
  ["ForeignKey", one],
  ["OneToOneField", one],
  ["ManyToManyField", many],
  ["GenericRelation", many],
  // Only the foreign keys tell which.
  ["relationship", (model) => eitherOf([one(model), many(model)])],
]);

/** Each is given a model or a query, and does what this method of a query does. */
const SHORTCUTS = new Map([
  ["get_object_or_404", "get"],
  ["aget_object_or_404", "get"],
  ["get_list_or_404", "all"],
  ["session.query", "all"],
  ["db.query", "all"],
  ["session.get", "get"],
  ["db.get", "get"],
  ["db.get_or_404", "get"],
]);

export const modelCall: Form<Expression> = (node, read) => {
  const callee = read.expression(read.child(node, "function"));
  const name = lastNameIn(callee) ?? "";
  const gives = RELATIONS.get(name);
  const method = SHORTCUTS.get(name) ?? SHORTCUTS.get(namesIn(callee).slice(-2).join("."));
  if (!gives && !method) return resultOf(callee);
  const given = read.children(read.child(node, "arguments"));
  const first = given.find((argument) => /^to ?=/.test(read.text(argument)))?.lastNamedChild ?? given[0];
  if (method) return resultOf(memberOf(read.expression(first), method));
  const model = modelNamed(read.text(first));
  return gives && model ? gives(model) : resultOf(callee);
};

function modelNamed(written: string): Type | undefined {
  if (/^["']self["']$/.test(written)) return "Self";
  const [, quote, path = "", name] = /^(["']?)((?:\w+\.)*([A-Z]\w*))\1$/.exec(written) ?? [];
  if (!name || name === "AUTH_USER_MODEL") return undefined;
  return quote ? { is: "registered", name } : namedType(path.split("."));
}

/** Django gives the model that a relation leads to a member for the way back. */
export function addReverseRelations(facts: CodeFacts, text: string): void {
  facts.minorSymbols = facts.minorSymbols.flatMap((field) => {
    const { parent: own, start, end, signature, values: [{ expression } = { expression: "" }] = [] } = field;
    const relation = /\b(?:ForeignKey|OneToOneField|ManyToManyField)(?=\()/.exec(signature)?.[0];
    if (!relation || !own || typeof expression === "string" || expression.is !== "typed") return field;
    const { type } = expression;
    const target = typeof type === "object" && type.is === "query" ? type.model : type;
    const parent = target === "Self" ? own : nameOf(target);
    const isOne = relation === "OneToOneField";
    const stated = /\brelated_name ?= ?["']([^"'\n]*)/.exec(text.slice(start, end));
    const name = stated?.[1] ?? own.toLowerCase() + (isOne ? "" : "_set");
    if (!parent || !/^\w+$/.test(name)) return field;
    const values = [{ expression: (isOne ? one : many)(own), at: start }];
    return [field, { ...field, name, parent, values, declared: undefined, returnType: null, doc: null }];
  });
}
