// English nouns as Rails and Laravel inflect them. Only the last word of `line_items` changes.

const IRREGULAR = [
  ["person", "people"],
  ["man", "men"],
  ["woman", "women"],
  ["child", "children"],
  ["medium", "media"],
  ["datum", "data"],
  ["index", "indices"],
  ["matrix", "matrices"],
  ["analysis", "analyses"],
  ["quiz", "quizzes"],
  ["movie", "movies"],
  ["cache", "caches"],
  ["shelf", "shelves"],
  ["life", "lives"],
] as const;

const UNCOUNTABLE = /(?:^|[_-])(?:equipment|information|money|species|series|fish|sheep|news)$/;

export function singular(name: string): string {
  return (
    irregular(name, 0) ??
    name.replace(/ies$/, "y").replace(/(?<=ss|x|ch|sh|status|alias|bus)es$|(?<!s|statu|alia)s$/, "")
  );
}

export function plural(name: string): string {
  const isPlural = singular(name) !== name;
  return (
    irregular(name, 1) ?? (isPlural ? name : `${name.replace(/(?<![aeiou])y$/, "ie").replace(/(?<=s|x|ch|sh)$/, "e")}s`)
  );
}

function irregular(name: string, form: 0 | 1): string | undefined {
  if (UNCOUNTABLE.test(name)) return name;
  const start = Math.max(name.lastIndexOf("_"), name.lastIndexOf("-")) + 1;
  const forms = IRREGULAR.find((each) => each.some((word) => word === name.slice(start)));
  return forms && name.slice(0, start) + forms[form];
}

/** `order_item` for `OrderItem`. */
export function snakeCase(name: string): string {
  return name.replace(/(?<=[a-z\d])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])/g, "_").toLowerCase();
}
