import { Budget } from "../../graph/budget.ts";
import { unique } from "../../graph/memo.ts";
import { ANY_METHOD, type DeclaredRoute, type Framework, HTTP_METHODS } from "../../languages/framework.ts";
import { FRAMEWORKS } from "../../languages/registry.ts";
import type { CodeFile, LocatedSymbol } from "../../store/code-index.ts";
import { contains } from "../../syntax/offsets.ts";
import { isTestFile, type Navigation, type RouteTable, symbolsIn } from "../navigation.ts";
import { annotatedRoutes } from "./annotated-routes.ts";
import { calledRoutes } from "./called-routes.ts";
import { joinPaths, type Route, routesFitting } from "./route.ts";
import { ValueReader } from "./value-reader.ts";

/** A project's HTTP routes, outside its tests. They are read when first asked for, and again after any edit. */
export class CachedRouteTable implements RouteTable {
  private known: { version: number; routes: Route[] } | undefined;
  /** By framework and file id, which changes with the file's content: whether it imports that framework. */
  private readonly importing = new Map<string, boolean>();

  all(navigation: Navigation): Route[] {
    const { code } = navigation;
    if (this.known?.version !== code.version) {
      this.known = { version: code.version, routes: code.reading(() => this.read(navigation)) };
    }
    return this.known.routes;
  }

  handledAt(navigation: Navigation, path: string, offset: number, symbol: LocatedSymbol | null): Route[] {
    return this.all(navigation).filter(({ handler, isInline }) => {
      if (handler?.path !== path) return false;
      return isInline ? contains(handler.symbol, offset) : handler.symbol.start === symbol?.symbol.start;
    });
  }

  dropCaches(): void {
    this.known = undefined;
    this.importing.clear();
  }

  private read(navigation: Navigation): Route[] {
    const isTest = (path: string): boolean => isTestFile(navigation, path);
    // The table is kept, so the question that happens to come first must not pay for it.
    const reader = new ValueReader(navigation.code, navigation.graph.charging(new Budget()), isTest);
    const project = {
      paths: [...navigation.files.indexed.keys()].filter((path) => !isTest(path)).sort(),
      textOf: (path: string) => navigation.code.textOf(path) ?? "",
    };
    const readers = new Map<string, Framework>();
    const routes = FRAMEWORKS.flatMap((framework) => {
      const { calls, annotations, declare } = framework;
      const using = (names: object, owner?: RegExp): CodeFile[] =>
        this.filesUsing(navigation, framework, Object.keys(names), owner);
      const withRoutes = calls ? using(calls.routes) : [];
      const found = [
        ...(calls && withRoutes.length > 0
          ? calledRoutes(reader, framework, calls, unique([...withRoutes, ...using(calls.mounts ?? {})]))
          : []),
        ...(annotations
          ? annotatedRoutes(reader, framework, annotations, using(annotations.names, annotations.convention?.owner))
          : []),
        ...(declare?.(project) ?? []).map((route) => withHandler(navigation, reader, framework, route)),
      ];
      return found.filter(({ file, line }) => {
        const place = `${line}:${file}`;
        if (!readers.has(place)) readers.set(place, framework);
        return readers.get(place) === framework;
      });
    });
    const distinct = new Map(routes.map((route) => [`${nameOfRoute(route)} ${route.line}:${route.file}`, route]));
    return [...distinct.values()].map((route) => {
      const { handler, isInline } = route;
      return handler && isInline
        ? { ...route, handler: { ...handler, symbol: { ...handler.symbol, name: nameOfRoute(route) } } }
        : route;
    });
  }

  /** The files outside tests that name one of a framework's words, or are named as its controllers are. */
  private filesUsing(navigation: Navigation, framework: Framework, names: string[], owner?: RegExp): CodeFile[] {
    const { code, files } = navigation;
    const { name, languages, imports } = framework;
    const controllers = owner ? [...files.indexed.keys()].filter((path) => owner.test(path.replace(/\.\w+$/, ""))) : [];
    const paths = unique([
      ...names.flatMap((each) => code.filesWith("refers", each).map(({ path }) => path)),
      ...controllers,
    ]);
    return paths.sort().flatMap((path) => {
      const file = code.file(path);
      if (!file || !languages.includes(file.language ?? "") || isTestFile(navigation, path)) return [];
      const key = `${name} ${file.id}`;
      if (imports && !this.importing.has(key)) {
        this.importing.set(
          key,
          code.outline(file).imports.some(({ module }) => imports.test(module)),
        );
      }
      return !imports || this.importing.get(key) ? file : [];
    });
  }
}

function withHandler(
  navigation: Navigation,
  reader: ValueReader,
  framework: Framework,
  declared: DeclaredRoute,
): Route {
  const route = { ...declared, framework, path: joinPaths(declared.path), handler: null };
  const { file, name, owner } = declared.handler ?? {};
  if (file === undefined || !navigation.files.indexed.has(file)) return route;
  const symbols = symbolsIn(navigation, file);
  const handler =
    symbols.find(({ symbol }) => symbol.name === name) ?? symbols.findLast(({ symbol }) => owner?.test(symbol.name));
  return {
    ...route,
    ...(handler ? { handler } : reader.inlineHandler({ path: file, start: 0, end: reader.text(file).text.length })),
  };
}

export function nameOfRoute({ method, path }: Route): string {
  return `${method} ${path}`;
}

/** Nothing of its path is known, so it might serve any request or none. */
export function isComputed({ path }: Route): boolean {
  return /^(?:\/<<[^>]*>>)+$/.test(path);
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
  const allowed = (own: string): boolean => !method || own === method || own === ANY_METHOD;
  const candidates = routes.filter((route) => allowed(route.method) && !isComputed(route));
  // Of two that fit equally, the one that names the method is meant.
  const fitting = routesFitting(
    candidates.toSorted((a, b) => Number(a.method === ANY_METHOD) - Number(b.method === ANY_METHOD)),
    path,
  );
  return unique([...candidates.filter((route) => route.path === path && /[{:<*[]/.test(path)), ...fitting]);
}
