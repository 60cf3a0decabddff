import type { Expression } from "../../syntax/facts.ts";

/** A written type, reduced to the forms that all languages share. A list of them is a union. */
export interface WrittenType {
  /** With dots between its parts; or `ARRAY`, `TUPLE` or `FUNCTION`. A function's arguments are its parameters, then its result. */
  name: string;
  typeArguments: WrittenType[][];
  /** The name is that of a value, as in `typeof config`. */
  isValue?: boolean;
}

export const ARRAY = "[]";
export const TUPLE = "tuple";
export const FUNCTION = "=>";

const MAX_DEPTH = 6;
const OPENERS = "([{<";
const CLOSERS = ")]}>";
const MODIFIERS =
  /^(?:[*&^?!"'\s]|(?<=&)'\w+\s|\.\.\.|@\w+\s|(?:const|mut|readonly|dyn|impl|struct|class|enum|union|ref|out|in|inout|params|final|volatile|static|some|any|typename|extends|this)\s)+/;
const TRAILERS = /(?:[*&?!"'\s]|\sconst)+$/;
const NOTHING = /^(?:null|undefined|None|nil|void|never|false)$/;
const NAME =
  /^(?:::|\\)?([\p{L}_$][\p{L}\p{N}\p{M}_$]*(?:(?:\.|::|\\)[\p{L}_$][\p{L}\p{N}\p{M}_$]*)*)\s*(?:[<[(](.*)[>\])])?$/u;

/** Nothing for a type that tells nothing, or that has no such form. */
export function parseType(written: string, depth = 0): WrittenType[] {
  const text = written
    .replace(/&'\w+ /g, "&")
    .replace(/<[^<>]*>(?=::\w)/g, "")
    .trim();
  if (depth > MAX_DEPTH) return [];
  const inner = (part: string): WrittenType[] => parseType(part, depth + 1);
  const signature = signatureOf(text);
  if (signature) return [{ name: FUNCTION, typeArguments: signature.map(inner) }];
  const options = splitOutside(text, /^(?:\||\s[&+]\s)/);
  if (options.length > 1) return options.flatMap(inner);

  const bare = text.replace(MODIFIERS, "").replace(TRAILERS, "");
  if (bare !== text) return inner(bare);
  if (NOTHING.test(bare)) return [];
  if (bare.startsWith("typeof "))
    return inner(bare.slice("typeof ".length)).map((type) => ({ ...type, isValue: true }));
  const element = elementOf(bare);
  if (element !== undefined) return [{ name: ARRAY, typeArguments: [inner(element)] }];
  if (/^[([]/.test(bare) && groupEnd(bare, 0) === bare.length) {
    const items = splitOutside(bare.slice(1, -1), /^,/).map((item) => inner(withoutLabel(item)));
    if (items.length > 1) return [{ name: TUPLE, typeArguments: items }];
    return bare.startsWith("[") ? [{ name: ARRAY, typeArguments: items }] : items.flat();
  }
  const [, name, list] = NAME.exec(bare) ?? [];
  if (!name) return [];
  const typeArguments = list ? splitOutside(list, /^,/).filter((item) => !/^\s*'\w+$/.test(item)) : [];
  return [{ name: name.replace(/::|\\/g, "."), typeArguments: typeArguments.map(inner) }];
}

/** The type to resolve: as it is written, unless it holds an anonymous type, which only `value` can name. */
export function declaredTypeOf(written: string | null, value: Expression | null | undefined): string | null {
  return written?.includes("{") && value ? value.slice(1, -1) : written;
}

/** `A` and `T` for `(a: A) => T`, `(a: A): T`, `(A) -> T` and `func(A) T`. */
function signatureOf(text: string): string[] | undefined {
  const listEnd = /^(?:func)?\(/.test(text) ? groupEnd(text, text.indexOf("(")) : 0;
  const hasNoArrow = text.startsWith("func(") || (listEnd > 0 && text[listEnd] === ":");
  const [head = "", ...rest] = hasNoArrow
    ? [text.slice(0, listEnd), text.slice(listEnd).replace(/^:/, "")]
    : splitOutside(text, /^[=-]>/);
  if (rest.length === 0) return undefined;
  const list = /\((.+)\)/.exec(head)?.[1];
  return [...(list ? splitOutside(list, /^,/).map(withoutLabel) : []), rest.join("=>")];
}

/** `T` for `T[]`, `T...`, `[]T`, `[4]T`, `map[K]T` and `chan T`. */
function elementOf(text: string): string | undefined {
  const suffixed = /^(.+)(?:\[[,\d]*\]|\.\.\.)$/.exec(text) ?? /^(?:<-)?chan(?:<-)? (.+)/.exec(text);
  if (suffixed) return suffixed[1];
  const opening = /^(?:map)?\[/.exec(text)?.[0];
  return (opening && text.slice(groupEnd(text, opening.length - 1))) || undefined;
}

/** The type in `count: int`, `count int` and `Cart; 4`. */
function withoutLabel(item: string): string {
  return item.replace(/^\s*(?!(?:chan|typeof) )(?:\.\.\.)?\w+(?:\??: ?(?!:)| (?![|&]))/, "").replace(/;.*/, "");
}

function splitOutside(text: string, separator: RegExp): string[] {
  const parts: string[] = [];
  let start = 0;
  for (let at = 0; at < text.length; ) {
    const found = separator.exec(text.slice(at, at + 3))?.[0];
    if (found) {
      parts.push(text.slice(start, at));
      start = at + found.length;
    }
    at = found ? start : groupEnd(text, at);
  }
  return [...parts, text.slice(start)];
}

/** The offset after the brackets that open here, or else after this character. */
function groupEnd(text: string, start: number): number {
  let depth = 0;
  for (let at = start; at < text.length; at++) {
    const isArrow = /^(?:[=-]>|.<-)/.test(`${text[at - 1] ?? " "}${text.slice(at, at + 2)}`);
    if (OPENERS.includes(text.charAt(at)) && !isArrow) depth++;
    else if (CLOSERS.includes(text.charAt(at)) && !isArrow) depth--;
    if (depth <= 0) return at + 1;
  }
  return text.length;
}
