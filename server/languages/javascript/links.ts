import { lowerCase } from "../framework.ts";
import { asRouteName, callOf, type LinkRules, type NamingRule, type Place, requests } from "../link-rules.ts";

const languages = ["javascript", "typescript", "tsx", "vue", "svelte", "astro"];

const OPENING = String.raw`\s*(?:<[^()\n;]{0,200}>|<[\w<]*\{[^()]{0,2000}>)?\(\s*`;
/** `.get(` is any map's too, so it counts after what is named like a client, or before what starts like an address. */
const CLIENT = String.raw`(?:[aA]pi|[hH]ttp|[cC]lient|[aA]xios|[rR]equests?|\bky|[aA]gent|\binstance|\$)(?:Service|Instance)?(?:\([^()]*\))?\s*\.`;
const ADDRESS = String.raw`${OPENING}(?:["'${"`"}](?:[\w-]*/|https?:)|${"`"}\$\{[^${"`"}]*/)`;
const request = { kind: "route", inBrowser: true } as const;
const byVerb = { ...request, prefix: "baseURL", takesNoFunction: true } as const;
const link = { ...request, method: "GET", access: "read" } as const;

const clients: NamingRule[] = [
  {
    ...request,
    ...callOf(["fetch", "$fetch", "ofetch", "useFetch", "useLazyFetch"], "", OPENING),
    method: "GET",
    statesMethod: true,
  },
  {
    ...request,
    ...callOf(["axios", "ky", "ajax"], "", OPENING),
    key: ["url", 0],
    method: "GET",
    statesMethod: true,
  },
  {
    ...request,
    ...callOf(["request", "inject"], String.raw`(?:${CLIENT}|\b(?:app|server|fastify)\.)`, OPENING),
    key: ["url", 0],
    prefix: "baseURL",
    method: "GET",
    statesMethod: true,
  },
  { ...request, ...callOf(["EventSource", "WebSocket", "useSWR", "getJSON"], "", OPENING), method: "GET" },
  {
    ...request,
    ...callOf(["goto", "visit"], String.raw`(?:page\.|cy\.|await )`, OPENING),
    method: "GET",
    navigates: true,
  },
  { ...request, ...callOf(["sendBeacon"]), method: "POST" },
  { ...request, ...callOf(["open"], String.raw`(?:xhr|XHR|[rR]equest|req)\.`), key: [1], statesMethod: true },
  ...requests(
    (method) => [lowerCase(method)],
    (words) => ({ ...byVerb, ...callOf(words, CLIENT, OPENING) }),
  ),
  ...requests(
    (method) => [lowerCase(method)],
    (words) => ({ ...byVerb, ...callOf(words, `(?<!${CLIENT})`, ADDRESS) }),
  ),
  {
    ...link,
    ...callOf(["push", "replace", "assign", "open"], String.raw`(?:[rR]outer|history|location|window)\.`, OPENING),
    key: ["to", "path", 0],
  },
  { ...link, ...callOf(["navigate", "navigateTo", "redirect"], "", OPENING), key: ["to", 0] },
  { ...link, words: ["href", "to"], pattern: /\s(?:href|to)=\{(?<code>)/ },
];

/** `trpc.plant.byId.useQuery()` names the procedure `plant.byId`, after however many names lead to the client. */
const trpc: NamingRule = {
  ...request,
  ...callOf(
    [
      "query",
      "mutate",
      "subscribe",
      "useQuery",
      "useSuspenseQuery",
      "useInfiniteQuery",
      "useMutation",
      "useSubscription",
      "queryOptions",
      "mutationOptions",
      "prefetch",
    ],
    String.raw`\w\s*\.\w+\s*\.`,
    OPENING,
  ),
  key: "receiver",
  read: "written",
  spell: (chain) =>
    chain
      .replace(/\s/g, "")
      .split(".")
      .flatMap((_, first, names) => (first > 0 ? asRouteName(names.slice(first).join(".")) : [])),
};

/** Those that Node, the browser and their libraries send by themselves. */
const BUILT_IN_EVENT =
  /^(?:error|data|end|close|open|message|exit|finish|drain|ready|connect(?:ion)?|disconnect|timeout|abort|request|response|load|change|input|submit|click|focus|blur|scroll|resize|storage|online|offline|beforeunload|popstate|(?:hash|visibility)change|(?:key|mouse|pointer|touch|drag)[a-z]*|SIG[A-Z]+)$/;
const ownEvent = {
  kind: "event",
  isGuess: true,
  spell: (name: string) => (BUILT_IN_EVENT.test(name) ? [] : [name]),
} as const;

/** `useTranslation("settings")` gives a namespace, and `useTranslations("Settings")` the start of each key. */
function translationKeys(key: string, { text, start }: Place): string[] {
  if (/^[\w-]+:\S/.test(key)) return [key, key.replace(/^[\w-]+:/, "")];
  const scopes = [...text.matchAll(/\b(?:use|get)Translations?\(\s*\[?\s*["']([\w.-]+)["']/g)];
  const scope =
    /^[^)]*?\bns:\s*["']([\w-]+)/.exec(text.slice(start, start + 300))?.[1] ??
    (scopes.findLast(({ index }) => index < start) ?? scopes[0])?.[1];
  return scope ? [`${scope}:${key}`, `${scope}.${key}`, key] : [key];
}

const tableByValue = { kind: "table", read: "means", imports: /drizzle|schema|\bdb\b/ } as const;
const PRISMA = String.raw`(?:prisma|db|tx|client)\s*\.\w+\s*\.`;
const prismaModel = {
  kind: "table",
  key: "receiver",
  read: "written",
  spell: (chain: string) => [/\w+$/.exec(chain)?.[0].toLowerCase() ?? ""],
} as const;

export const javascriptLinks: LinkRules = {
  languages,
  defines: [
    {
      ...ownEvent,
      ...callOf(["on", "once", "addListener", "addEventListener", "subscribe", "$on"], "\\.", `${OPENING}["'\`A-Z]`),
      handler: [1],
    },
    { kind: "event", ...callOf(["OnEvent", "EventPattern", "MessagePattern"], "@"), handler: "decorated" },
    { kind: "job", ...callOf(["Worker"], "new "), imports: /^bullmq$/, handler: [1] },
    { kind: "table", ...callOf(["pgTable", "mysqlTable", "sqliteTable"], "", OPENING), main: /./ },
  ],
  names: [
    ...clients,
    trpc,
    { kind: "template", ...callOf(["render"], String.raw`\b(?:res|response|reply|ctx)\.`) },
    { ...ownEvent, ...callOf(["emit", "emitAsync", "publish", "$emit"], "\\.", OPENING) },
    { ...ownEvent, ...callOf(["CustomEvent", "Event"], "new ") },
    { kind: "job", ...callOf(["add", "addBulk"], String.raw`[qQ]ueue\.`), key: [], prefix: 0 },
    { ...tableByValue, ...callOf(["insert", "update", "delete"], String.raw`\b(?:db|tx|trx)\s*\.`), access: "write" },
    { ...tableByValue, ...callOf(["from", "innerJoin", "leftJoin", "rightJoin"], String.raw`\)\s*\.`), access: "read" },
    {
      ...prismaModel,
      ...callOf(["create", "createMany", "update", "updateMany", "upsert", "delete", "deleteMany"], PRISMA),
      access: "write",
    },
    {
      ...prismaModel,
      ...callOf(
        [
          "findUnique",
          "findUniqueOrThrow",
          "findFirst",
          "findFirstOrThrow",
          "findMany",
          "count",
          "aggregate",
          "groupBy",
        ],
        String.raw`(?:prisma|db|tx|client|query)\s*\.\w+\s*\.`,
      ),
      access: "read",
    },
    {
      kind: "translation",
      ...callOf(["t", "$t", "tc", "$tc", "$_"], "", OPENING),
      spell: translationKeys,
      access: "read",
    },
    {
      kind: "translation",
      words: ["i18nKey", "keypath", "FormattedMessage"],
      pattern: /(?:\b(?:i18nKey|keypath)|<FormattedMessage\s+id)=["'](?<key>[^"'\n]+)/,
      spell: translationKeys,
      access: "read",
    },
    {
      kind: "variable",
      words: ["env"],
      pattern: /\b(?:process|meta|Bun|Deno)\.env(?:\??\.(?:get\(["'])?|\[["'])(?<key>[A-Z_][A-Z\d_]*)/,
      access: "read",
    },
  ],
  unread: { route: "Clients that are generated from an API's description, and GraphQL, are not read." },
};
