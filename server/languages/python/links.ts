import { posix } from "node:path";
import { lowerCase } from "../framework.ts";
import { asRouteName, callOf, inherits, type LinkRules, modelNamedLike, type Place, requests } from "../link-rules.ts";

const CLIENT = String.raw`(?:[cC]lient|requests|httpx|[._]session|\bapi|\bapp|\bself|\bac)(?:\(\))?\.`;
/** A decorator such as `@app.get("/")` declares a route. */
const SENT = String.raw`(?<!@[\w.]*)`;
const TASK = /^\s*@(?:[\w.]+\.)?(?:shared_task|task|db_task|periodic_task|actor|job)\b/m;

const model = { kind: "table", key: "receiver", read: "means" } as const;
const modelAsArgument = { kind: "table", read: "means" } as const;

/** Its own, or Django's default: the application's label and the model's name. */
function tableOf(name: string, place: Place): string[] {
  const own = /\b(?:db_table|__tablename__)\b[^=\n]*=\s*["']([\w.]+)/.exec(place.source())?.[1];
  const application = posix.basename(place.path.replace(/\/?models(?:\.py|\/.*)$/, ""));
  return [(own ?? `${application}_${name}`).toLowerCase(), ...modelNamedLike(name)];
}

/** `url_for(".index")` is in the same blueprint, whose name a route also goes without. */
const asEndpoint = (name: string): string[] => asRouteName(name.replace(/^\./, ""));

export const pythonLinks: LinkRules = {
  languages: ["python"],
  defines: [
    {
      kind: "job",
      symbols: (symbol, place) =>
        symbol.leadStart < symbol.start && TASK.test(place.source().slice(0, symbol.start - symbol.leadStart)),
      words: ["shared_task", "task", "db_task", "periodic_task", "actor", "job"],
      read: "means",
      spell: (name, { path }) => [`${path.replace(/\.py$/, "").replaceAll("/", ".")}.${name}`],
    },
    { kind: "event", ...callOf(["receiver"], "@"), read: "means", handler: "decorated" },
    { kind: "event", ...callOf(["connect"], "\\."), key: "receiver", read: "means", handler: [0, "receiver"] },
    {
      kind: "table",
      words: ["Model", "models", "__tablename__"],
      symbols: ({ kind, parent, ...symbol }, place) =>
        kind === "class" &&
        parent === null &&
        symbol.bases !== undefined &&
        (/\b__tablename__\b/.test(place.source()) ||
          (/\bmodels\b/.test(place.path) &&
            (inherits(place.symbol, /"models","Model"/) || /= models\.\w+\(/.test(place.source())) &&
            !/\babstract\s*=\s*True/.test(place.source()))),
      read: "means",
      spell: tableOf,
      main: /./,
    },
  ],
  names: [
    ...requests(
      (method) => [lowerCase(method)],
      (words) => ({ ...callOf(words, `${SENT}(?:${CLIENT})`, "\\("), key: [0, "path", "url"] }),
    ),
    {
      kind: "route",
      ...callOf(["request", "open"], CLIENT, "\\("),
      key: ["url", "path", 1, 0],
      method: "GET",
      statesMethod: true,
    },
    { kind: "route", ...callOf(["websocket_connect", "goto"], "\\.", "\\("), method: "GET", navigates: true },
    {
      kind: "route",
      ...callOf(
        ["reverse", "reverse_lazy", "redirect", "resolve_url", "url_for", "url_path_for"],
        "",
        "\\(\\s*f?[\"'][\\w.]",
      ),
      spell: asEndpoint,
      access: "read",
      isValue: true,
    },
    {
      kind: "route",
      languages: ["jinja"],
      pattern: /(?:\{%-?\s*url\s+|\burl_for\(\s*)["'](?<key>[^"'\n]+)["']/,
      spell: asEndpoint,
      access: "read",
    },
    {
      kind: "template",
      words: ["html", "txt", "jinja", "jinja2", "j2", "xml"],
      pattern: /["'](?<key>[\w{][\w{}./-]*\.(?:html|txt|jinja2?|j2|xml))["']/,
      inStrings: true,
    },
    {
      kind: "template",
      languages: ["jinja"],
      pattern: /\{%-?\s*(?:include|extends|import|from)\s+["'](?<key>[^"'\n]+)["']/,
    },
    {
      kind: "job",
      ...callOf(["delay", "apply_async", "delay_on_commit", "s", "si", "schedule"], "\\.", "\\("),
      key: "receiver",
      read: "means",
    },
    { kind: "job", ...callOf(["send_task", "signature"], "", "\\(") },
    { kind: "event", ...callOf(["send", "send_robust", "asend"], "\\.", "\\("), key: "receiver", read: "means" },
    {
      ...model,
      ...callOf(
        [
          "create",
          "save",
          "delete",
          "update",
          "bulk_create",
          "bulk_update",
          "get_or_create",
          "update_or_create",
          "acreate",
          "asave",
          "adelete",
          "aupdate",
        ],
        "\\.",
        "\\(",
      ),
      access: "write",
    },
    {
      ...model,
      ...callOf(["save", "delete"], "\\.", "\\("),
      read: "written",
      spell: modelNamedLike,
      access: "write",
      isGuess: true,
    },
    {
      ...model,
      words: ["objects", "query"],
      pattern: /\.(?<call>objects|query)\b(?!\(|\.(?:create|bulk_create|bulk_update)\b)/,
      access: "read",
    },
    {
      ...modelAsArgument,
      ...callOf(["get_object_or_404", "get_list_or_404", "select", "query"], "", "\\("),
      access: "read",
    },
    { ...modelAsArgument, ...callOf(["insert", "update", "delete"], "[^.]", "\\("), access: "write" },
    { ...modelAsArgument, ...callOf(["add", "merge", "delete"], String.raw`(?:session|db)\.`, "\\("), access: "write" },
    { kind: "translation", ...callOf(["_", "gettext", "gettext_lazy", "ngettext"], "", "\\("), access: "read" },
    {
      kind: "translation",
      languages: ["jinja"],
      pattern: /(?:\{%-?\s*trans(?:late)?\s+|\b_\(\s*)(["'])(?<key>[^\n]+?)\1/,
      access: "read",
    },
    { kind: "variable", ...callOf(["getenv"], "", "\\("), access: "read" },
    { kind: "variable", ...callOf(["get", "setdefault"], String.raw`\benviron\.`), access: "read" },
    {
      kind: "variable",
      words: ["environ", "env"],
      pattern: /\b(?:environ\[|env(?:\.\w+)?\(\s*)["'](?<key>[A-Z_][A-Z\d_]*)["']/,
      access: "read",
    },
  ],
  unread: {
    template: "The templates that Django's generic views and admin choose by a model's name are not joined.",
    table: "Django's related managers and forms, and changes that a SQLAlchemy session flushes, are not read.",
  },
};
