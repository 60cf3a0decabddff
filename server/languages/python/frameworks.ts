import { byMethod, type Framework, lowerCase, type RouteCall } from "../framework.ts";

const languages = ["python"];

const converters = { numberParameter: /^<int:|:int\}$/, restParameter: /^<path:|:path\}$/ };

const decorator = (method: string): RouteCall => ({ method, path: [0, "path", "rule"], handler: "decorated" });

/** One entry, since the two spell most routes alike. */
export const flaskAndFastApi: Framework = {
  name: "Flask or FastAPI",
  languages,
  ...converters,
  calls: {
    routes: {
      ...byMethod(lowerCase, decorator),
      route: { ...decorator("GET"), methods: "methods" },
      api_route: { ...decorator("GET"), methods: "methods" },
      websocket: decorator("WEBSOCKET"),
      add_url_rule: { method: "GET", methods: "methods", handler: ["view_func", 2] },
      add_api_route: { method: "GET", methods: "methods", handler: ["endpoint", 1] },
    },
    groups: { Blueprint: "url_prefix", APIRouter: "prefix" },
    mounts: {
      register_blueprint: { prefix: "url_prefix", replaces: true },
      include_router: { prefix: "prefix" },
      mount: { prefix: 0 },
    },
  },
};

const include = { prefix: 0, when: /\binclude\(|\.urls$/ };
const view: RouteCall = { handler: [1, "view"] };

const VIEWSET_ACTIONS = [
  ["GET", "", "list", /ListModelMixin|ModelViewSet/],
  ["POST", "", "create", /CreateModelMixin|\bModelViewSet/],
  ["GET", "/<pk>", "retrieve", /RetrieveModelMixin|ModelViewSet/],
  ["PUT", "/<pk>", "update", /UpdateModelMixin|\bModelViewSet/],
  ["PATCH", "/<pk>", "partial_update", /UpdateModelMixin|\bModelViewSet/],
  ["DELETE", "/<pk>", "destroy", /DestroyModelMixin|\bModelViewSet/],
] as const;

export const django: Framework = {
  name: "Django",
  languages,
  imports: /^(?:django|rest_framework)\b/,
  takesFirst: true,
  ...converters,
  calls: {
    routes: {
      path: view,
      re_path: view,
      url: view,
      // Django REST framework's routers.
      register: {
        handler: [1, "viewset"],
        expand: (path) =>
          VIEWSET_ACTIONS.map(([method, suffix, name, bases]) => ({
            method,
            path: path + suffix,
            action: { name, bases },
          })),
      },
    },
    mounts: { path: include, re_path: include, url: include },
    router: /^(?:path|re_path|url|urls)$|router$/i,
    relativePaths: true,
    plainPath: withoutRegex,
    filesNamed(module) {
      const stem = module.replaceAll(".", "/");
      return [`${stem}.py`, `${stem}/__init__.py`];
    },
  },
};

/** A regular expression for a path, in the form of any other route. */
function withoutRegex(path: string): string {
  if (!/^\^|\$$|\(\?P</.test(path)) return path;
  return path
    .replace(
      /\(\?P<(\w+)>((?:[^()]|\([^()]*\))*)\)/g,
      (_, name, body) => `<${/^\.[*+]/.test(body) ? "path:" : /^(?:\\d|\[0-9\])\+$/.test(body) ? "int:" : ""}${name}>`,
    )
    .replace(/\((?:[^()]|\([^()]*\))*\)\??/g, "<value>")
    .replace(/^\^|\/?\??\$$|\\/g, "");
}
