import { singular } from "../../text/inflection.ts";
import {
  ANY_METHOD,
  byMethod,
  type ExpandedRoute,
  type Framework,
  ITSELF,
  lowerCase,
  OTHERS,
  type RouteCall,
  type WrittenRoute,
} from "../framework.ts";

const verb = (method: string): RouteCall => ({
  method,
  handler: ["uses", 1],
  name: ["as"],
  guards: ["middleware"],
  expand: withAction,
});

const RESOURCE_ACTIONS = [
  ["index", "GET", ""],
  ["create", "GET", "/create"],
  ["store", "POST", ""],
  ["show", "GET", "/{}"],
  ["edit", "GET", "/{}/edit"],
  ["update", "PUT", "/{}"],
  ["update", "PATCH", "/{}"],
  ["destroy", "DELETE", "/{}"],
] as const;

const resource = (left: string[]): RouteCall => ({ handler: [1], expand: (route) => resourceRoutes(route, left) });

export const laravel: Framework = {
  name: "Laravel",
  languages: ["php"],
  findsMethods: true,
  takesFirst: true,
  lastSlash: "dropped",
  unread: "the routes of packages, such as Auth::routes(), singleton resources and Folio's pages",
  unreadGuards: "global middleware, and what a controller adds for itself",
  calls: {
    routes: {
      ...byMethod(lowerCase, verb),
      any: verb(ANY_METHOD),
      match: { ...verb(ANY_METHOD), methods: [0], path: [1], handler: ["uses", 2] },
      view: { method: "GET", handler: [] },
      inertia: { method: "GET", handler: [] },
      redirect: { handler: [] },
      permanentRedirect: { handler: [] },
      fallback: { ...verb("GET"), path: [], handler: [0], expand: (route) => withAction({ ...route, path: "*" }) },
      resource: resource([]),
      apiResource: resource(["create", "edit"]),
    },
    settings: {
      prefix: { prefix: [0] },
      name: { name: [0] },
      as: { name: [0] },
      middleware: { guards: [OTHERS] },
      withoutMiddleware: { skips: [OTHERS] },
      can: { guards: [ITSELF] },
      controller: { owner: [0] },
      namespace: { module: [0] },
    },
    mounts: {
      group: {
        routers: [-1],
        prefix: ["prefix"],
        name: ["as"],
        guards: ["middleware"],
        owner: ["controller"],
        module: ["namespace"],
      },
    },
    router: /^(?:Route|\$?router)$/,
    relativePaths: true,
    filesNamed: (written) => (written.endsWith(".php") ? [written.replace(/^[./]+/, "")] : []),
    handlerFile: (written, module) =>
      `${module}/${written.replace(/@.*/, "")}.php`.replace(/\\+/g, "/").replace(/^.*?\bApp\/|^\/+/, ""),
    defaultsIn(file) {
      const group = /(?:^|\/)routes\/(api|web)\.php$/.exec(file)?.[1];
      return group ? { prefix: group === "api" ? "/api" : "", guards: [group] } : undefined;
    },
  },
};

/** `[Orders::class, 'show']`, `'Orders@show'`, `'show'` in a controller's group, or a class that is called itself. */
function withAction({ path, argument }: WrittenRoute): ExpandedRoute[] {
  return [{ path, action: /["'@](\w+)["'][\s,\]]*$/.exec(argument)?.[1] ?? "__invoke" }];
}

function resourceRoutes({ path, after, call }: WrittenRoute, left: string[]): ExpandedRoute[] {
  const given = (option: string): string[] | undefined => {
    const [, called, keyed] =
      new RegExp(`->${option}\\(([^)]*)|["']${option}["'] *=> *(\\[[^\\]]*|[^,\\]]*)`).exec(call + after) ?? [];
    return (called ?? keyed)?.match(/[\w.-]+/g) ?? undefined;
  };
  const entryOf = (option: string, key: string): string | undefined =>
    given(option)?.find((_, position, all) => position % 2 === 1 && all[position - 1] === key);
  const prefix = path.replace(/[^/]*$/, "");
  const names = path.slice(prefix.length).split(".");
  const parameterOf = (name: string): string =>
    `{${(entryOf("parameters", name) ?? entryOf("parameter", name) ?? singular(name)).replaceAll("-", "_")}}`;
  const own = names.at(-1) ?? "";
  const parents = names.slice(0, -1).map((name) => `${name}/${parameterOf(name)}/`);
  return RESOURCE_ACTIONS.filter(
    ([action]) =>
      !left.includes(action) && (given("only")?.includes(action) ?? true) && !given("except")?.includes(action),
  ).map(([action, method, suffix]) => {
    const isShallow = after.includes("->shallow(") && suffix.includes("{");
    const stem = given("names")?.length === 1 ? given("names")?.[0] : isShallow ? own : names.join(".");
    return {
      method,
      path: `${prefix}${isShallow ? "" : parents.join("")}${own}${suffix.replace("{}", parameterOf(own))}`,
      name: entryOf("names", action) ?? `${[...(given("as") ?? []), stem].join(".")}.${action}`,
      action,
    };
  });
}
