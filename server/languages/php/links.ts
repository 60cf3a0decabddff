import { plural, snakeCase } from "../../text/inflection.ts";
import { lowerCase } from "../framework.ts";
import { asRouteName, callOf, inherits, type LinkRules, modelNamedLike, type Place, requests } from "../link-rules.ts";

const asView = (name: string): string[] => [`views/${name.replace(/^.*::/, "").replaceAll(".", "/")}`];
const model = { kind: "table", key: "receiver", read: "means" } as const;
const MEMBER = "(?:->|::)";

/** `auth.failed` is the key `failed` of the file `auth.php`. */
const translationKeys = (key: string): string[] => [key.replace(/^([\w/-]+)\./, "$1:"), key];

function tablesOf(name: string, place: Place): string[] {
  return [/\$table\s*=\s*["'](\w+)/.exec(place.source())?.[1] ?? plural(snakeCase(name)), ...modelNamedLike(name)];
}

export const phpLinks: LinkRules = {
  languages: ["php", "blade"],
  defines: [
    { kind: "job", words: ["handle"], symbols: ({ name }) => name === "handle", key: "owner", read: "means" },
    {
      kind: "event",
      files: /Listener|Subscriber/,
      symbols: ({ name }) => /^(?:handle|__invoke$|on[A-Z])/.test(name),
      key: "parameter",
      read: "means",
    },
    { kind: "event", ...callOf(["listen"], "Event::"), read: "means", handler: [1] },
    { kind: "table", ...callOf(["create"], "Schema::"), main: /./ },
    {
      kind: "table",
      symbols: (symbol, { path }) =>
        symbol.kind === "class" &&
        symbol.bases !== undefined &&
        !/^abstract/.test(symbol.signature) &&
        (inherits(symbol, /"(?:Model|Authenticatable|Pivot)"/) || /\/Models\//.test(path)),
      read: "means",
      spell: tablesOf,
    },
  ],
  names: [
    ...requests(
      (method) => [lowerCase(method), `${lowerCase(method)}Json`],
      (words) => ({ ...callOf(words, String.raw`(?:\$this|\))\s*->`, "\\("), files: /(?:^|\/)tests?\// }),
    ),
    {
      kind: "route",
      ...callOf(["json", "call"], String.raw`\$this->`, "\\("),
      files: /(?:^|\/)tests?\//,
      key: [1],
      statesMethod: true,
    },
    { kind: "route", ...callOf(["route", "to_route"], "", "\\("), spell: asRouteName, access: "read", isValue: true },
    { kind: "route", ...callOf(["url"], "", "\\("), access: "read", isValue: true },
    { kind: "route", ...callOf(["redirect"], "", "\\("), method: "GET", access: "read" },
    { kind: "template", ...callOf(["view", "markdown"], "", "\\("), spell: asView },
    {
      kind: "template",
      languages: ["blade"],
      pattern:
        /@(?:include(?:If)?|extends|component|each|include(?:When|Unless)\([^\n]{0,200}?,)\s*\(?\s*["'](?<key>[\w.:/-]+)["']/,
      spell: asView,
    },
    {
      kind: "template",
      languages: ["blade"],
      pattern: /<x-(?<key>[\w.-]+)/,
      spell: (name) => [name, `${name}.index`].flatMap((each) => asView(`components.${each}`)),
    },
    ...(["job", "event"] as const).flatMap((kind) => [
      {
        kind,
        ...callOf(["dispatch", "dispatchSync", "dispatchIf", "dispatchAfterResponse"], "::"),
        key: "receiver",
        read: "means",
      } as const,
      {
        kind,
        ...callOf(["dispatch", "dispatch_sync", "event", "broadcast"], "", String.raw`\(\s*(?:new\b|\$)`),
        read: "means",
      } as const,
    ]),
    {
      ...model,
      ...callOf(
        [
          "create",
          "forceCreate",
          "save",
          "update",
          "delete",
          "destroy",
          "forceDelete",
          "insert",
          "upsert",
          "updateOrCreate",
          "firstOrCreate",
          "increment",
          "decrement",
          "restore",
        ],
        MEMBER,
        "\\(",
      ),
      access: "write",
    },
    {
      ...model,
      ...callOf(["query", "where", "whereIn", "find", "findOrFail", "all", "first", "with", "count"], "::", "\\("),
      access: "read",
    },
    {
      kind: "table",
      ...callOf(["table"], "DB::", String.raw`\([^;]{0,500}->(?:insert|update|delete|upsert|truncate)`),
      access: "write",
    },
    {
      kind: "table",
      ...callOf(["table"], "DB::", String.raw`\((?![^;]{0,500}->(?:insert|update|delete|upsert|truncate))`),
      access: "read",
    },
    { kind: "table", ...callOf(["table"], "Schema::"), access: "write" },
    {
      ...model,
      ...callOf(["create", "save", "update", "delete", "forceDelete"], "->", "\\("),
      read: "written",
      spell: modelNamedLike,
      access: "write",
      isGuess: true,
    },
    {
      kind: "translation",
      ...callOf(["__", "trans", "trans_choice"], "", "\\("),
      spell: translationKeys,
      access: "read",
    },
    {
      kind: "translation",
      languages: ["blade"],
      pattern: /@(?:lang|choice)\(\s*["'](?<key>[^"'\n]+)["']/,
      spell: translationKeys,
      access: "read",
    },
    { kind: "variable", ...callOf(["env", "getenv"], "", "\\("), access: "read" },
  ],
  unread: {
    event:
      "A listener is joined by the type of its parameter. `$listen`, and Eloquent's own events and observers, are not read.",
  },
};
