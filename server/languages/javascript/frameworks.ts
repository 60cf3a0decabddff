import {
  ANY_METHOD,
  BLOCK,
  byMethod,
  capitalised,
  type Framework,
  LITERAL,
  lowerCase,
  type MountCall,
  OTHERS,
  type RouteCall,
} from "../framework.ts";
import { fileRoutes } from "./file-routes.ts";

const languages = ["javascript", "typescript", "tsx"];

const HOOKS = ["onRequest", "preValidation", "preHandler"];
/** Koa's router takes a name before the path, and Fastify the handler among its options. */
const verb = (method: string): RouteCall => ({
  method,
  path: [0, 1],
  name: [0],
  handler: ["handler", -1],
  guards: [OTHERS, ...HOOKS],
});

export const express: Framework = {
  name: "Express",
  languages,
  takesFirst: true,
  unread: "paths that are regular expressions, and routers that are loaded by their folder",
  kin: [
    { name: "Fastify", sign: /^fastify(?:$|-plugin)/i, takesFirst: false },
    { name: "Hono", sign: /^hono\b/i },
    { name: "Koa", sign: /^(?:@koa\/router|koa-router)$/ },
  ],
  calls: {
    routes: {
      ...byMethod(lowerCase, verb),
      del: verb("DELETE"),
      all: verb(ANY_METHOD),
      on: { methods: [0], path: [1], guards: [OTHERS] },
      route: { methods: ["method"], path: ["url"], handler: ["handler"], guards: HOOKS },
    },
    settings: { route: { prefix: [0] }, basePath: { prefix: [0] }, Router: { prefix: ["prefix"] } },
    additions: {
      use: { guards: [OTHERS], reach: "later", within: [0] },
      addHook: { guards: [1], when: /^["'](?:onRequest|preParsing|preValidation|preHandler)/ },
      prefix: { prefix: [0] },
    },
    mounts: { use: { prefix: [0] }, route: { prefix: [0] }, register: { prefix: ["prefix"], routers: [0] } },
    router: /^(?:express|hono|elysia|polka|fastify|instance)$|(?:app|router|routes|server)$/i,
    pathStep: "route",
    loader: "require",
  },
  guards: { inert: /^bind$/ },
};

export const nest: Framework = {
  name: "NestJS",
  languages,
  imports: /^@nestjs\//,
  takesFirst: true,
  unread: "the prefixes of RouterModule, versions, and exclusions from the global prefix",
  unreadGuards: "global guards and modules' middleware",
  annotations: {
    names: { ...byMethod(capitalised, (method) => method), All: ANY_METHOD, Sse: "GET", Controller: null },
    path: ["path", 0],
    basePath: { call: "setGlobalPrefix" },
  },
  guards: { inert: /^(?:Api[A-Z]\w*|HttpCode|Header|Render|Redirect|Version|Injectable)$/ },
};

const VERB_EXPORTS = byMethod(String, String);
const withoutIndex = (path: string): string => path.replace(/(?:^|\/)index$/, "");
/** Groups and slots arrange files, and are no part of the address. */
const withoutGroups = (path: string): string => path.replace(/(?<=^|\/)(?:\([^/]*\)|@[^/]*)(?=\/|$)/g, "");

export const next: Framework = {
  name: "Next.js",
  languages,
  unread: "basePath, rewrites, redirects and server actions",
  unreadGuards: "which paths the middleware is kept to",
  declare: fileRoutes({
    dependency: /"next"\s*:/,
    kinds: [
      { file: /^(?:src\/)?app\/(.*?)\/?(?<=\/)page\.(?:[jt]sx?|mdx)$/, method: "GET" },
      { file: /^(?:src\/)?app\/(.*?)\/?(?<=\/)route\.[jt]sx?$/, exports: VERB_EXPORTS },
      { file: /^(?:src\/)?pages\/(api\/.+?)(?:\/index)?(?<!\.d)\.[jt]sx?$/, method: ANY_METHOD },
      { file: /^(?:src\/)?pages\/(.*?)(?:(?<=\/)index)?(?<!\.d)\.(?:[jt]sx?|mdx)$/, method: "GET" },
    ],
    // A folder such as `(.)photo` shows another route's page in place.
    address: (path) => (/(?:^|\/)(?:_|\(\.+\))/.test(path) ? undefined : withoutGroups(path)),
    guardFiles: /^(?:src\/)?(?:middleware|proxy)\.[jt]s$/,
  }),
};

export const svelteKit: Framework = {
  name: "SvelteKit",
  languages,
  unread: "a base path, reroute, and remote functions",
  declare: fileRoutes({
    dependency: /"@sveltejs\/kit"\s*:/,
    kinds: [
      { file: /^src\/routes\/(.*)\+page(?:@[^/]*)?\.(?:svelte|md|svx)$/, method: "GET" },
      { file: /^src\/routes\/(.*)\+page\.server\.[jt]s$/, exports: { load: "GET", actions: "POST" } },
      { file: /^src\/routes\/(.*)\+server\.[jt]s$/, exports: { ...VERB_EXPORTS, fallback: ANY_METHOD } },
    ],
    address: withoutGroups,
    guardFiles: /^src\/(?:hooks\.server|routes\/(?:.*\/)?\+layout\.server)\.[jt]s$/,
  }),
};

export const astro: Framework = {
  name: "Astro",
  languages,
  unread: "base, redirects, actions, and the routes that integrations add",
  declare: fileRoutes({
    dependency: /"astro"\s*:\s*"(?!astro)/,
    kinds: [
      { file: /^src\/pages\/(.+)\.(?:astro|mdx?|html)$/, method: "GET" },
      { file: /^src\/pages\/(.+)\.[jt]s$/, exports: { ...VERB_EXPORTS, ALL: ANY_METHOD } },
    ],
    address: (path) => (/(?:^|\/)_/.test(path) ? undefined : withoutIndex(path)),
    guardFiles: /^src\/middleware\.[jt]s$/,
  }),
};

const SHOWN = ["element", "Component", "component", "lazy"];
const page: RouteCall = { method: "GET", path: ["path"], mayLackPath: true, handler: SHOWN, when: /^(?:path|index)\b/ };
const layout = (children: string): MountCall => ({ prefix: ["path"], routers: [children], guards: SHOWN });

/** Its three forms: elements, literals, and the calls in `routes.ts`. */
export const reactRouter: Framework = {
  name: "React Router",
  languages,
  imports: /^(?:react-router(?:-dom)?|@react-router\/dev\/routes)$/,
  hasPages: true,
  lastSlash: "dropped",
  unread: "basename, routes by file name, and the prefix of a <Routes> inside another route's component",
  calls: {
    routes: {
      Route: page,
      [LITERAL]: page,
      route: { method: "GET", handler: [1] },
      index: { method: "GET", path: [], handler: [0] },
    },
    mounts: {
      Route: layout(BLOCK),
      [LITERAL]: layout("children"),
      route: { prefix: [0], routers: [2, 3] },
      layout: { routers: [-1], guards: [0] },
      prefix: { prefix: [0], routers: [1] },
    },
    element: "Route",
    literals: ["path", "index", "children"],
    relativePaths: true,
    absolutePaths: true,
    handlerFile: (written) => written.replace(/^\.\//, ""),
  },
};

const procedure = (method: string): RouteCall => ({
  method,
  path: [],
  guardingReceiver: /^(?!public|base)\w+Procedure$/,
});
const entries: MountCall = { isKeyed: true };

export const trpc: Framework = {
  name: "tRPC",
  languages,
  marker: "initTRPC",
  separator: ".",
  unread: "routers that are plain objects in a file with no call of router, and lazy ones",
  calls: {
    routes: { query: procedure("QUERY"), mutation: procedure("MUTATION"), subscription: procedure("SUBSCRIPTION") },
    settings: { use: { guards: [0] } },
    mounts: { router: entries, createTRPCRouter: entries, createRouter: entries },
    router: /procedure/i,
    isPlaced: true,
  },
};
