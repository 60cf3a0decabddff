import type { Route } from "../graph/routes/route.ts";
import { isComputed, nameOfRoute, parseRequest, routesServing } from "../graph/routes/route-table.ts";
import { FRAMEWORKS } from "../languages/registry.ts";
import { BrainError } from "../platform/errors.ts";
import type { RouteRow, RoutesReply } from "../protocol/routes.ts";
import { clip } from "../render/budget.ts";
import type { LocatedSymbol } from "../store/code-index.ts";
import { filesMatching } from "./files/path-filter.ts";
import { isTestFile, type Navigation } from "./navigation.ts";
import { findSymbol, qualifiedName, type SymbolName } from "./symbols/find-symbol.ts";

interface RoutesRequest {
  /** `PATCH /orders/42`, a path, or else words that a route's path or handler holds. */
  request?: string | undefined;
  /** Only those that are declared in this folder or file. */
  path?: string | undefined;
  limit: number;
}

const MAX_NAMED = 5;

export function listRoutes(navigation: Navigation, { request = "", path, limit }: RoutesRequest): RoutesReply {
  const files = path === undefined ? null : new Set(filesMatching(navigation, path).map((file) => file.path));
  const all = navigation.graph.routes.filter(({ file }) => (files?.has(file) ?? true) && !isTestFile(navigation, file));
  const parsed = parseRequest(request);
  const serving = parsed ? routesServing(all, parsed) : all.filter((route) => isNamed(route, request));
  // Where nothing serves a request, the same path may take other methods, or be the start of longer ones.
  const similar = (): Route[] => {
    const words = (parsed?.path ?? request).toLowerCase().split(/\s+/);
    const holds = (route: Route): boolean => {
      const text = `${nameOfRoute(route)} ${route.handler ? qualifiedName(route.handler.symbol) : ""}`.toLowerCase();
      return words.every((word) => text.includes(word));
    };
    return [...new Set([...(parsed ? routesServing(all, { path: parsed.path }) : []), ...all.filter(holds)])];
  };
  const found = serving.length > 0 ? serving : similar();
  const computed = all.filter(isComputed).map(({ file, line }) => `${file}:${line}`);
  const routes = found
    .slice(0, limit)
    .map((route) => (route === serving[0] || found.length === 1 ? guardedRow(route) : routeRow(route)));
  const unread = new Map(all.map(({ framework }) => [framework.name, framework.unread]));
  return {
    request: parsed ? [parsed.method, parsed.path].join(" ").trim() : null,
    is_served: serving.length > 0,
    routes,
    count: routes.length,
    truncated: found.length > limit,
    total_routes: all.length,
    ...(parsed &&
      serving.length === 0 &&
      computed.length > 0 && {
        warnings: [`It may be one whose path is computed: ${computed.slice(0, MAX_NAMED).join(", ")}.`],
      }),
    frameworks_known: FRAMEWORKS.flatMap(({ name, kin = [] }) => [name, ...kin.map((each) => each.name)]),
    ...(serving.length === 0 && {
      unread: [...unread].flatMap(([framework, routes]) => (routes ? { framework, routes } : [])),
    }),
  };
}

export function routeRow({ method, path, framework, file, line, handler, isInline, names, isPage }: Route): RouteRow {
  const name = handler && !isInline ? qualifiedName(handler.symbol) : null;
  return {
    method,
    path,
    framework: framework.name,
    file,
    line,
    handler: handler && { name, file: handler.path, line: handler.symbol.nameLine },
    ...(names?.length && { names }),
    ...(isPage && { is_page: true }),
  };
}

export function guardedRow(route: Route): RouteRow {
  const { unreadGuards } = route.framework;
  return { ...routeRow(route), guards: route.guards?.() ?? [], ...(unreadGuards && { unread_guards: unreadGuards }) };
}

/** `findSymbol`, which also takes a request for the handler that serves it. */
export function findSymbolOrHandler(navigation: Navigation, name: SymbolName): LocatedSymbol {
  const request = parseRequest(name.symbol);
  if (!request) return findSymbolOrProcedure(navigation, name);
  // Without a method, it may as well be an absolute path with a place in it.
  if (!request.method && /\.\w+:/.test(request.path)) return findSymbol(navigation, name);
  const [route] = routesServing(navigation.graph.routes, request);
  if (route?.handler) return route.handler;
  if (!route && !request.method) return findSymbol(navigation, name);
  const reason = route
    ? `${nameOfRoute(route)}, at ${route.file}:${route.line}, is handled outside the project's code.`
    : `No known route serves ${clip(name.symbol, 200)}. List the routes to see what is known.`;
  throw new BrainError("not_found", reason);
}

function findSymbolOrProcedure(navigation: Navigation, name: SymbolName): LocatedSymbol {
  try {
    return findSymbol(navigation, name);
  } catch (error) {
    const isMissing = error instanceof BrainError && error.kind === "not_found" && /[. ]/.test(name.symbol);
    const route = isMissing ? navigation.graph.routes.find((each) => isNamed(each, name.symbol)) : undefined;
    if (!route?.handler) throw error;
    return route.handler;
  }
}

/** Some frameworks' routes have a dotted name for a path. */
function isNamed(route: Route, text: string): boolean {
  return route.path === text || nameOfRoute(route) === text;
}
