import type { KeyKind } from "../protocol/links.ts";
import type { SymbolFact } from "../syntax/facts.ts";
import { singular, snakeCase } from "../text/inflection.ts";
import { type ArgumentName, HTTP_METHODS } from "./framework.ts";

/** What defines keys and what names them, in one framework or library. `graph/links/` joins the two. */
export interface LinkRules {
  /** Of the files that are read, unless a rule has its own. Without any, every file is. */
  languages?: string[];
  defines?: DefiningRule[];
  names?: NamingRule[];
  /** What these rules do not read. An answer says so where that may be why it found nothing. */
  unread?: Partial<Record<KeyKind, string>>;
}

/**
 * A rule finds places in one of four ways: by `symbols`, by `entries`, by a `pattern`, or else as the calls of its `words`.
 * With none of these, the place is the whole file, and its key the file's path.
 */
export interface Rule {
  kind: KeyKind;
  languages?: string[];
  files?: RegExp;
  imports?: RegExp;
  /** A file is read only if it has one of these words, which the index knows without opening it. */
  words?: string[];
  symbols?(symbol: SymbolFact, place: Place): boolean;
  entries?(text: string): Entry[];
  /**
   * Its group `call` is the name of a call, `code` is where an expression starts, and `key` is a key as it is written.
   * A group `method` gives a request's method. Comments are passed over.
   */
  pattern?: RegExp;
  /** The pattern counts only inside a string of the code. */
  inStrings?: true;
  /**
   * The code that holds the key. Of a call: an argument, by default its first; its `receiver`; or its own `name`.
   * Of a symbol: by default its `name`; its `owner`; or its first `parameter`.
   */
  key?: ArgumentName[] | "receiver" | "name" | "owner" | "parameter";
  /** By default that code is read as the text that it comes to. It may be taken as `written`, or for the symbol or type that it `means`. */
  read?: "written" | "means";
  /** The argument that starts the key, in the call that made the receiver, as a client's base address does. */
  prefix?: ArgumentName;
  /** All the ways to write a key that is defined, its name first; or the keys that may be named, the likeliest first. None means no key. */
  spell?(key: string, place: Place): string[];
  /** What it finds is never certain. */
  isGuess?: true;
}

export interface DefiningRule extends Rule {
  /** What the key leads to: an argument, or the definition below the call. By default the place itself. */
  handler?: ArgumentName[] | "decorated";
  /** Where several files define a key, those to show first. */
  main?: RegExp;
}

export interface NamingRule extends Rule {
  /** By default a call. To `read` a route is to write its address down, as a link does. */
  access?: "read" | "write";
  /** Of a request, unless it `statesMethod` and does. `POST|PATCH` is either, and without one it is any. */
  method?: string;
  statesMethod?: true;
  /** The call gives an address, as `reverse("home")` does, so it may be what another rule's key comes to. */
  isValue?: true;
  /** With a function among its arguments, the call serves the address instead of requesting it. */
  takesNoFunction?: true;
  /** It opens a page, which may be one that the browser makes by itself. So does every link. */
  navigates?: true;
  /** It is a browser's, so an address with an unknown start is the project's own. */
  inBrowser?: true;
}

export interface Entry {
  key: string;
  start: number;
}

/** Where a rule found something. */
export interface Place {
  path: string;
  /** Of the whole file. */
  text: string;
  start: number;
  /** The symbol that was found, or else the one that holds the place. */
  symbol: SymbolFact | undefined;
  /** That symbol's text, with its decorators. */
  source(): string;
  /** The type that it belongs to. */
  owner(): SymbolFact | undefined;
}

/** In a key, a part that is only known when the program runs. */
export const HOLE = "\0";

/** Starts a key that is a route's name, and not an address. */
export const ROUTE_NAME = "@";

/** What a template or a string fills in: `{{ id }}`, `{% url %}`, `<%= id %>`, `${id}`, `#{id}` or `{id}`. */
export const FILLED_IN = /\{\{[^{}\n]*\}\}|<[%?][^<\n]*?[%?]>|[$#]?\{[^{}\n]*\}/g;

export const asRouteName = (name: string): string[] => [ROUTE_NAME + name];

/** Fits a call of one of the words, with whatever `before` and `after` ask of the text around its name. */
export function callOf(words: string[], before = "", after = ""): Pick<Rule, "words" | "pattern"> {
  const names = words.map((word) => word.replace(/[$?]/g, "\\$&")).join("|");
  const lookBehind = before && `(?<=${before}(?:${names}))`;
  return {
    words,
    pattern: new RegExp(`(?<![\\w$])(?<call>${names})(?![\\w$])${lookBehind}${after && `(?=${after})`}`),
  };
}

/** A rule for each HTTP method, given the names of the calls that send it. */
export function requests(
  spell: (method: string) => string[],
  rule: (words: string[]) => Partial<NamingRule>,
): NamingRule[] {
  return HTTP_METHODS.map((method) => ({ kind: "route", method, ...rule(spell(method)) }));
}

/** Whether a type's first line names a base that fits. */
export function inherits(type: SymbolFact | undefined, base: RegExp): boolean {
  return type?.bases !== undefined && base.test(JSON.stringify(type.bases));
}

/** The key by which a model is guessed at: `order.save()` may save an `Order`, and so may `orders.first.save`. */
export function modelNamedLike(code: string): string[] {
  const names = code.match(/[A-Za-z_]\w*/g) ?? [];
  return names
    .slice(-2)
    .reverse()
    .map((name) => identified("model", singular(snakeCase(name))));
}

/** `a/b/c`, `b/c` and `c`. */
export function endingsOf(path: string): string[] {
  return path.split("/").map((_, first, parts) => parts.slice(first).join("/"));
}

/** A key that is shown as `name`, and differs from others of that name. */
export function identified(name: string, ...details: string[]): string {
  return [name, ...details].join("\n");
}

/** A message is mostly sent by whoever makes it, also where that goes through an outbox or inside another message. */
export const MESSAGE_MADE: NamingRule = {
  kind: "event",
  pattern: /\bnew (?<call>\w+(?:Command|Query|Event|Notification|Message))\b/,
  key: "name",
  read: "means",
  isGuess: true,
};
