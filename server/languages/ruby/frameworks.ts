import { posix } from "node:path";
import { plural, singular } from "../../text/inflection.ts";
import { ANY_METHOD, type DeclaredRoute, type Framework, type ProjectTexts } from "../framework.ts";
import { type Call, callOf, type Statement, statementsIn, unrolled } from "./statements.ts";

export const rails: Framework = {
  name: "Rails",
  languages: ["ruby"],
  findsMethods: true,
  takesFirst: true,
  formatSuffix: "(.:format)",
  unread: "the routes of engines, and gems' helpers such as devise_for",
  unreadGuards: "Rack's middleware, constraints, and the filters of libraries",
  guards: {
    filters: {
      calls: {
        before_action: "append",
        around_action: "append",
        append_before_action: "append",
        prepend_before_action: "prepend",
        prepend_around_action: "prepend",
        skip_before_action: "skip",
        skip_around_action: "skip",
        include: "include",
      },
      only: "only",
      except: "except",
      conditions: ["if", "unless"],
    },
  },
  declare: (project) =>
    project.paths
      .filter((path) => /(?:^|\/)config\/routes\.rb$/.test(path))
      .flatMap((file) => sharingNames(new RoutesFile(project, posix.dirname(file)).read(file, OUTERMOST))),
};

/** What a route's path and its helper's name start with. */
interface Prefix {
  path: string;
  as: string;
}

/** What the blocks around a line say. It follows Rails's own `Mapper`. */
interface Scope extends Prefix {
  file: string;
  module: string;
  controller?: string | undefined;
  level?: "resources" | "resource" | "nested" | "collection" | "member" | "new";
  resource?: Resource;
  isShallow?: boolean | undefined;
  /** Outside any resource, where the members of a shallow one go. */
  shallow: Prefix;
}

interface Resource {
  paths: Record<"nested" | "collection" | "member" | "new", string>;
  memberName: string;
  collectionName: string;
  isShallow: boolean;
}

const OUTERMOST: Scope = { file: "", path: "", as: "", module: "", shallow: { path: "", as: "" } };

const ACTIONS = [
  ["index", "get", "collection"],
  ["create", "post", "collection"],
  ["new", "get", "new"],
  ["edit", "get", "member"],
  ["show", "get", "member"],
  ["update", "patch", "member"],
  ["update", "put", "member"],
  ["destroy", "delete", "member"],
] as const;

const VERBS = ["get", "post", "put", "patch", "delete", "options", "match", "root"];
/** These add nothing to their resource's path or name. */
const PLAIN_ACTION = /^(?:index|create|new|show|update|destroy)$/;
/** Loops and concerns inside each other multiply. */
const MAX_STATEMENTS = 50_000;

class RoutesFile {
  private readonly concerns = new Map<string, { file: string; body: Statement[] }>();
  private readonly drawn = new Set<string>();
  private statementsRead = 0;

  constructor(
    private readonly project: ProjectTexts,
    private readonly configFolder: string,
  ) {}

  read(file: string, scope: Scope): DeclaredRoute[] {
    if (this.drawn.has(file)) return [];
    this.drawn.add(file);
    return this.block(statementsIn(this.project.textOf(file)), { ...scope, file });
  }

  private block(statements: Statement[], scope: Scope): DeclaredRoute[] {
    return statements.flatMap((statement) =>
      ++this.statementsRead > MAX_STATEMENTS ? [] : this.statement(statement, scope),
    );
  }

  private statement(statement: Statement, scope: Scope): DeclaredRoute[] {
    const { line, body } = statement;
    const call = callOf(statement);
    const { keyword, names, option } = call;
    const [name = ""] = names;
    if (VERBS.includes(keyword)) return this.verb(line, call, scope);
    switch (keyword) {
      case "resources":
      case "resource":
        return names.flatMap((each) => this.resource(statement, call, each, nested(scope)));
      case "namespace":
        return this.block(body, scoped(nested(scope), call, { path: name, as: name, module: name }));
      case "scope":
        return this.block(body, scoped(scope, call, { path: names.join("/"), as: "", module: "" }));
      case "member":
      case "collection":
      case "new":
      case "nested":
        return this.block(body, entered(scope, keyword));
      case "controller":
        return this.block(body, { ...scope, controller: name });
      case "shallow":
        return this.block(body, { ...scope, isShallow: true });
      case "concern":
        this.concerns.set(name, { file: scope.file, body });
        return [];
      case "concerns":
        return this.withConcerns(names, scope);
      case "draw":
        return this.read(`${this.configFolder}/routes/${name}.rb`, scope);
      case "mount": {
        const path = option("at")?.[0] ?? /=>\s*["']([^"']*)/.exec(statement.code)?.[1] ?? "";
        return [{ method: ANY_METHOD, path: `${scope.path}/${path}/*`, file: scope.file, line, handler: null }];
      }
      default:
        return this.block(unrolled(statement) ?? body, scope);
    }
  }

  private resource({ line, body }: Statement, call: Call, name: string, scope: Scope): DeclaredRoute[] {
    const { keyword, option } = call;
    const isPlural = keyword === "resources";
    const step = option("path")?.[0] ?? name;
    const parameter = option("param")?.[0] ?? "id";
    const as = option("as")?.[0] ?? name;
    const memberName = isPlural ? singular(as) : as;
    const isShallow = option("shallow") ? option("shallow")?.[0] === "true" : scope.isShallow;
    const inner: Scope = {
      ...scope,
      module: posix.join(scope.module, option("module")?.[0] ?? ""),
      controller: option("controller")?.[0] ?? (isPlural ? name : plural(name)),
      level: isPlural ? "resources" : "resource",
      isShallow,
      resource: {
        paths: {
          collection: step,
          new: `${step}/new`,
          member: isPlural ? `${step}/:${parameter}` : step,
          nested: isPlural ? `${step}/:${memberName}_${parameter}` : step,
        },
        memberName,
        collectionName: isPlural && memberName === as ? `${as}_index` : as,
        isShallow: isPlural && isShallow === true,
      },
    };
    const isWanted = (action: string): boolean =>
      (isPlural || action !== "index") &&
      (option("only")?.includes(action) ?? true) &&
      !option("except")?.includes(action);
    return [
      ...this.block(body, inner),
      ...this.withConcerns(option("concerns") ?? [], inner),
      ...ACTIONS.filter(([action]) => isWanted(action)).flatMap(([action, verb, on]) =>
        this.verb(line, callOf({ line, code: `${verb} :${action}`, body: [] }), entered(inner, on)),
      ),
    ];
  }

  private verb(line: number, call: Call, outer: Scope): DeclaredRoute[] {
    const { keyword, names, isSymbol, option, arrow } = call;
    const isRoot = keyword === "root";
    const [name = isRoot ? "" : undefined] = names;
    if (name === undefined) return [];
    const on = option("on")?.[0] ?? (outer.level === "resource" ? "member" : undefined);
    const scope = on === "member" || on === "collection" || on === "new" ? entered(outer, on) : nested(outer);
    const target = option("to")?.[0] ?? arrow ?? (isRoot ? names[0] : undefined);
    const [controller, action] = target?.includes("#") ? target.split("#") : [];
    // `get "reports/daily"` names its controller and its action.
    const implied = scope.controller ?? posix.dirname(name).replace(/^\//, "");
    const handler =
      target !== undefined && !action && /\W|^[A-Z]|^(?:redirect|proc|lambda)$/.test(target)
        ? null
        : this.handler(
            scope,
            controller || (option("controller")?.[0] ?? implied),
            action ?? target ?? option("action")?.[0] ?? posix.basename(name).replaceAll("-", "_"),
          );
    const isPlain = scope.level !== undefined && scope.level !== "nested" && PLAIN_ACTION.test(name);
    const step = option("path")?.[0] ?? (isRoot || (isPlain && isSymbol) ? "" : name);
    const word = option("as")?.[0] ?? (isRoot ? "root" : isPlain ? "" : /^[\w/-]+$/.test(name) ? name : undefined);
    const methods = keyword === "match" ? (option("via") ?? ["all"]) : [isRoot ? "get" : keyword];
    return methods.map((method) => ({
      method: method === "all" ? ANY_METHOD : method.toUpperCase(),
      path: `${scope.path}/${step}`.replace("(.:format)", "").replace(/\/+\((?:\/|(?=[:*]?\w+\)+(?:\/|$)))/g, "(/"),
      names: word === undefined && scope.resource ? [] : [helperName(scope, word ?? "")],
      file: scope.file,
      line,
      handler,
    }));
  }

  private withConcerns(names: string[], scope: Scope): DeclaredRoute[] {
    return names.flatMap((name) => {
      const concern = this.concerns.get(name);
      // Taken out meanwhile, so that one that names itself ends.
      this.concerns.delete(name);
      const routes = concern ? this.block(concern.body, { ...scope, file: concern.file }) : [];
      if (concern) this.concerns.set(name, concern);
      return routes;
    });
  }

  private handler({ module }: Scope, controller: string, name: string): DeclaredRoute["handler"] {
    const folder = posix.join(this.configFolder, "../app/controllers");
    const file = posix.join(folder, controller.startsWith("/") ? "" : module, `${controller}_controller.rb`);
    // An action with no method of its own is inherited, or only shows a template.
    return { file, name, owner: /Controller$/, folder };
  }
}

function scoped(scope: Scope, { option, keyword }: Call, given: Prefix & { module: string }): Scope {
  const path = option("path")?.[0] ?? given.path;
  const as = option("as")?.[0] ?? given.as;
  const isOuter = keyword === "namespace" || scope.level !== "nested";
  return {
    ...scope,
    ...below(scope, path, as),
    module: posix.join(scope.module, option("module")?.[0] ?? given.module),
    controller: option("controller")?.[0] ?? scope.controller,
    isShallow: option("shallow") ? option("shallow")?.[0] === "true" : scope.isShallow,
    shallow: below(
      scope.shallow,
      option("shallow_path")?.[0] ?? (isOuter ? path : ""),
      option("shallow_prefix")?.[0] ?? (isOuter ? as : ""),
    ),
  };
}

/** What stands directly in a resource's block belongs to one of its members. */
function nested(scope: Scope): Scope {
  return scope.level === "resources" || scope.level === "resource" ? entered(scope, "nested") : scope;
}

function entered(scope: Scope, level: keyof Resource["paths"]): Scope {
  const { resource } = scope;
  if (!resource) return scope;
  const start = resource.isShallow && (level === "member" || level === "nested") ? scope.shallow : scope;
  return { ...scope, level, ...below(start, resource.paths[level], level === "nested" ? resource.memberName : "") };
}

function below(outer: Prefix, path: string, as: string): Prefix {
  return { path: `${outer.path}/${path}`, as: `${outer.as}/${as}` };
}

function helperName({ level, as, resource }: Scope, word: string): string {
  const own = level === "collection" ? resource?.collectionName : resource?.memberName;
  const parts = !level || level === "nested" ? [as, word] : [word, level === "new" ? "new" : "", as, own];
  return parts.join("/").split(/[/-]/).filter(Boolean).join("_");
}

/** A name belongs to the first path that takes it, and a helper gives that path whatever the method. */
function sharingNames(routes: DeclaredRoute[]): DeclaredRoute[] {
  const pathOf = ({ path }: DeclaredRoute): string => path.split("/").filter(Boolean).join("/");
  const taken = new Set<string>();
  const names = new Map<string, string[]>();
  for (const route of routes) {
    const [name] = route.names ?? [];
    if (!name || taken.has(name)) continue;
    taken.add(name);
    names.set(pathOf(route), [...(names.get(pathOf(route)) ?? []), name]);
  }
  return routes.map((route) => ({ ...route, names: names.get(pathOf(route)) ?? [] }));
}
