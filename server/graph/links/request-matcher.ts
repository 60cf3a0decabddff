import { ANY_METHOD, HTTP_METHODS } from "../../languages/framework.ts";
import { HOLE, ROUTE_NAME } from "../../languages/link-rules.ts";
import { groupBy } from "../../platform/group-by.ts";
import { isCallableKind } from "../../syntax/facts.ts";
import { memo, unique } from "../memo.ts";
import { type Route, type Segment, segmentsOf } from "../routes/route.ts";
import { isComputed, routesServing } from "../routes/route-table.ts";
import type { KeyDefinition } from "./definitions.ts";
import type { Fit, Matcher } from "./key-matcher.ts";
import type { Naming } from "./namings.ts";
import { type Hole, hasLiteral } from "./strings.ts";

interface Address {
  steps: string[];
  path: string;
  /** Something unknown stands before the path: a host, or more of the path. */
  hasUnknownStart: boolean;
}

interface Served {
  routes: Route[];
  isCertain: boolean;
}

/** A request is written as its route may be, and so fits a parameter of any type but no literal. */
const ANY_VALUE = "{}";
const ORIGIN = new RegExp(`^(?:https?|wss?|${HOLE}):?//([^/]*)|^${HOLE}+`);
const OWN_HOST = /^(?:localhost|127\.0\.0\.1|\[::1\]|testserver|test)(?::|$)/;
/** An address that fits more routes than this says too little. */
const MAX_GUESSES = 6;
const NONE: Served = { routes: [], isCertain: false };

/** Joins requests to routes, by address or by a route's name. */
export class RequestMatcher implements Matcher {
  private readonly routes: Route[];
  private readonly byName = new Map<string, Route[]>();
  private readonly byLastWord: Map<string | undefined, Route[]>;
  private readonly positions: Map<Route, number>;
  private readonly known = new Map<string, Served>();

  constructor(
    private readonly definitions: Map<Route, KeyDefinition | undefined>,
    private readonly isTest: (path: string) => boolean,
  ) {
    const all = [...definitions.keys()];
    // A procedure has a name in place of a path.
    for (const route of all)
      for (const name of [route.path, ...(route.names ?? [])]) memo(this.byName, name, () => []).push(route);
    // One that serves every address, as for a single page, says nothing about a request.
    this.routes = all.filter(
      (route) => !isComputed(route) && (lastWordOf(route) || !segmentsOf(route).some(({ isRest }) => isRest)),
    );
    this.byLastWord = groupBy(this.routes, lastWordOf);
    this.positions = new Map(all.map((route, position) => [route, position]));
  }

  fits(naming: Naming): Fit[] {
    const { routes, isCertain } = this.served(naming);
    const definitions = routes.flatMap((route) => this.definitions.get(route) ?? []);
    return definitions.map((definition) => ({ definition, isCertain }));
  }

  private served({ keys, methods, path, rule }: Naming): Served {
    // A server calls other servers too, at addresses that start with a setting.
    const isOwn = rule.inBrowser === true || this.isTest(path);
    const mayBePage = rule.access === "read" || rule.navigates === true;
    const each = (methods.length > 0 ? methods : [undefined]).flatMap((method) => {
      const serve = (key: string): Served =>
        memo(this.known, `${isOwn} ${mayBePage} ${method} ${key}`, () => this.serve(key, method, isOwn, mayBePage));
      return keys.map(serve).find(({ routes }) => routes.length > 0) ?? [];
    });
    return agreed(
      each.flatMap(({ routes }) => routes),
      each.every(({ isCertain }) => isCertain),
    );
  }

  /** One after `?` is no part of the path, and one that fills a whole segment is a parameter of the route that it fits. */
  openHoleIn({ text, keys, rule, path }: Naming, fits: Fit[]): Hole | undefined {
    // A server's function that is given a whole address fetches from elsewhere, and the rules read the callers of a `get` by themselves.
    const isVerb = (part: string | Hole): boolean =>
      typeof part !== "string" && HTTP_METHODS.includes(part.parameter?.owner.symbol.name.toUpperCase() ?? "");
    if (!rule.inBrowser && !hasLiteral(text) && (text.some(isVerb) || !this.isTest(path))) return undefined;
    if (isForeign(keys[0] ?? "")) return undefined;
    const isSettled = fits.some(({ isCertain }) => isCertain);
    let before = "";
    for (const part of text) {
      if (/[?#]/.test(before)) break;
      if (typeof part !== "string" && part.parameter && !(isSettled && /\w\/$/.test(before))) return part;
      before += typeof part === "string" ? part : "x";
    }
    return undefined;
  }

  private serve(key: string, method: string | undefined, isOwn: boolean, mayBePage: boolean): Served {
    const allows = (route: Route): boolean =>
      (mayBePage || !route.isPage) &&
      (!method || [method, ANY_METHOD].includes(route.method) || (method === "HEAD" && route.method === "GET"));
    if (key.startsWith(ROUTE_NAME)) {
      const [name = ""] = key.slice(1).split(new RegExp(`[?#/${HOLE}]`));
      return agreed(this.byName.get(name)?.filter(allows) ?? [], true);
    }
    const address = addressIn(key);
    if (!address) return NONE;
    const { steps, hasUnknownStart } = address;
    const words = [undefined, ...steps, steps.at(-1)?.replace(/\.\w+$/, "")];
    const candidates = unique(words.flatMap((word) => this.byLastWord.get(word) ?? []))
      .filter(allows)
      .sort((a, b) => (this.positions.get(a) ?? 0) - (this.positions.get(b) ?? 0));
    const exact = serving(candidates, address.path, method);
    const isWildcard = exact.some((route) => segmentsOf(route).at(-1)?.isRest);
    if (exact.length > 0 && !isWildcard) return agreed(exact, isOwn || !hasUnknownStart);
    const similar = isOwn && !mayBePage && steps.length > 0 ? similarTo(address, this.routes.filter(allows)) : [];
    return similar.length > 0 ? agreed(similar, false) : agreed(exact, !hasUnknownStart);
  }
}

function isForeign(key: string): boolean {
  const host = ORIGIN.exec(key)?.[1];
  return host !== undefined && !OWN_HOST.test(host) && !host.startsWith(HOLE);
}

/** Undefined for what is no address of the project's, or says nothing. */
function addressIn(key: string): Address | undefined {
  if (isForeign(key)) return undefined;
  const [origin = ""] = ORIGIN.exec(key) ?? [];
  const [written = ""] = key.slice(origin.length).split(/[?#]/);
  const isRelative = !written.startsWith("/");
  if (/[\s\\]/.test(written) || (isRelative && !origin && !/^\w[\w-]*(?:\/|$)/.test(written))) return undefined;
  // A hole that ends a word is taken for a query.
  const path = written
    .replace(new RegExp(`(?<=[^/.${HOLE}-])${HOLE}+$`), "")
    .replace(new RegExp(`${HOLE}+`, "g"), ANY_VALUE);
  const steps = path.toLowerCase().split("/").filter(Boolean);
  const hasUnknownStart = isRelative || origin.includes(HOLE);
  if (steps.every((step) => step === ANY_VALUE) && (hasUnknownStart || steps.length > 0)) return undefined;
  return { steps, path: isRelative ? `/${path}` : path, hasUnknownStart };
}

/** For a request of any method, the route that serves each. A missing or extra last slash is mostly redirected. */
function serving(routes: Route[], path: string, method: string | undefined): Route[] {
  const methods = method ? [method] : unique(routes.map((route) => route.method));
  const servingAt = (at: string): Route[] =>
    unique(methods.flatMap((each) => routesServing(routes, { method: each, path: at }).slice(0, 1)));
  const exact = servingAt(path);
  return exact.length > 0 ? exact : servingAt(path.endsWith("/") ? path.slice(0, -1) : `${path}/`);
}

/** Those that a hole may choose among, as in `/jobs/${id}/${action}`, or that only add a prefix which the request lacks. */
function similarTo({ steps, hasUnknownStart }: Address, routes: Route[]): Route[] {
  const isLiteral = ({ literals }: Segment): boolean => literals.length === 1;
  const scored = routes.flatMap((route) => {
    const segments = segmentsOf(route);
    const skipped = segments.length - steps.length;
    const ending = segments.slice(skipped);
    if (skipped < 0 || ending[0]?.literals[0] !== steps[0]) return [];
    if (!hasUnknownStart && !segments.slice(0, skipped).every(isLiteral)) return [];
    const same = ending.filter(({ literals }, position) => literals[0] === steps[position]).length;
    const differs = ending.some(
      (segment, position) => isLiteral(segment) && ![segment.literals[0], ANY_VALUE].includes(steps[position]),
    );
    const chosen = ending.filter(isLiteral).length - same;
    return differs || ending.some(({ isRest }) => isRest) ? [] : { route, score: same - chosen / 10 - skipped / 100 };
  });
  const best = Math.max(...scored.map(({ score }) => score));
  const found = scored.filter(({ score }) => score === best).map(({ route }) => route);
  return found.length > MAX_GUESSES ? [] : found;
}

/** It is certain only if all the routes lead to one handler. */
function agreed(all: Route[], isCertain: boolean): Served {
  // A resource has routes for actions that its controller lacks.
  const withFunction = all.filter(({ handler }) => handler && isCallableKind(handler.symbol.kind));
  const routes = withFunction.length > 0 ? withFunction : all;
  const handlers = unique(routes.map(({ handler }) => `${handler?.symbol.start} ${handler?.path}`));
  return { routes, isCertain: isCertain && handlers.length === 1 };
}

function lastWordOf(route: Route): string | undefined {
  return segmentsOf(route).findLast(({ literals, isOptional }) => literals.length === 1 && !isOptional)?.literals[0];
}
