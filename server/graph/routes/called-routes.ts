import {
  ANY_METHOD,
  BLOCK,
  DECORATED,
  type ExpandedRoute,
  type Framework,
  type RouteCall,
  type RouteCalls,
  type WrittenRoute,
} from "../../languages/framework.ts";
import type { CodeFile, LocatedSymbol } from "../../store/code-index.ts";
import { isCallableKind, isTypeKind } from "../../syntax/facts.ts";
import { stringsIn, unknownPart } from "../links/strings.ts";
import type { Extent, Handling, ValueReader } from "../links/value-reader.ts";
import { unique } from "../memo.ts";
import { argumentsOf, type Call, callsIn, elementsIn, guardText, plainPath, type Scope, settled } from "./calls.ts";
import { wrappersIn } from "./guards.ts";
import { definitionOf, handlerIn, handlerOfFile, methodsWithInherited } from "./handlers.ts";
import { unrolled } from "./loops.ts";
import { MountReader } from "./mounts.ts";
import { joinPaths, type Route } from "./route.ts";
import { Routers } from "./routers.ts";

/** A call that hands over a handler: the route's own, or a verb in its argument. */
interface Handover {
  call: Call;
  kind: RouteCall;
  argument?: Extent;
}

interface WrittenPaths {
  paths: string[];
  /** The argument that gives them, if it is the call's own. */
  taken: Extent[];
}

const NAMED_LIKE_A_PATH =
  /(?<![a-z])(?:path|url|route|pattern|prefix)|Path|Url|Route|Pattern|Prefix|PATH|URL|ROUTE|PREFIX/;

/** The routes that these files add to routers, as in `router.get("/:id", show)`, in the order of their adding. */
export function calledRoutes(reader: ValueReader, framework: Framework, rules: RouteCalls, files: CodeFile[]): Route[] {
  const { routes, mounts = {} } = rules;
  const calls = files.flatMap(({ path }) => callsIn(reader, path, Object.keys({ ...routes, ...mounts }), rules));
  const fits = ({ path, args }: Call, when: RegExp | undefined): boolean =>
    !when || (args ?? []).some((argument) => when.test(reader.text(path).code(argument)));
  const reading = new CalledRoutes(
    reader,
    framework,
    rules,
    calls.filter((call) => fits(call, mounts[call.name]?.when)),
  );
  return calls
    .flatMap((call) => {
      const kind = routes[call.name];
      const when = mounts[call.name]?.when;
      return kind && fits(call, kind.when) && !(when && fits(call, when))
        ? unrolled(reader, call).flatMap((each) => reading.routesOf(each, kind))
        : [];
    })
    .sort(({ scope: a }, { scope: b }) => a.application.localeCompare(b.application) || compareOrders(a.order, b.order))
    .map(({ route }) => route);
}

class CalledRoutes {
  private readonly mounts: MountReader;
  private knownRouters: Routers | undefined;

  constructor(
    private readonly reader: ValueReader,
    private readonly framework: Framework,
    private readonly rules: RouteCalls,
    private readonly calls: Call[],
  ) {
    this.mounts = new MountReader(reader, rules);
  }

  /** Mounts cost much to follow, and most files that call `get` have no route. */
  private get routers(): Routers {
    this.knownRouters ??= new Routers(
      this.reader,
      this.rules,
      this.calls.flatMap((call) => {
        const kind = this.rules.mounts?.[call.name];
        return kind ? this.mounts.read(call, kind) : [];
      }),
    );
    return this.knownRouters;
  }

  routesOf(call: Call, kind: RouteCall): { route: Route; scope: Scope }[] {
    const { reader, rules } = this;
    const { paths, taken } = this.pathsOf(call, kind);
    const handovers = paths.length > 0 ? this.handoversOf(call, kind, taken) : [];
    if (handovers.length === 0) return [];
    if (rules.router && !this.routers.originOf(call).names.some((name) => rules.router?.test(name))) return [];
    return this.routers.scopesAt(call).flatMap((outer) =>
      handovers.flatMap((handover) => {
        const scope = this.ownScope(outer, call, kind, handover, taken);
        const { handler, isInline } = this.handlingOf(handover, scope);
        const definition = isInline ? null : handler;
        const actions = definition && kind.expand ? methodsWithInherited(reader, definition) : [];
        const framework = this.frameworkOf(call, scope);
        const place = { framework, file: call.path, line: reader.lineAt(call.path, call.start) };
        const name = scope.names.join("") || undefined;
        const expanded = paths.flatMap(
          (path): ExpandedRoute[] =>
            kind.expand?.({ path, name, ...this.asWritten(call, handover, definition) }) ?? [{ path }],
        );
        return expanded.flatMap((each) => {
          if (!rules.relativePaths && !/^(?:[/*]|<<|$)/.test(each.path)) return [];
          const path = this.wholePath(framework, scope.path, each.path);
          const own = each.name ?? name ?? (rules.isNamedAfterHandler ? definition?.symbol.name : undefined);
          const route = {
            ...place,
            path,
            handler: actions.find(({ symbol }) => symbol.name === each.action) ?? handler,
            isInline,
            owner: handler && each.action && isTypeKind(handler.symbol.kind) ? handler : undefined,
            names: own ? [[...outer.names, own].join(rules.nameSeparator ?? "")] : [],
            application: scope.application,
            guards: () => this.guardsOf(handover, scope, path, definition?.symbol.name),
          };
          const methods = each.method ? [each.method] : (scope.methods ?? [handover.kind.method ?? ANY_METHOD]);
          return methods.map((method) => ({ route: { ...route, method }, scope }));
        });
      }),
    );
  }

  /** After the route's call, its verb, and the chain that follows them. Its names are the route's own. */
  private ownScope(outer: Scope, call: Call, kind: RouteCall, handover: Handover, taken: Extent[]): Scope {
    const { reader, rules } = this;
    const { argument } = handover;
    let scope = settled(reader, { ...outer, names: [] }, call, kind, argument ? [...taken, argument] : taken);
    if (handover.call !== call) scope = settled(reader, scope, handover.call, handover.kind);
    for (const step of this.settingsAfter(handover.call))
      scope = settled(reader, scope, step, rules.settings?.[step.name] ?? rules.additions?.[step.name] ?? {});
    return scope;
  }

  private asWritten(
    call: Call,
    { argument }: Handover,
    handler: LocatedSymbol | null,
  ): Omit<WrittenRoute, "path" | "name"> {
    const text = this.reader.text(call.path);
    return {
      handler: handler ? definitionOf(this.reader, handler) : undefined,
      argument: argument ? text.slice(argument) : "",
      call: text.slice(call),
      before: text.slice({ start: text.receiverOf(call)[0]?.start ?? call.start, end: call.start }),
      after: text.slice({ start: call.end, end: text.stepsAfter(call).at(-1)?.end ?? call.end }),
    };
  }

  private pathsOf(call: Call, kind: RouteCall): WrittenPaths {
    const { reader, rules } = this;
    const text = reader.text(call.path);
    const written = argumentsOf(reader, call, kind.path ?? [0]);
    const filled = (hole: string, expression: string): string => {
      const cell = call.cellOf?.(expression);
      return (cell && stringsIn(reader, { ...cell, path: call.path })[0]) ?? hole;
    };
    const plain = (path: string): string => plainPath(rules, path.replace(/<<([^<>]*)>>/g, filled));
    const known = written.map((argument) => ({ paths: stringsIn(reader, argument).map(plain), taken: [argument] }));
    const found =
      known.find(({ paths }) => /^[/*]/.test(paths[0] ?? "")) ?? known.find(({ paths }) => paths.length > 0);
    if (found && (found === known[0] || !rules.pathStep || found.paths[0]?.startsWith("/"))) return found;
    // A call with no path of its own goes on with the last that its chain gave.
    const earlier =
      rules.pathStep && text.receiverOf(call).findLast(({ args }) => text.masked[args?.[0]?.start ?? -1] === '"');
    if (earlier && earlier.name === rules.pathStep && earlier.args?.length === 1) return { paths: [""], taken: [] };
    if (earlier && Object.hasOwn(rules.routes, earlier.name) && call.args?.length === 1)
      return { paths: this.pathsOf({ ...earlier, path: call.path }, kind).paths, taken: [] };
    const [first] = written;
    if (!first) return { paths: kind.mayLackPath || kind.path?.length === 0 ? [""] : [], taken: [] };
    const isComputed =
      kind.mayLackPath || (NAMED_LIKE_A_PATH.test(text.code(first)) && !text.code(first).includes("{"));
    return { paths: isComputed ? [unknownPart(reader, first)] : [], taken: [first] };
  }

  /** None if the call hands over no handler, and so is no route. */
  private handoversOf(call: Call, kind: RouteCall, taken: Extent[]): Handover[] {
    const { reader } = this;
    const { handler = [-1], verbs } = kind;
    if (handler.length === 0) return call.args ? [{ call, kind }] : [];
    const [argument] = argumentsOf(reader, call, handler, taken);
    if (!argument) return [];
    const text = reader.text(call.path);
    const code = text.code(argument);
    const isOptions = code.startsWith("{") && call.args?.some(({ start }) => start === argument.start);
    if (isOptions || (/^"+$/.test(code) && !this.rules.handlerFile)) return [];
    if (!verbs) return [{ call, kind, argument }];
    const chain = text.chainEndingAt(argument.end);
    const own = chain.filter(({ name }) => Object.hasOwn(verbs, name)).map((step) => ({ ...step, path: call.path }));
    // The verbs may be in a variable, or in a function that returns them.
    const elsewhere = (): Call[] => {
      const callee = reader.symbolsNamedIn(argument).find(({ symbol }) => isCallableKind(symbol.kind));
      const source =
        (chain[0] && reader.valueOf(call.path, chain[0])) ?? (callee && { ...callee.symbol, path: callee.path });
      const steps = source ? reader.text(source.path).steps(Object.keys(verbs), source) : [];
      return steps.map((step) => ({ ...step, path: source?.path ?? "" }));
    };
    return (own.length > 0 ? own : elsewhere()).flatMap((verb) => this.handoversOf(verb, verbs[verb.name] ?? {}, []));
  }

  private handlingOf({ call, kind, argument }: Handover, { owner, module }: Scope): Handling {
    const { reader, rules } = this;
    const file = reader.code.file(call.path);
    if (!argument || !file) return { handler: null };
    if (kind.handler?.includes(DECORATED)) return { handler: reader.decoratedAt(file, call.start) ?? null };
    if (kind.handler?.includes(BLOCK)) return reader.inlineHandler(argument);
    const [innermost] = rules.element ? elementsIn(reader, argument).slice(-1) : [];
    if (innermost) return reader.handlerIn(innermost);
    const [written] = rules.handlerFile && !reader.holdsFunction(argument) ? stringsIn(reader, argument) : [];
    const direct = handlerIn(reader, argument);
    if (written === undefined || direct.handler) return direct;
    const named = this.mounts.fileNamed(call.path, [rules.handlerFile?.(written, module) ?? ""]);
    if (named !== undefined) return handlerOfFile(reader, named);
    return owner ? reader.handlerIn(owner) : direct;
  }

  /** Those of the chain after a call, up to the next route. */
  private settingsAfter(call: Call): Call[] {
    const { settings = {}, additions = {}, routes } = this.rules;
    const isRoute = Object.hasOwn(routes, call.name);
    return this.reader
      .text(call.path)
      .stepsAfter(call, (name) => Object.hasOwn(routes, name))
      .filter(({ name }) => Object.hasOwn(isRoute ? settings : additions, name))
      .map((step) => ({ ...step, path: call.path, cellOf: call.cellOf }));
  }

  private frameworkOf({ path }: Call, { makers }: Scope): Framework {
    const { reader, framework } = this;
    const file = reader.code.file(path);
    const kin =
      framework.kin?.find(({ sign }) => makers.some((name) => sign.test(name))) ??
      framework.kin?.find(({ sign }) => file && reader.imports(file, sign));
    return kin ? { ...framework, ...kin } : framework;
  }

  private wholePath({ lastSlash, separator }: Framework, prefix: string, own: string): string {
    const path = joinPaths(this.rules.absolutePaths && own.startsWith("/") ? "" : prefix, own);
    if (separator) return path.split("/").filter(Boolean).join(separator);
    const keepsSlash = lastSlash ? lastSlash === "kept" : /.\/$/.test(own);
    return keepsSlash ? path : path.replace(/(?<=.)\/$/, "");
  }

  private guardsOf(
    { call, kind, argument }: Handover,
    scope: Scope,
    path: string,
    handler: string | undefined,
  ): string[] {
    const { reader } = this;
    const isAbove = (start: string): boolean => `${path}/`.startsWith(start.replace(/\/?\*?$/, "/"));
    const guards = scope.guards.filter(
      ({ place = "", below }) => !this.routers.mounted.has(place) && (below?.some(isAbove) ?? true),
    );
    const receiver = kind.guardingReceiver ? reader.text(call.path).receiverOf(call) : [];
    return unique([
      ...receiver.flatMap(({ name }) => (kind.guardingReceiver?.test(name) ? name : [])),
      ...guards.map(({ text }) => text),
      ...(argument && this.rules.element ? elementsIn(reader, argument).slice(0, -1) : []).map((element) =>
        guardText(reader, element),
      ),
      ...(argument && handler && !kind.handler?.includes(DECORATED)
        ? wrappersIn(reader, argument, handler, this.framework.guards)
        : []),
    ]);
  }
}

/** A route that holds others comes after them. */
function compareOrders(a: number[], b: number[]): number {
  const first = a.findIndex((offset, position) => offset !== b[position]);
  return first < 0 || first === b.length ? b.length - a.length : (a[first] ?? 0) - (b[first] ?? 0);
}
