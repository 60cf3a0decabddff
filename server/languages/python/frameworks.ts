import {
  ANY_METHOD,
  byMethod,
  DECORATED,
  type Definition,
  type ExpandedRoute,
  type Framework,
  HTTP_METHODS,
  lowerCase,
  methodsIn,
  type RouteCall,
  type WrittenRoute,
} from "../framework.ts";

const languages = ["python"];

const converters = { numberParameter: /^<int[:(]|:int\}$/, restParameter: /^<path:|:path\}$/ };

const added = { methods: ["methods"], guards: ["dependencies"], expand: byVerbs };
const decorator = (method: string): RouteCall => ({
  ...added,
  method,
  path: [0, "path", "rule"],
  name: ["endpoint", "name"],
  handler: [DECORATED],
});

export const flask: Framework = {
  name: "Flask",
  languages,
  findsMethods: true,
  ...converters,
  lastSlash: "kept",
  unread: "the static files, and the routes that extensions add",
  kin: [
    {
      name: "FastAPI",
      sign: /^(?:FastAPI|APIRouter|fastapi|starlette)\b/,
      takesFirst: true,
      refusesHead: true,
      unread: "the pages of its own documentation, and lists of Starlette's Route",
      unreadGuards: "what a subclass of APIRouter adds",
    },
  ],
  calls: {
    routes: {
      ...byMethod(lowerCase, decorator),
      route: decorator("GET"),
      api_route: decorator("GET"),
      websocket: decorator("WEBSOCKET"),
      add_url_rule: { ...added, method: "GET", path: [0, "rule"], name: [1, "endpoint"], handler: ["view_func", 2] },
      add_api_route: { ...added, method: "GET", path: [0, "path"], name: ["name"], handler: ["endpoint", 1] },
      add_resource: { ...added, path: [1], name: ["endpoint"], handler: [0] },
    },
    settings: {
      Blueprint: { prefix: ["url_prefix"], name: [0, "name"] },
      APIRouter: { prefix: ["prefix"], guards: ["dependencies"] },
      FastAPI: { guards: ["dependencies"] },
    },
    additions: {
      before_request: { guards: [DECORATED] },
      middleware: { guards: [DECORATED] },
      add_middleware: { guards: [0] },
    },
    mounts: {
      register_blueprint: { prefix: ["url_prefix"], routers: [0], replaces: true },
      include_router: { prefix: ["prefix"], routers: [0, "router"], guards: ["dependencies"] },
      mount: { prefix: [0, "path"], routers: [1, "app"] },
    },
    nameSeparator: ".",
    isNamedAfterHandler: true,
  },
  guards: {
    inert: /^(?:as_view|controller|cbv|doc|response)$/,
    written: /\b(?:Depends|Security)\(|\bdecorators = \[/g,
  },
};

const include = {
  prefix: [0, "route"],
  when: /\binclude\(|\.urls$/,
  namespace: (call: string, module: string): string | undefined =>
    (/\bnamespace ?= ?["']([\w.-]+)/.exec(call) ??
      /["']([\w.-]+)["'],?\s*\)\s*,?\s*\)\s*,?\s*\)$/.exec(call.includes("include(") ? call : "") ??
      /^app_name ?= ?["']([\w.-]+)/m.exec(module))?.[1],
};
const view: RouteCall = { path: [0, "route"], handler: [1, "view"], name: ["name"], expand: viewRoutes };

/** The methods that the library's own views serve. */
const LIBRARY_VIEWS: [RegExp, string[]][] = [
  [/^(?:Template|Detail|List|\w*Archive\w*|Password\w*(?:Done|Complete))View$/, ["GET"]],
  [/^(?:Form|Create|Update|Login|Password(?:Change|Reset|ResetConfirm))View$/, ["GET", "POST", "PUT"]],
  [/^DeleteView$/, ["GET", "POST", "DELETE"]],
  [/^LogoutView$/, ["POST"]],
  [/(?:List|Retrieve)\w*APIView$/, ["GET"]],
  [/CreateAPIView$/, ["POST"]],
  [/Update\w*APIView$/, ["PUT", "PATCH"]],
  [/DestroyAPIView$/, ["DELETE"]],
];

const VIEWSET_ACTIONS = [
  ["GET", "list", "list", /ListModelMixin|ModelViewSet/],
  ["POST", "list", "create", /CreateModelMixin|^ModelViewSet/],
  ["GET", "detail", "retrieve", /RetrieveModelMixin|ModelViewSet/],
  ["PUT", "detail", "update", /UpdateModelMixin|^ModelViewSet/],
  ["PATCH", "detail", "partial_update", /UpdateModelMixin|^ModelViewSet/],
  ["DELETE", "detail", "destroy", /DestroyModelMixin|^ModelViewSet/],
] as const;

export const django: Framework = {
  name: "Django",
  languages,
  findsMethods: true,
  imports: /^(?:django|rest_framework)\b/,
  takesFirst: true,
  ...converters,
  lastSlash: "kept",
  unread: "the routes of installed apps such as the admin, and the root and format suffixes of a REST router",
  unreadGuards: "the middleware and the default permissions in the settings",
  calls: {
    routes: {
      path: view,
      re_path: view,
      url: view,
      // Django REST framework's routers.
      register: { path: [0, "prefix"], handler: [1, "viewset"], name: [2, "basename"], expand: viewSetRoutes },
    },
    mounts: { path: include, re_path: include, url: include },
    router: /^(?:path|re_path|url|urls)$|router$/i,
    relativePaths: true,
    nameSeparator: ":",
    plainPath: withoutRegex,
    filesNamed(module) {
      const stem = module.replaceAll(".", "/");
      return /\.|url/.test(module) ? [`${stem}.py`, `${stem}/__init__.py`] : [];
    },
  },
  guards: {
    inert: /^(?:as_view|action|api_view|extend_schema\w*|swagger_auto_schema)$/,
    written:
      /\b\w*(?:Required|Test|Access|Permission)\w{0,40}Mixin\b|\b(?:permission|authentication|throttle)_classes = [[(]/g,
  },
};

/** A class serves the methods that it has a function for. */
function byVerbs({ path, name, handler, argument }: WrittenRoute): ExpandedRoute[] {
  const route = { path, name: name ?? /\.as_view\(\s*["']([\w.-]+)/.exec(argument)?.[1] };
  const verbs = HTTP_METHODS.filter((method) => hasMethod(handler, lowerCase(method)));
  return verbs.length > 0 ? verbs.map((method) => ({ ...route, method, action: lowerCase(method) })) : [route];
}

function viewRoutes({ path, handler, argument }: WrittenRoute): ExpandedRoute[] {
  const mapped = [...argument.matchAll(/["'](get|post|put|patch|delete)["']: *["'](\w+)/g)];
  if (mapped.length > 0)
    return mapped.map(([, method = "", action]) => ({ path, method: method.toUpperCase(), action }));
  const bases = handler?.bases ?? [/(\w+)\.as_view\(/.exec(argument)?.[1] ?? ""];
  const inherited = LIBRARY_VIEWS.flatMap(([name, methods]) => (bases.some((base) => name.test(base)) ? methods : []));
  const verbs = HTTP_METHODS.filter((method) => inherited.includes(method) || hasMethod(handler, lowerCase(method)));
  if (verbs.length > 0) return verbs.map((method) => ({ path, method, action: lowerCase(method) }));
  const [, only, listed] =
    /\brequire_(GET|POST|safe)\b|\b(?:require_http_methods|api_view)\(([^)]*)/.exec(argument + handler?.lead) ?? [];
  const methods = only === "safe" || listed === "" ? ["GET"] : methodsIn(only ?? listed ?? "");
  return (methods ?? [ANY_METHOD]).map((method) => ({ path, method }));
}

function viewSetRoutes({ path, name, handler }: WrittenRoute): ExpandedRoute[] {
  const { code = "", methods = [], bases = [] } = handler ?? {};
  const basename = name ?? /\bqueryset = [(\s]*(?:\w+\.)?(\w+)\.objects/.exec(code)?.[1]?.toLowerCase();
  const key = stringAfter("lookup_url_kwarg", code) ?? stringAfter("lookup_field", code) ?? "pk";
  const route = (method: string, level: string, step: string, suffix: string, action: string): ExpandedRoute => ({
    method,
    path: [path, level === "detail" ? `<${key}>` : "", withoutRegex(step)].map((part) => part && `${part}/`).join(""),
    name: basename && `${basename}-${suffix}`,
    action,
  });
  return ["list", "detail"].flatMap((level) => [
    ...VIEWSET_ACTIONS.filter(([, on, action, base]) => {
      return on === level && (hasMethod(handler, action) || bases.some((each) => base.test(each)));
    }).map(([method, , action]) => route(method, level, "", level, action)),
    ...methods.flatMap(({ name: action, lead }) => {
      const options = /@(?:\w+\.)?action\(([^@]*)/.exec(lead)?.[1];
      if (options === undefined || /\bdetail ?= ?True/.test(options) !== (level === "detail")) return [];
      const step = stringAfter("url_path", options) ?? action;
      const suffix = stringAfter("url_name", options) ?? action.replaceAll("_", "-");
      const verbs = methodsIn(/(?:^|methods ?= ?)[[(]([^\])]*)/.exec(options.trim())?.[1] ?? "") ?? ["GET"];
      return verbs.map((method) => route(method, level, step, suffix, action));
    }),
  ]);
}

function hasMethod(type: Definition | undefined, name: string): boolean {
  return type?.methods.some((method) => method.name === name) === true;
}

function stringAfter(label: string, code: string): string | undefined {
  return new RegExp(`\\b${label} ?= ?r?["']([^"']*)`).exec(code)?.[1];
}

/** A regular expression for a path, in the form of any other route. */
function withoutRegex(path: string): string {
  if (!/^\^|\$$|\(\?P</.test(path)) return path;
  const converterOf = (body: string): string =>
    /^\.[*+]/.test(body) ? "path:" : /^(?:\\d|\[0-9\])(?:\+|\{[\d,]+\})$/.test(body) ? "int:" : "";
  return path
    .replace(/\(\?P<(\w+)>((?:[^()]|\([^()]*\))*)\)/g, (_, name, body) => `<${converterOf(body)}${name}>`)
    .replace(/\((?:[^()]|\([^()]*\))*\)\??/g, "<value>")
    .replace(/\.[*+]/g, "<path:rest>")
    .replace(/^\^|\??\$$|\\/g, "");
}
