// Standard libraries are not indexed, but their containers hold the project's objects. A language lists its words by what they do.

import type { LiteralKind } from "../syntax/trees.ts";

export type LibraryRole =
  /** A type that says nothing about a value. */
  | "opaque"
  /** A type whose first argument is reached without a visible step: by `await`, `?`, `->` or nothing at all. */
  | "wrapper"
  /** A type that only qualifies its first argument. */
  | "qualifier"
  /** A type that stands for any of its arguments, for what its argument returns, or for the current type. */
  | "union"
  | "result"
  | "own"
  /** A type from which no method leads to anything but text, numbers and lists of those. */
  | "text"
  /** A type that holds elements of its last argument, and the same as an interface, which the project may implement. */
  | "container"
  | "collection"
  /** A type that gives elements of its first argument; one whose every member is an element; a tuple. */
  | "generator"
  | "record"
  | "tuple"
  /** A function whose last argument is its result, and one that has no result. */
  | "callable"
  | "consumer"
  /** A base that adds no members worth the name, and one that makes a class an interface. */
  | "emptyBase"
  | "protocol"
  /** A base of all boxed numbers, and one of text. */
  | "boxBase"
  | "textBase"
  /** A name that needs no import, and holds nothing of the project's. */
  | "global"
  /** A method that gives text, takes an element, calls back with one, gives one, or gives a container of the same ones. */
  | "givesText"
  | "takesElement"
  | "visitsElements"
  | "givesElement"
  | "keepsElements"
  /** A type that is a query for records of its first argument. */
  | "query"
  /** Of a model's class or of a query: a field that holds a query, a method that gives one, and a method that gives a record. */
  | "holdsQuery"
  | "givesQuery"
  | "givesRecord";

export type Primitive = LiteralKind | "byte" | "short";

interface LibraryTraits {
  /** For the choice among overloads: the types of literals. Those in lower case are no objects. */
  primitives?: Record<string, Primitive>;
  /** What the library returns is none of the project's types, unless it is cast to one. */
  isClosed?: boolean;
}

export class Library {
  private readonly words: Map<string, Set<string>>;

  /** Each list has spaces between its words. */
  constructor(
    lists: Partial<Record<LibraryRole, string>>,
    readonly traits: LibraryTraits = {},
  ) {
    this.words = new Map(Object.entries(lists).map(([role, list]) => [role, new Set(list.split(/\s+/))]));
  }

  has(role: LibraryRole, word: string): boolean {
    return this.words.get(role)?.has(word) ?? false;
  }
}
