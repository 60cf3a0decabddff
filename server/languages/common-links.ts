// The links that are written alike in every language, or in none: markup, SQL, locales and the environment.

import { posix } from "node:path";
import { ENGLISH, MESSAGES_FILE, messagesIn } from "../text/messages.ts";
import { endingsOf, FILLED_IN, identified, inherits, type LinkRules, type Place } from "./link-rules.ts";

const MARKUP = ["jinja", "erb", "blade", "razor", "gotemplate", "vue", "svelte", "astro", "tsx", "javascript"];
const TEMPLATE_FILE =
  /\.(?:erb|haml|slim|jbuilder|cshtml|blade\.php|twig|j2|jinja2?|hbs|ejs|njk|pug|tmpl|gohtml|liquid)$|(?:^|\/)(?:templates?|views)\/.*\.(?:html|txt|xml|builder|tpl)$/;

/** Its path below the folder of templates; then each ending of its path, with its extensions and without. */
function templateKeys(path: string): string[] {
  const endings = endingsOf(path);
  const bare = endings.map((ending) => ending.replace(/\.[^/]*$/, ""));
  return [identified(path.replace(/^(?:.*?\/)?(?:templates?|views)\//i, ""), path), ...endings, ...bare];
}

/** It starts with a slash, or with something filled in and then a slash. What is filled in may hold quotes. */
const ADDRESS = String.raw`["'](?<key>(?:${FILLED_IN.source})?/(?:${FILLED_IN.source}|[^"'{<\n])*)["']`;

export const markupLinks: LinkRules = {
  languages: MARKUP,
  defines: [{ kind: "template", languages: undefined, files: TEMPLATE_FILE, spell: templateKeys }],
  names: [
    {
      kind: "route",
      words: ["href", "to"],
      pattern: new RegExp(String.raw`\s(?:href|to)=${ADDRESS}`),
      method: "GET",
      access: "read",
      inBrowser: true,
    },
    {
      kind: "route",
      words: ["hx"],
      pattern: new RegExp(String.raw`\shx-(?<method>get|post|put|patch|delete)=${ADDRESS}`),
      inBrowser: true,
    },
    {
      kind: "route",
      words: ["form"],
      pattern: new RegExp(String.raw`<form(?=(?:[^<>]*\smethod=["']?(?<method>[a-zA-Z]+))?)[^<>]*\saction=${ADDRESS}`),
      method: "GET",
      inBrowser: true,
    },
    // A page's own scripts are not parsed.
    {
      kind: "route",
      languages: ["jinja", "erb", "blade", "razor", "gotemplate"],
      words: ["fetch"],
      pattern: /\bfetch\(\s*["'`](?<key>\/[^"'`\n]*)["'`](?:[^;]{0,200}?\bmethod: *["'](?<method>\w+))?/,
      method: "GET",
      inBrowser: true,
    },
  ],
};

const NAME = String.raw`\s+(?:\\?["'${"`"}[]?\w+\\?["'${"`"}\]]?\.)?\\?["'${"`"}[]?(?<key>[a-z_]\w*)`;
const CODE = [
  "go",
  "python",
  "ruby",
  "php",
  "java",
  "kotlin",
  "csharp",
  "rust",
  "javascript",
  "typescript",
  "tsx",
  "elixir",
  "scala",
  "swift",
  "dart",
  "c",
  "cpp",
];
const table = { kind: "table", spell: (name: string) => [name.toLowerCase()] } as const;
const bothCases = (...words: string[]): string[] => words.flatMap((word) => [word, word.toLowerCase()]);
/** `FROM` and `UPDATE` are English too, so each counts only in a whole statement. */
const STATEMENTS = [
  {
    ...table,
    access: "write",
    words: bothCases("INTO", "UPDATE", "DELETE", "TABLE", "TRUNCATE"),
    pattern: new RegExp(
      String.raw`\b(?:(?:insert(?: or \w+| ignore)?|replace|merge)\s+into|update(?: or \w+)?(?=\s+\S+(?:\s+(?:as\s+)?\w+)?\s+set\b)|delete\s+from|(?:alter|drop|truncate)\s+table(?:\s+if\s+exists|\s+only)?)${NAME}`,
      "i",
    ),
  },
  {
    ...table,
    access: "read",
    words: ["FROM", "JOIN", "REFERENCES", "select"],
    pattern: new RegExp(
      String.raw`\b(?:FROM(?<!DELETE\s+FROM)|JOIN|REFERENCES|ON(?<=(?:INDEX|POLICY|TRIGGER)[^;]{0,200})|(?:from|join)(?<=\bselect\s[^;"]{0,500}))${NAME.replace("a-z_", "a-zA-Z_")}`,
    ),
  },
] as const;

export const sqlLinks: LinkRules = {
  defines: [
    {
      ...table,
      languages: ["sql", "ruby"],
      files: /\.sql$|schema\.rb$/,
      symbols: ({ kind }) => kind === "table",
      main: /schema|structure/,
    },
    {
      ...table,
      languages: CODE,
      words: bothCases("CREATE"),
      pattern: new RegExp(String.raw`\bcreate\s+(?:virtual\s+)?(?:table|view)(?:\s+if\s+not\s+exists)?${NAME}`, "i"),
      inStrings: true,
    },
    {
      kind: "table",
      languages: ["prisma"],
      symbols: ({ signature }) => /^(?:model|view) /.test(signature),
      spell: (name, place) =>
        [/@@map\((?:name: *)?"(\w+)"/.exec(place.source())?.[1] ?? name, name].map((each) => each.toLowerCase()),
      main: /./,
    },
  ],
  names: STATEMENTS.flatMap((rule) => [
    { ...rule, words: [...rule.words], languages: CODE, inStrings: true },
    { ...rule, words: undefined, languages: ["sql"] },
  ]),
};

/** `Unimplemented…Server` in Go, `…Servicer` in Python, `…ImplBase` in Java and `….…Base` in C#. */
function serviceOf(place: Place): string | undefined {
  const owner = place.owner();
  const base = /"Unimplemented(\w+)Server"|"(\w+)(?:Servicer|ImplBase|CoroutineImplBase)"|"(\w+)","\3Base"/;
  return inherits(owner, base) ? base.exec(JSON.stringify(owner?.bases))?.slice(1).join("") : undefined;
}

const procedure = (service: string | null | undefined, name: string): string[] =>
  service ? [`${service}.${name.charAt(0).toUpperCase()}${name.slice(1)}`] : [];

export const grpcLinks: LinkRules = {
  defines: [
    {
      kind: "rpc",
      languages: ["go", "python", "java", "kotlin", "csharp"],
      symbols: ({ kind }) => kind === "method",
      spell: (name, place) => procedure(serviceOf(place), name),
    },
  ],
  names: [
    {
      kind: "rpc",
      languages: ["proto"],
      symbols: ({ kind }) => kind === "method",
      spell: (name, { symbol }) => procedure(symbol?.parent, name),
    },
  ],
};

const LOCALE = /^[a-z]{2,3}(?:[-_][a-z]{2,4})?$/i;
const PLURAL_FORM = /_(?:zero|one|two|few|many|other)$/;

/** A file that is not named after its language is a namespace: `en/settings.json` defines `settings:title`. */
function messageKeys(written: string, { path }: Place): string[] {
  const { name, ext } = posix.parse(path);
  const key = (/^\.ya?ml$/.test(ext) ? written.replace(/^[a-z]{2}(?:[-_][A-Za-z]{2,4})?\./, "") : written).replace(
    PLURAL_FORM,
    "",
  );
  const hasNamespace =
    !LOCALE.test(name) && LOCALE.test(posix.basename(posix.dirname(path))) && !/^\.(?:ya?ml|po)$/.test(ext);
  return hasNamespace ? [`${name}:${key}`, `${name}.${key}`, key] : [key];
}

export const localeLinks: LinkRules = {
  defines: [{ kind: "translation", files: MESSAGES_FILE, entries: messagesIn, spell: messageKeys, main: ENGLISH }],
};

const VARIABLE = "(?<key>[A-Z][A-Z\\d_]{2,})";

export const environmentLinks: LinkRules = {
  defines: [
    {
      kind: "variable",
      files: /(?:^|[/.])env(?:\.[\w.-]+)?$(?<!\.(?:[cm]?[jt]s|py|go|rs|rb|sh))/,
      pattern: new RegExp(`^#? ?(?:export )?${VARIABLE}=`, "m"),
      main: /./,
    },
    {
      kind: "variable",
      languages: ["yaml"],
      pattern: new RegExp(String.raw`^[ \t]+(?:- ["']?(?:name: )?)?${VARIABLE}(?:[:=]|\r?$)`, "m"),
    },
    {
      kind: "variable",
      languages: ["dockerfile"],
      pattern: new RegExp(String.raw`^(?:ENV |ARG |[ \t]+)${VARIABLE}[= ]`, "m"),
    },
    {
      kind: "variable",
      languages: ["bash"],
      words: ["export"],
      pattern: new RegExp(String.raw`\bexport ${VARIABLE}=`),
    },
  ],
  names: [
    {
      kind: "variable",
      languages: ["yaml", "ini", "bash", "dockerfile", "toml"],
      pattern: new RegExp(String.raw`\$\{?${VARIABLE}\b`),
      access: "read",
    },
    { kind: "variable", languages: ["prisma"], pattern: new RegExp(String.raw`\benv\("${VARIABLE}"`), access: "read" },
  ],
  unread: {
    variable:
      "Variables that a library maps to settings by a prefix are not read, nor files of secrets such as `.env`.",
  },
};
