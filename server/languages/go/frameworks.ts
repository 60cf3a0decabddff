import { byMethod, capitalised, type Framework, OTHERS, type RouteCall } from "../framework.ts";

const languages = ["go"];
const guards = { inert: /^(?:HandlerFunc|WrapF|WrapH)$/ };

const ginRoute = (route: RouteCall): RouteCall => ({ ...route, guards: [OTHERS] });
const files = (rest: string): RouteCall => ({
  handler: [],
  expand: ({ path }) => ["GET", "HEAD"].map((method) => ({ method, path: path + rest })),
});

export const gin: Framework = {
  name: "gin",
  languages,
  imports: /^github\.com\/gin-gonic\/gin/,
  lastSlash: "kept",
  refusesHead: true,
  unread: "NoRoute, and a table of routes in another file or without field names",
  calls: {
    routes: {
      ...byMethod(String, (method) => ginRoute({ method })),
      Any: ginRoute({}),
      Handle: ginRoute({ methods: [0], path: [1] }),
      Match: ginRoute({ methods: [0], path: [1] }),
      Static: files("/*filepath"),
      StaticFS: files("/*filepath"),
      StaticFile: files(""),
    },
    settings: { Group: { prefix: [0], guards: [OTHERS] } },
    additions: { Use: { guards: [OTHERS], reach: "later" } },
    relativePaths: true,
  },
  guards,
};

export const chi: Framework = {
  name: "chi",
  languages,
  imports: /^github\.com\/go-chi\/chi/,
  refusesHead: true,
  unread: "the handlers of libraries that are mounted, and a table of routes in another file or without field names",
  calls: {
    routes: {
      ...byMethod(capitalised, (method) => ({ method })),
      Method: { methods: [0], path: [1] },
      MethodFunc: { methods: [0], path: [1] },
      Handle: {},
      HandleFunc: {},
    },
    settings: { With: { guards: [OTHERS] } },
    additions: { Use: { guards: [OTHERS] } },
    mounts: { Route: { prefix: [0] }, Mount: { prefix: [0] }, Group: {} },
  },
  guards,
};

/** After `PathPrefix`, with no `Path` or `Subrouter` since, it serves all below. */
const handlerStep: RouteCall = {
  path: [],
  expand: ({ before }) => [
    { path: /\bPathPrefix\(/.test(before) && !/\b(?:Path|Subrouter)\(/.test(before) ? "*" : "" },
  ],
};

export const gorilla: Framework = {
  name: "gorilla/mux",
  languages,
  imports: /^github\.com\/gorilla\/mux/,
  takesFirst: true,
  lastSlash: "kept",
  refusesHead: true,
  unread: "what Host, Headers and Queries ask of a request",
  calls: {
    routes: { Handle: {}, HandleFunc: {}, Handler: handlerStep, HandlerFunc: handlerStep },
    settings: {
      PathPrefix: { prefix: [0] },
      Path: { prefix: [0] },
      Methods: { methods: [OTHERS] },
      Name: { name: [0] },
      Subrouter: {},
    },
    additions: { Use: { guards: [OTHERS] } },
    router: /^(?!http$|HandlerFunc$|Handler$)/,
  },
  guards,
};

/** A pattern may start with a method and a host, and one that ends in `/` serves all below it. */
const pattern: RouteCall = {
  expand({ path: written }) {
    const [, method, path = written] =
      /^(?:(?:<<http\.Method)?([A-Za-z]+)(?:>>)? +)?(?:[\w.-]+(?=\/))?(.*)/.exec(written) ?? [];
    return [{ method: method?.toUpperCase(), path: path.replace(/\/$/, "/*").replace("{$}", "") }];
  },
};

export const netHttp: Framework = {
  name: "net/http",
  languages,
  imports: /^net\/http$/,
  unread: "a pattern's host, and a table of routes in another file or without field names",
  unreadGuards: "what wraps a whole mux",
  calls: { routes: { Handle: pattern, HandleFunc: pattern }, mounts: { StripPrefix: { prefix: [0] } } },
  guards,
};
