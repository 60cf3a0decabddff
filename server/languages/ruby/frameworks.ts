import { posix } from "node:path";
import { ANY_METHOD, type DeclaredRoute, type Framework, type ProjectTexts } from "../framework.ts";

export const rails: Framework = {
  name: "Rails",
  languages: ["ruby"],
  takesFirst: true,
  formatSuffix: "(.:format)",
  declare: (project) =>
    project.paths
      .filter((path) => /(?:^|\/)config\/routes\.rb$/.test(path))
      .flatMap((file) => new RoutesFile(project, posix.dirname(file)).read(file, { path: "", module: "" })),
};

/** What the blocks around a line say. */
interface Scope {
  path: string;
  module: string;
  controller?: string;
  /** Directly inside `resources`: where its `member` and `collection` routes go. */
  resource?: { member: string; collection: string };
  /** Outside any resource, where the members of a shallow one go. */
  outerPath?: string;
  isShallow?: boolean;
}

interface Statement {
  line: number;
  indent: number;
  keyword: string;
  /** The names and strings before the options. */
  names: string[];
  /** Each name or string in an option's value. */
  option(name: string): string[] | undefined;
  /** After `"path" =>`. */
  arrow: string | undefined;
}

const ACTIONS = [
  ["index", "GET", "collection", ""],
  ["create", "POST", "collection", ""],
  ["new", "GET", "collection", "new"],
  ["edit", "GET", "member", "edit"],
  ["show", "GET", "member", ""],
  ["update", "PATCH", "member", ""],
  ["update", "PUT", "member", ""],
  ["destroy", "DELETE", "member", ""],
] as const;

const VERBS = ["get", "post", "put", "patch", "delete", "options", "match", "root"];
const VALUE = String.raw`"[^"]*"|'[^']*'|:\w+`;
const BLOCK_START = /(?:\bdo|\{)\s*(?:\|[^|]*\|\s*)?$|^\s*(?:if|unless|case|begin|def|class|module)\b(?!.*\bend\s*$)/;
const BLOCK_END = /^\s*(?:end\b|\})/;

/** Reads the routes' own language. Its blocks are told by their indentation. */
class RoutesFile {
  private readonly concerns = new Map<string, { file: string; statements: Statement[] }>();
  private readonly drawn = new Set<string>();

  constructor(
    private readonly project: ProjectTexts,
    private readonly configFolder: string,
  ) {}

  read(file: string, scope: Scope): DeclaredRoute[] {
    if (this.drawn.has(file)) return [];
    this.drawn.add(file);
    return this.block(file, statementsIn(this.project.textOf(file)), scope);
  }

  private block(file: string, statements: Statement[], scope: Scope): DeclaredRoute[] {
    const routes: DeclaredRoute[] = [];
    for (let rest = statements; rest[0]; ) {
      const statement = rest[0];
      const next = rest.findIndex(({ indent }, position) => position > 0 && indent <= statement.indent);
      routes.push(...this.statement(file, statement, next < 0 ? rest.slice(1) : rest.slice(1, next), scope));
      rest = next < 0 ? [] : rest.slice(next);
    }
    return routes;
  }

  private statement(file: string, statement: Statement, body: Statement[], scope: Scope): DeclaredRoute[] {
    const { keyword, names, option } = statement;
    const [name = ""] = names;
    const within = (changes: Partial<Scope>): DeclaredRoute[] => this.block(file, body, { ...scope, ...changes });
    if (VERBS.includes(keyword)) return this.verb(file, statement, scope);
    switch (keyword) {
      case "resources":
      case "resource":
        return names.flatMap((each) => this.resource(file, statement, each, body, scope));
      case "namespace":
      case "scope": {
        const module = option("module")?.[0] ?? (keyword === "namespace" ? name : "");
        const path = `${scope.path}/${option("path")?.[0] ?? name}`;
        return within({
          path,
          module: posix.join(scope.module, module),
          controller: option("controller")?.[0] ?? scope.controller,
        });
      }
      case "member":
      case "collection":
        return within({ path: scope.resource?.[keyword] ?? scope.path });
      case "controller":
        return within({ controller: name });
      case "shallow":
        return within({ isShallow: true });
      case "concern":
        this.concerns.set(name, { file, statements: body });
        return [];
      case "concerns":
        return this.withConcerns(names, scope);
      case "draw":
        return this.read(`${this.configFolder}/routes/${name}.rb`, scope);
      default:
        return within({});
    }
  }

  private resource(file: string, statement: Statement, name: string, body: Statement[], scope: Scope): DeclaredRoute[] {
    const { keyword, line, option } = statement;
    const isPlural = keyword === "resources";
    const step = option("path")?.[0] ?? name;
    const parameter = option("param")?.[0] ?? "id";
    const isShallow = scope.isShallow || option("shallow") !== undefined;
    const outerPath = scope.outerPath ?? scope.path;
    const collection = `${scope.path}/${step}`;
    const own = isShallow && isPlural ? `${outerPath}/${step}` : collection;
    const resource = { collection, member: isPlural ? `${own}/:${parameter}` : own };
    const inner: Scope = {
      path: isPlural ? `${own}/:${singular(name)}_${parameter}` : own,
      module: posix.join(scope.module, option("module")?.[0] ?? ""),
      controller: option("controller")?.[0] ?? (isPlural ? name : plural(name)),
      ...{ resource, outerPath, isShallow },
    };
    const isWanted = (action: string): boolean =>
      (isPlural || action !== "index") && (option("only")?.includes(action) ?? !option("except")?.includes(action));
    return [
      ...this.block(file, body, inner),
      ...this.withConcerns(option("concerns") ?? [], inner),
      ...ACTIONS.filter(([action]) => isWanted(action)).map(([action, method, on, suffix]) => ({
        ...{ method, path: `${resource[on]}/${suffix}`, file, line },
        handler: this.handler(inner, inner.controller, action),
      })),
    ];
  }

  private verb(
    file: string,
    { keyword, line, names: [name = ""], option, arrow }: Statement,
    scope: Scope,
  ): DeclaredRoute[] {
    const isRoot = keyword === "root";
    const target = option("to")?.[0] ?? arrow ?? (isRoot ? name : undefined);
    const [controller, action] = target?.includes("#") ? target.split("#") : [];
    // `get "reports/daily"` names its controller and its action.
    const implied = scope.controller ?? posix.dirname(name).replace(/^\//, "");
    const handler =
      target !== undefined && !action && /\W|^[A-Z]|^redirect$/.test(target)
        ? null
        : this.handler(
            scope,
            controller || (option("controller")?.[0] ?? implied),
            action ?? target ?? option("action")?.[0] ?? posix.basename(name).replaceAll("-", "_"),
          );
    const [on] = option("on") ?? [];
    const base = ((on === "member" || on === "collection") && scope.resource?.[on]) || scope.path;
    const methods = keyword === "match" ? (option("via") ?? ["all"]) : [isRoot ? "get" : keyword];
    return methods.map((method) => ({
      method: method === "all" ? ANY_METHOD : method.toUpperCase(),
      ...{ path: isRoot ? base : `${base}/${name}`, file, line, handler },
    }));
  }

  private withConcerns(names: string[], scope: Scope): DeclaredRoute[] {
    return names.flatMap((name) => {
      const concern = this.concerns.get(name);
      // Taken out meanwhile, so that one that names itself ends.
      this.concerns.delete(name);
      const routes = concern ? this.block(concern.file, concern.statements, scope) : [];
      if (concern) this.concerns.set(name, concern);
      return routes;
    });
  }

  private handler({ module }: Scope, controller = "", name: string): DeclaredRoute["handler"] {
    const folder = controller.startsWith("/") ? "" : module;
    const file = posix.join(this.configFolder, "../app/controllers", folder, `${controller}_controller.rb`);
    // An action with no method of its own is inherited, or only shows a template.
    return { file, name, owner: /Controller$/ };
  }
}

function statementsIn(text: string): Statement[] {
  const lines = text.split(/\r?\n/).map((line) => line.replace(/(?:^|\s)#(?:\s.*|$)|^\s*#.*/, ""));
  const statements: Statement[] = [];
  // Where tabs and spaces are mixed, widths say nothing, so the open blocks are counted instead.
  const isMixed = /^ *\t/m.test(text) && /^\t* /m.test(text);
  let openBlocks = 0;
  for (let position = 0; position < lines.length; position++) {
    const line = position + 1;
    let code = lines[position] ?? "";
    while (/(?:,|=>|[([])\s*$/.test(code) && position + 1 < lines.length) code += lines[++position];
    const [, indent = "", keyword, rest = ""] = /^(\s*)([\w.]+)[\s(]*(.*)/.exec(code) ?? [];
    if (BLOCK_END.test(code)) openBlocks--;
    const depth = isMixed ? openBlocks : indent.length;
    if (BLOCK_START.test(code)) openBlocks++;
    if (!keyword || keyword === "end") continue;
    const leading = /^(?:(?::\w+\b(?!\s*=>)|"[^"]*"|'[^']*')[\s,]*)*/.exec(rest)?.[0] ?? "";
    const option = (name: string): string[] | undefined => {
      const value = new RegExp(
        String.raw`(?:\b${name}:|:${name}\s*=>)\s*(%[iw][[(][^\])]*|\[[^\]]*|${VALUE}|\w+)`,
      ).exec(rest)?.[1];
      return value === undefined ? undefined : valuesIn(value);
    };
    const arrow = new RegExp(String.raw`^=>\s*(${VALUE}|\w+)`).exec(rest.slice(leading.length))?.[1];
    statements.push({
      line,
      indent: depth,
      keyword,
      names: leading ? valuesIn(leading) : [],
      option,
      arrow: arrow && valuesIn(arrow)[0],
    });
  }
  return statements;
}

function valuesIn(code: string): string[] {
  const values = [...code.replace(/^%[iw]/, "").matchAll(/"([^"]*)"|'([^']*)'|(\w+)/g)];
  return values.map(([, double, single, bare]) => double ?? single ?? bare ?? "");
}

function singular(name: string): string {
  return name.replace(/ies$/, "y").replace(/(?<=ss|x|ch|sh)es$|(?<!s)s$/, "");
}

function plural(name: string): string {
  return /[^s]s$/.test(name) ? name : `${name.replace(/(?<![aeiou])y$/, "ie").replace(/(?<=ss|x|ch|sh)$/, "e")}s`;
}
