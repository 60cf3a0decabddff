// Expressions and types, reduced to the forms that all languages share. In both, a string is a plain name.

/** As much of an expression as tells what it is a value of. */
export type Expression =
  | string
  | { is: "member"; of: Expression; name: string }
  /** What stands under a key in a literal: a member, or else an element. */
  | { is: "entry"; of: Expression; name: string }
  /** What a call gives. */
  | { is: "result"; of: Expression }
  /** With a position, one item of a tuple. */
  | { is: "element"; of: Expression; position?: number }
  /** What a function takes at a position of its calls. */
  | { is: "parameter"; of: Expression; position: number }
  | { is: "typed"; type: Type }
  | { is: "literal"; kind?: LiteralKind }
  | { is: "tuple"; items: Expression[] }
  | { is: "either"; options: Expression[] }
  | Nothing
  | Unknown;

export type Type =
  | string
  | { is: "named"; path: string[]; arguments: Type[] }
  /** A map and a channel too: whatever holds elements. */
  | { is: "array"; element: Type }
  | { is: "tuple"; items: Type[] }
  | { is: "function"; parameters: Type[]; result: Type }
  | { is: "union"; options: Type[] }
  | { is: "typeof"; value: Expression }
  /** A query for the records of a model, or what it found. */
  | { is: "query"; model: Type }
  /** The project's type of this name, in sight or not, as a framework finds one that a string names. */
  | { is: "registered"; name: string }
  /** The one that starts at this offset of the same file. */
  | { is: "anonymous"; at: number }
  | Nothing
  | Unknown;

export type LiteralKind = "string" | "char" | "int" | "long" | "float" | "double" | "bool";

/** Null and its like, on which nothing can be called. */
interface Nothing {
  is: "nothing";
}

interface Unknown {
  is: "unknown";
}

export const NOTHING: Nothing = { is: "nothing" };
export const UNKNOWN: Unknown = { is: "unknown" };
export const LITERAL: Expression = { is: "literal" };

export function isUnknown(tree: Expression | Type): tree is Unknown {
  return typeof tree !== "string" && tree.is === "unknown";
}

export function isNothing(tree: Expression | Type): tree is Nothing {
  return typeof tree !== "string" && tree.is === "nothing";
}

export function memberOf(of: Expression, name: string): Expression {
  return isUnknown(of) ? UNKNOWN : { is: "member", of, name };
}

export function resultOf(of: Expression): Expression {
  return isUnknown(of) ? UNKNOWN : { is: "result", of };
}

export function elementOf(of: Expression, position?: number): Expression {
  if (isUnknown(of)) return UNKNOWN;
  if (position === undefined) return { is: "element", of };
  return typeof of !== "string" && of.is === "tuple"
    ? (of.items[position] ?? UNKNOWN)
    : { is: "element", of, position };
}

export function parameterOf(of: Expression, position: number): Expression {
  return isUnknown(of) ? UNKNOWN : { is: "parameter", of, position };
}

export function valueOfType(type: Type): Expression {
  return isUnknown(type) ? UNKNOWN : { is: "typed", type };
}

export function eitherOf(all: Expression[]): Expression {
  const options = all.filter((option) => !isNothing(option));
  if (options.length < 2) return options[0] ?? NOTHING;
  return options.every(isUnknown) ? UNKNOWN : { is: "either", options };
}

export function unionOf(all: Type[]): Type {
  const options = [...new Set(all)].filter((option) => !isNothing(option));
  return options.length < 2 ? (options[0] ?? NOTHING) : { is: "union", options };
}

export function namedType(path: string[], typeArguments: Type[] = []): Type {
  if (path.length > 1 || (path.length > 0 && typeArguments.length > 0))
    return { is: "named", path, arguments: typeArguments };
  return path[0] ?? UNKNOWN;
}

/** The names of `shop.Cart<T>`. None for a type that has no name. */
export function pathOf(type: Type | undefined): string[] {
  if (typeof type === "string") return [type];
  if (type?.is === "registered") return [type.name];
  return type?.is === "named" ? type.path : [];
}

export function argumentsOf(type: Type | undefined): Type[] {
  return typeof type === "object" && type.is === "named" ? type.arguments : [];
}

/** `Cart` for `shop.Cart<T>`. */
export function nameOf(type: Type | undefined): string | undefined {
  return pathOf(type).at(-1);
}

export function expressionOfPath([head, ...members]: string[]): Expression {
  return members.reduce(memberOf, head ?? UNKNOWN);
}

/** The names of `shop.cart.total`. None for an expression that is more than names. */
export function namesIn(expression: Expression): string[] {
  if (typeof expression === "string") return [expression];
  if (expression.is !== "member") return [];
  const outer = namesIn(expression.of);
  return outer.length > 0 ? [...outer, expression.name] : [];
}

/** The name that says most about an expression: `cart` for `this.cart`, `cart()` and `cart[0]`. */
export function lastNameIn(expression: Expression): string | undefined {
  if (typeof expression === "string") return expression;
  if ("name" in expression) return expression.name;
  if ("of" in expression) return lastNameIn(expression.of);
  return expression.is === "typed" ? nameOf(expression.type) : undefined;
}
