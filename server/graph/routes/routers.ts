import type { Addition, RouteCalls } from "../../languages/framework.ts";
import { groupBy } from "../../platform/group-by.ts";
import { isTypeKind } from "../../syntax/facts.ts";
import { contains, innermostAt } from "../../syntax/offsets.ts";
import type { Step } from "../links/call-text.ts";
import { stringsIn } from "../links/strings.ts";
import type { ValueReader } from "../links/value-reader.ts";
import { memo, unique } from "../memo.ts";
import { argumentsOf, type Call, callsIn, placeOf, type Scope, settled } from "./calls.ts";
import { definitionOf, ownerOf } from "./handlers.ts";
import type { Mount } from "./mounts.ts";
import { joinPaths } from "./route.ts";

/** Where a router comes from. */
interface Origin {
  path: string;
  start: number;
  /** The names in the expression that makes it, or the name of the parameter that brings it. */
  names: string[];
  parameter?: string;
  /** The calls that have settings, from that expression on. Each gives a router below the last. */
  steps: Call[];
}

const MAX_STEPS = 12;
const MAX_CALLERS = 20;
/** Routers that are mounted in several places at each level multiply their routes. */
const MAX_SCOPES = 50;

/** Works out what a framework's routers say of their routes, through variables, parameters and mounts in any file. */
export class Routers {
  /** The places of the arguments that were found to hand routers over. */
  readonly mounted = new Set<string>();
  private readonly mounts: Map<string, Mount[]>;
  private readonly origins = new Map<string, Origin>();
  private readonly scopes = new Map<string, Scope[]>();
  private readonly additions = new Map<string, Map<string, Call[]>>();

  constructor(
    private readonly reader: ValueReader,
    private readonly rules: RouteCalls,
    mounts: Mount[],
  ) {
    this.mounts = groupBy(mounts, ({ target }) => target.path);
  }

  /** Of the router that a call is made on. */
  originOf(call: Call): Origin {
    return memo(this.origins, placeOf(call), () => {
      const { path, start, name } = call;
      const receiver = this.reader.text(path).receiverOf(call);
      if (receiver.length === 0) return { path, start, names: [name], steps: [] };
      if (!this.rules.isPlaced) return this.originOfChain(path, receiver, 0);
      return { path, start, names: receiver.map((step) => step.name), steps: this.settingsIn(path, receiver) };
    });
  }

  /** One for each place that the call's router is mounted at. */
  scopesAt(call: Call): Scope[] {
    return this.scopesOf(this.originOf(call), call, []);
  }

  private scopesOf(origin: Origin, use: Call, passed: Call[]): Scope[] {
    // Only at the start does nothing depend on the way that was taken.
    const outer =
      passed.length === 0
        ? memo(this.scopes, placeOf(origin), () => this.outerScopes(origin, passed))
        : this.outerScopes(origin, passed);
    return outer.map((start: Scope & { replacesPrefix?: boolean }) => {
      const { replacesPrefix, ...given } = start;
      const [first = use] = origin.steps;
      // The call that makes a router may have settings itself.
      const isMaker = first !== use && placeOf(first) === placeOf(origin);
      let scope: Scope = isMaker ? given : this.withAdditions(given, origin, first);
      for (const [position, step] of origin.steps.entries()) {
        const settings = this.rules.settings?.[step.name] ?? {};
        scope = settled(
          this.reader,
          scope,
          step,
          replacesPrefix && position === 0 ? { ...settings, prefix: [] } : settings,
        );
        scope = this.withAdditions(scope, step, origin.steps[position + 1] ?? use);
      }
      return { ...scope, order: [...scope.order, use.start], makers: [...scope.makers, ...origin.names] };
    });
  }

  private outerScopes(origin: Origin, passed: Call[]): Scope[] {
    const mounts = passed.length > MAX_STEPS ? [] : this.mountsOf(origin, passed);
    const given = passed.length > MAX_STEPS ? [] : this.argumentsFor(origin, mounts, passed);
    const scopes =
      given.length > 0
        ? given.flatMap((each) => this.scopesOf(each.origin, each.call, [...passed, each.call]))
        : mounts.flatMap((mount) => this.scopesBelow(mount, passed));
    if (scopes.length > 0) return scopes.slice(0, MAX_SCOPES);
    const { prefix = "", guards = [] } = this.rules.defaultsIn?.(origin.path) ?? {};
    // Routes with no router of their own belong to their file.
    const application = origin.parameter || origin.names.length > 1 ? placeOf(origin) : origin.path;
    const texts = guards.map((text) => ({ text }));
    return [{ path: prefix, names: [], guards: texts, module: "", application, order: [], makers: [] }];
  }

  private scopesBelow({ call, kind, prefix, namespace, argument }: Mount, passed: Call[]): Scope[] {
    this.mounted.add(placeOf(argument));
    return this.scopesOf(this.originOf(call), call, [...passed, call]).map((outer) => ({
      ...settled(this.reader, outer, call, { ...kind, prefix: [] }),
      path: joinPaths(this.rules.absolutePaths && prefix.startsWith("/") ? "" : outer.path, prefix),
      ...(namespace && { names: [...outer.names, namespace] }),
      replacesPrefix: kind.replaces && prefix !== "",
    }));
  }

  /** With what the calls on one router add for the routes that `use` adds to it. */
  private withAdditions(given: Scope, router: Pick<Origin, "path" | "start">, use: Call): Scope {
    let scope = given;
    const calls = unique([router.path, use.path]).flatMap((path) => this.additionsIn(path).get(placeOf(router)) ?? []);
    const kindOf = ({ name }: Call): Addition => this.rules.additions?.[name] ?? {};
    for (const call of calls.some((each) => kindOf(each).reach === "earlier") ? calls.toReversed() : calls) {
      const kind = kindOf(call);
      const isLater = use.path !== call.path || use.start >= call.start;
      if (kind.reach && isLater !== (kind.reach === "later")) continue;
      const [within] = kind.within === undefined ? [] : argumentsOf(this.reader, call, [kind.within]);
      const paths = within ? stringsIn(this.reader, within).filter((path) => /^[/*]/.test(path)) : [];
      const below = paths.length > 0 ? paths.map((path) => joinPaths(given.path, path)) : undefined;
      const next = settled(this.reader, scope, call, kind, within && below ? [within] : []);
      const added = next.guards.slice(scope.guards.length).map((guard) => ({ ...guard, below }));
      scope = { ...next, guards: [...scope.guards, ...added] };
    }
    return scope;
  }

  /** By the place of the router that they are made on. */
  private additionsIn(path: string): Map<string, Call[]> {
    return memo(this.additions, path, () => {
      const { additions = {}, settings = {} } = this.rules;
      const text = this.reader.text(path);
      const calls = callsIn(this.reader, path, Object.keys(additions), this.rules).filter((call) => {
        const isInChain = Object.hasOwn(settings, call.name) && text.signBefore(call.start - 1) === ")";
        return !isInChain && (additions[call.name]?.when?.test(text.slice(call.args?.[0] ?? call)) ?? true);
      });
      return groupBy(calls, (call) => {
        const origin = this.originOf(call);
        return placeOf(origin.steps.at(-1) ?? origin);
      });
    });
  }

  private originOfChain(path: string, chain: Step[], depth: number): Origin {
    const { reader } = this;
    const firstCall = chain.findIndex(({ args }) => args !== null);
    const variable = (firstCall < 0 ? chain : chain.slice(0, firstCall)).at(-1);
    const steps = this.settingsIn(path, chain);
    const value = variable && depth < MAX_STEPS ? reader.valueOf(path, variable) : undefined;
    const valueChain = value ? reader.text(value.path).chainEndingAt(value.end) : [];
    if (value && valueChain.length > 0 && valueChain[0]?.name !== this.rules.loader) {
      const origin = this.originOfChain(value.path, valueChain, depth + 1);
      return { ...origin, steps: [...origin.steps, ...steps] };
    }
    const local = variable && reader.localAt(path, variable);
    const names = [...valueChain, ...chain].map(({ name }) => name);
    if (local?.kind === "parameter") return { path, start: local.at, names, steps, parameter: local.name };
    return { path: value?.path ?? path, start: value?.start ?? chain[0]?.start ?? 0, names, steps };
  }

  private settingsIn(path: string, chain: Step[]): Call[] {
    const { settings = {}, mounts = {} } = this.rules;
    // `route(path, child)` is a mount, where `route(path)` gives a router.
    const isSetting = ({ name, args }: Step): boolean =>
      args !== null && Object.hasOwn(settings, name) && !(Object.hasOwn(mounts, name) && args.length > 1);
    return chain
      .map((step, position) => ({ ...step, path, name: position === 0 ? this.baseOf(path, step) : step.name }))
      .filter(isSetting);
  }

  /** The project's own class of router takes the settings of the one that it extends. */
  private baseOf(path: string, { name, start, args }: Step): string {
    const { reader, rules } = this;
    const named = args ? reader.symbolsNamedIn({ path, start, end: start + 1 }) : [];
    const types = named.flatMap((each) => (isTypeKind(each.symbol.kind) ? each : (ownerOf(reader, each) ?? [])));
    const bases = types.flatMap((type) => (type.symbol.name === name ? definitionOf(reader, type).bases : []));
    return bases.find((base) => Object.hasOwn(rules.settings ?? {}, base)) ?? name;
  }

  /** Those that name the smallest piece of code that holds the origin. */
  private mountsOf(origin: Origin, passed: Call[]): Mount[] {
    const holding = (this.mounts.get(origin.path) ?? []).filter(
      ({ target, call }) =>
        contains(target, origin.start) &&
        !passed.some((other) => placeOf(other) === placeOf(call)) &&
        placeOf(this.originOf(call)) !== placeOf(origin),
    );
    const sizeOf = ({ target }: Mount): number => target.end - target.start;
    const [best] = holding.toSorted((a, b) => sizeOf(a) - sizeOf(b) || a.distance - b.distance);
    const alike = holding.filter((mount) => best && sizeOf(mount) === sizeOf(best) && mount.distance === best.distance);
    // A block names all that the blocks inside it name.
    const holdsOther = ({ argument }: Mount): boolean =>
      alike.some(({ call }) => call.path === argument.path && contains(argument, call.start));
    return alike.filter((mount) => !holdsOther(mount));
  }

  /** For a function's parameter, the routers that its callers pass, unless the function is mounted itself. */
  private argumentsFor(origin: Origin, [mount]: Mount[], passed: Call[]): { origin: Origin; call: Call }[] {
    const { code, graph } = this.reader;
    const { path, start, parameter } = origin;
    const symbol = parameter === undefined ? undefined : innermostAt(code.symbolsOf(path), start);
    const position = symbol?.parameters?.findIndex(({ name }) => name === parameter) ?? -1;
    if (!symbol || position < 0 || (mount?.distance === 0 && mount.target.end <= symbol.end)) return [];
    const { sites } = graph.callers({ path, language: code.file(path)?.language ?? null, symbol }, MAX_CALLERS);
    const isOnlyOne = code.definitionsOf(symbol.name, 2).length === 1;
    return sites.flatMap(({ path: caller, offset, confidence }) => {
      if ((confidence !== "resolved" && !isOnlyOne) || this.reader.isTest(caller)) return [];
      const text = this.reader.text(caller);
      const call = { ...text.stepAt(offset, symbol.name), path: caller };
      if (passed.some((other) => placeOf(other) === placeOf(call))) return [];
      const skipped = this.reader.conventionsIn(path).receiverParameter?.test(symbol.signature) ? 1 : 0;
      const argument = call.args?.[position - skipped];
      const chain = position < skipped ? text.receiverOf(call) : argument ? text.chainEndingAt(argument.end) : [];
      return chain.length > 0 ? { origin: this.originOfChain(caller, chain, 0), call } : [];
    });
  }
}
