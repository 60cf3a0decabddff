import {
  type Action,
  byMethod,
  capitalised,
  type DeclaredRoute,
  type Framework,
  ITSELF,
  lineOf,
  type ProjectTexts,
  type Settings,
} from "../framework.ts";

const guard: Settings = { guards: [ITSELF] };
const filters = {
  RequireAuthorization: guard,
  AllowAnonymous: guard,
  AddEndpointFilter: guard,
  RequireRateLimiting: guard,
};

/** Controllers, minimal APIs, Razor Pages and Blazor. */
export const aspNet: Framework = {
  name: "ASP.NET",
  languages: ["csharp"],
  findsMethods: true,
  numberParameter: /:(?:int|long)[:?}]/,
  refusesHead: true,
  unread: "conventions other than the default, hubs and gRPC services",
  unreadGuards: "the application's middleware and global filters",
  calls: {
    routes: {
      ...byMethod(
        (method) => `Map${capitalised(method)}`,
        (method) => ({ method }),
      ),
      Map: {},
      MapMethods: { methods: [1] },
    },
    settings: { MapGroup: { prefix: [0] }, WithName: { name: [0] }, ...filters },
    additions: filters,
    relativePaths: true,
  },
  annotations: {
    names: {
      ...byMethod(
        (method) => `Http${capitalised(method)}`,
        (method) => method,
      ),
      Route: null,
      AcceptVerbs: null,
    },
    path: [0, "template", "Route"],
    name: "Name",
    listingMethods: ["AcceptVerbs"],
    absolute: /^~?\//,
    convention: {
      owner: /Controller$/,
      isAction: ({ signature }, code) =>
        /\bpublic\b/.test(signature) && !/\b(?:static|override)\b/.test(signature) && !/\bNonAction\b/.test(code),
      paths(action) {
        const { area, controller, name } = partsOf(action);
        // `Index` and `Home` are the defaults, and may be left out.
        const shorter = name === "Index" ? [`${area}/${controller}`, ...(controller === "Home" ? [area] : [])] : [];
        return [`${area}/${controller}/${name}/{id?}`, ...shorter];
      },
      name: (action) => `${partsOf(action).controller}.${partsOf(action).name}`,
    },
    fill(path, action) {
      const { area, controller, name } = partsOf(action);
      return path
        .replace(/\[area\]/i, area)
        .replace(/\[controller\]/i, controller)
        .replace(/\[action\]/i, name);
    },
  },
  declare: (project) =>
    project.paths.filter((path) => /\.(?:razor|cshtml)$/.test(path)).flatMap((file) => pageRoutes(project, file)),
  guards: { inert: /^(?:Api\w+|Area|ActionName|Produces\w*|Consumes|Swagger\w+|Endpoint\w+|Tags|MapToApiVersion)$/ },
};

function partsOf({ type, method }: Action): { area: string; controller: string; name: string } {
  return {
    area: /\bArea\("([^"]*)/.exec(type.lead)?.[1] ?? "",
    controller: type.name.replace(/Controller$/, ""),
    name: /\bActionName\((?:"|nameof\()([\w-]+)/.exec(method.lead)?.[1] ?? method.name.replace(/Async$/, ""),
  };
}

/** A component is at the path that it states. A page is at its file's path, and its model has a method for each verb. */
function pageRoutes(project: ProjectTexts, file: string): DeclaredRoute[] {
  const text = project.textOf(file);
  const guards = [...text.matchAll(/^@attribute +\[(.*)\]/gm)].map(([, attribute = ""]) => attribute);
  const [, area = "", page = ""] = /(?:Areas\/([^/]+)\/)?Pages\/(.*)\.cshtml$/.exec(file) ?? [];
  const model = `${file}.cs`;
  const code = page ? project.textOf(model) : "";
  const handlers = [...code.matchAll(/ (On(Get|Post|Put|Patch|Delete)\w*)\(/g)].map(([, name, verb = ""]) => ({
    method: verb.toUpperCase(),
    handler: { file: model, name },
  }));
  const served = handlers.some(({ method }) => method === "GET")
    ? handlers
    : [{ method: "GET", handler: { file } }, ...handlers];
  return [...text.matchAll(/^\uFEFF?@page\b(?: +"([^"\n]*)")?/gm)].flatMap((directive) => {
    const template = directive[1]?.replace(/^~/, "") ?? "";
    const starts = template.startsWith("/") ? [""] : [...new Set([page, page.replace(/(?:^|\/)Index$/, "")])];
    const route = { file, line: lineOf(directive), names: page ? [`/${page}`] : [], guards };
    return starts.flatMap((start) =>
      served.map((each) => ({
        ...route,
        ...each,
        path: `${template.startsWith("/") ? "" : area}/${start}/${template}`,
      })),
    );
  });
}
