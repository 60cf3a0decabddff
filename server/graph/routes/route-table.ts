import { ANY_METHOD, type DeclaredRoute, type Framework, HTTP_METHODS } from "../../languages/framework.ts";
import { FRAMEWORKS } from "../../languages/registry.ts";
import { type Among, type CodeFile, type LocatedSymbol, locatedSymbols } from "../../store/code-index.ts";
import { isTypeKind } from "../../syntax/facts.ts";
import { mayImport, type ValueReader } from "../links/value-reader.ts";
import { memo, unique } from "../memo.ts";
import { annotatedRoutes } from "./annotated-routes.ts";
import { calledRoutes } from "./called-routes.ts";
import { handlerGuards } from "./guards.ts";
import { handlerOfFile, methodsOf, methodsWithInherited } from "./handlers.ts";
import { joinPaths, type Route, routesFitting } from "./route.ts";

/** What each framework declares by the paths of files, or in a language of its own. */
const declarations = new WeakMap<ValueReader, Map<Framework, DeclaredRoute[]>>();

/** A project's HTTP routes, outside its tests; or `only` those that one file declares, or handles by its path. */
export function readRoutes(reader: ValueReader, only?: string): Route[] {
  const readers = new Map<string, Framework>();
  const routes = (only === undefined ? FRAMEWORKS : frameworksOf(reader.languageOf(only))).flatMap((framework) => {
    const { calls, annotations, marker, languages } = framework;
    const isInLanguage: Among = ({ language }) => languages.includes(language ?? "");
    if (marker && reader.code.filesWith("loads", marker, isInLanguage).length === 0) return [];
    const using = (names: object, owner?: RegExp): CodeFile[] =>
      filesUsing(reader, framework, [...Object.keys(names), ...(calls?.literals ?? [])], { owner, only });
    const declared = declaredBy(reader, framework).filter(
      ({ handler }) => only === undefined || handler?.file === only,
    );
    const withRoutes = calls ? using(calls.routes) : [];
    const found = [
      ...(calls && withRoutes.length > 0
        ? calledRoutes(reader, framework, calls, unique([...withRoutes, ...using(calls.mounts ?? {})]))
        : []),
      ...(annotations
        ? annotatedRoutes(reader, framework, annotations, using(annotations.names, annotations.convention?.owner))
        : []),
      ...declaredRoutes(reader, framework, declared),
    ];
    return found.filter(({ file, line }) => {
      const place = `${line}:${file}`;
      if (!readers.has(place)) readers.set(place, framework);
      return readers.get(place) === framework;
    });
  });
  const distinct = new Map(routes.map((route) => [`${nameOfRoute(route)} ${route.line}:${route.file}`, route]));
  return [...distinct.values()].map((route) => {
    const { handler, isInline, framework } = route;
    return {
      ...route,
      ...(handler && isInline && { handler: { ...handler, symbol: { ...handler.symbol, name: nameOfRoute(route) } } }),
      ...(framework.hasPages && { isPage: true }),
      guards: () => reader.code.reading(() => unique([...(route.guards?.() ?? []), ...handlerGuards(reader, route)])),
    };
  });
}

export function frameworksOf(language: string | null): Framework[] {
  return FRAMEWORKS.filter(({ languages }) => languages.includes(language ?? ""));
}

function declaredBy(reader: ValueReader, framework: Framework): DeclaredRoute[] {
  const declare = (): DeclaredRoute[] =>
    framework.declare?.({
      paths: reader.pathsOutsideTests,
      textOf: (path) => reader.code.textOf(path) ?? "",
    }) ?? [];
  return memo(
    memo(declarations, reader, () => new Map()),
    framework,
    declare,
  );
}

/** The files outside tests that name one of a framework's words, or are named as its controllers are. */
function filesUsing(
  reader: ValueReader,
  { languages, imports }: Framework,
  names: string[],
  { owner, only }: { owner?: RegExp | undefined; only?: string | undefined },
): CodeFile[] {
  const among: Among = ({ language, sourceType }, text) =>
    languages.includes(language ?? "") && sourceType !== "test" && (!imports || mayImport(text(), imports));
  const controllers = owner ? reader.paths.filter((path) => owner.test(path.replace(/\.\w+$/, ""))) : [];
  const paths = unique([
    ...names.flatMap((each) =>
      reader.code.filesWith("refers", each, only === undefined ? among : [only]).map(({ path }) => path),
    ),
    ...controllers,
  ]);
  return paths.sort().flatMap((path) => {
    const file = (only ?? path) === path && reader.code.file(path);
    if (!file || !languages.includes(file.language ?? "") || reader.isTest(path)) return [];
    return !imports || reader.imports(file, imports) ? file : [];
  });
}

function declaredRoutes(reader: ValueReader, framework: Framework, declared: DeclaredRoute[]): Route[] {
  const { code } = reader;
  // Ancestors cost much to find, and most actions are in no type that another extends.
  const heritable = new Map<string, boolean>();
  const isHeritable = (name: string, folder: string): boolean =>
    memo(heritable, `${folder} ${name}`, () =>
      code
        .filesWith("defines", name)
        .flatMap(({ path }) => (path.startsWith(folder) ? code.symbolsOf(path) : []))
        .some(
          (symbol) => symbol.name === name && symbol.parent && code.filesWith("inherits", symbol.parent).length > 0,
        ),
    );
  return declared.map(({ handler: named, guards = [], ...given }) => {
    // A path may start with an optional group, as `(/:locale)/orders` does.
    const path = joinPaths(given.path).replace(/(?<=.)\/$|^\/(?=\(\/.*\)\/)/g, "");
    const route = { ...given, framework, path, handler: null, guards: () => guards };
    const { file, name, owner, folder = "" } = named ?? {};
    if (file === undefined || !reader.code.file(file)) return route;
    const symbols = locatedSymbols(reader.code, file);
    const type = symbols.findLast(({ symbol }) => isTypeKind(symbol.kind) && owner?.test(symbol.name));
    const isNamed = ({ symbol }: LocatedSymbol): boolean => symbol.name === name && symbol.scope === undefined;
    const own = (type ? methodsOf(reader, type) : symbols).find(isNamed);
    const inherited = !own && type && name && isHeritable(name, folder) ? methodsWithInherited(reader, type) : [];
    const handler = own ?? inherited.find(isNamed) ?? type;
    return { ...route, ...(handler ? { handler, owner: type, action: name } : handlerOfFile(reader, file)) };
  });
}

export function nameOfRoute({ method, path }: Route): string {
  return `${method} ${path}`;
}

/** Nothing of its path is known, so it might serve any request or none. */
export function isComputed({ path }: Route): boolean {
  return /^(?:\/<<[^>]*>>)+\/?$/.test(path);
}

/** Reads `PATCH /orders/42`, `/orders/42` or a whole URL. Undefined for any other text. */
export function parseRequest(text: string): { method?: string; path: string } | undefined {
  const [, verb, host, path] = /^(?:([a-z]+)\s+)?(https?:\/\/[^/\s]+)?(\/[^\s#]*)?(?:#\S*)?$/i.exec(text.trim()) ?? [];
  const method = verb?.toUpperCase();
  if (!(host ?? path) || (method && ![...HTTP_METHODS, ANY_METHOD, "WEBSOCKET"].includes(method))) return undefined;
  return { method: method === ANY_METHOD ? undefined : method, path: path?.replace(/\?(?![}/]|$).*/, "") ?? "/" };
}

/** The routes that fit a request, the one that serves it first. */
export function routesServing(routes: Route[], { method, path }: { method?: string; path: string }): Route[] {
  const allows = ({ method: own, framework }: Route): boolean =>
    !method || own === method || own === ANY_METHOD || (method === "HEAD" && own === "GET" && !framework.refusesHead);
  const candidates = routes.filter((route) => allows(route) && !isComputed(route));
  const named = candidates.filter((route) => route.path === path && /[{:<*[]/.test(path));
  const addressed = candidates.filter(({ framework }) => !framework.separator);
  return unique([...named, ...routesFitting(addressed, path, method)]);
}
