// A language's `forms` say how to read each kind of node as an expression or a type. These are the usual ways.

import type { Node } from "web-tree-sitter";
import {
  argumentsOf,
  type Expression,
  eitherOf,
  elementOf,
  expressionOfPath,
  LITERAL,
  memberOf,
  namedType,
  pathOf,
  resultOf,
  type Type,
  UNKNOWN,
  unionOf,
} from "./trees.ts";

/** By the type of the node. Names, paths of names, strings and numbers need no entry, and any other node is unknown. */
export interface Forms {
  expressions: Record<string, Form<Expression>>;
  types?: Record<string, Form<Type>>;
}

/** Where several nodes make up one part, they are read in order, and `before` is what the earlier ones came to. */
export type Form<Tree> = (node: Node, read: NodeReader, before: Tree) => Tree;

export interface NodeReader {
  expression(node: Node | null | undefined): Expression;
  type(node: Node | null | undefined): Type;
  text(node: Node | null | undefined): string;
  /** The first word in a node, such as `total` in `.total<T>`. */
  name(node: Node | null | undefined): string;
  /** The named ones, without comments. */
  children(node: Node | null | undefined): Node[];
  child(node: Node, which: Child): Node | null;
}

/** The name of a field, or a position among the named children, from the end if it is negative. */
export type Child = string | number;

export function member(of: Child, name: Child): Form<Expression> {
  return (node, read) => {
    const holder = read.expression(read.child(node, of));
    const word = read.name(read.child(node, name));
    return /^\d+$/.test(word) ? elementOf(holder, Number(word)) : memberOf(holder, word);
  };
}

export function call(callee: Child): Form<Expression> {
  return (node, read) => resultOf(read.expression(read.child(node, callee)));
}

/** Where a block after a call's parentheses is one more argument of that call. */
export function callWithBlock(callee: Child): Form<Expression> {
  return (node, read) => {
    const called = read.child(node, callee);
    const isBlock = called?.type === node.type && read.text(read.child(node, -1)).startsWith("{");
    return isBlock ? read.expression(called) : resultOf(read.expression(called));
  };
}

/** A call whose node holds the receiver, if there is one, and the name side by side. */
export function methodCall(receiver: Child, name: Child): Form<Expression> {
  return (node, read) => {
    const holder = read.child(node, receiver);
    const word = read.name(read.child(node, name));
    return resultOf(holder ? memberOf(read.expression(holder), word) : word);
  };
}

export function element(of: Child): Form<Expression> {
  return (node, read) => elementOf(read.expression(read.child(node, of)));
}

/** Parentheses, `await`, a pointer, a slice: the members are those of what is inside. */
export function same(inner: Child): Form<Expression> {
  return (node, read) => read.expression(read.child(node, inner));
}

export function either(...options: Child[]): Form<Expression> {
  return (node, read) => eitherOf(options.map((option) => read.expression(read.child(node, option))));
}

/** For a node that serves many operators. Its operator is its first child with no name. */
export function ifOperator(operators: string[], form: Form<Expression>): Form<Expression> {
  return (node, read, before) => {
    const operator = node.children.find((child) => child && !child.isNamed);
    return operators.includes(read.text(operator)) ? form(node, read, before) : UNKNOWN;
  };
}

/** Values with commas between them. One alone is itself. */
export const values: Form<Expression> = (node, read) => {
  const items = read.children(node).map((item) => read.expression(item));
  return items.length > 1 ? { is: "tuple", items } : (items[0] ?? LITERAL);
};

/** Brackets around items or entries, each of which is expected to be an element of what is expected of the whole. */
export const collection: Form<Expression> = () => LITERAL;

/** A type where a value stands, as in `List<T>.empty()`. */
export const typeName: Form<Expression> = (node, read) => expressionOfPath(pathOf(read.type(node)));

export function sameType(inner: Child): Form<Type> {
  return (node, read) => read.type(read.child(node, inner));
}

export function array(element: Child): Form<Type> {
  return (node, read) => ({ is: "array", element: read.type(read.child(node, element)) });
}

/** A suffix, such as the dots in `Cart...`. */
export const arrayOfBefore: Form<Type> = (_node, _read, element) => ({ is: "array", element });

export function generic(name: Child, list: Child): Form<Type> {
  return (node, read) => namedType(pathOf(read.type(read.child(node, name))), typesIn(read.child(node, list), read));
}

/** A list of type arguments that follows its type. */
export const argumentsOfBefore: Form<Type> = (node, read, before) => namedType(pathOf(before), typesIn(node, read));

export function qualified(scope: Child, name: Child): Form<Type> {
  return (node, read) => {
    const last = read.type(read.child(node, name));
    return namedType([...pathOf(read.type(read.child(node, scope))), ...pathOf(last)], argumentsOf(last));
  };
}

/** Names side by side, each perhaps with a list of type arguments after it. */
export function segments(list: string): Form<Type> {
  return (node, read) => {
    const children = read.children(node);
    const last = children.at(-1);
    const path = children.flatMap((child) => (child.type === list ? [] : read.text(child)));
    return namedType(path, last?.type === list ? typesIn(last, read) : []);
  };
}

/** An intersection too: either way a member may be that of any part. */
export const union: Form<Type> = (node, read) => unionOf(typesIn(node, read));

export const tuple: Form<Type> = (node, read) => tupleOf(typesIn(node, read));

export function signature(parameters: Child, result: Child): Form<Type> {
  return (node, read) => ({
    is: "function",
    parameters: typesIn(read.child(node, parameters), read),
    result: read.type(read.child(node, result)),
  });
}

export function tupleOf(items: Type[]): Type {
  return items.length > 1 ? { is: "tuple", items } : (items[0] ?? UNKNOWN);
}

export function typesIn(list: Node | null, read: NodeReader): Type[] {
  return read.children(list).map((item) => read.type(item));
}
