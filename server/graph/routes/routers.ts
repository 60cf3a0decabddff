import type { Addition, RouteCalls } from "../../languages/framework.ts";
import { groupBy } from "../../platform/group-by.ts";
import { isTypeKind } from "../../syntax/facts.ts";
import { contains, innermostAt } from "../../syntax/offsets.ts";
import type { Step } from "../links/call-text.ts";
import { stringsIn } from "../links/strings.ts";
import type { ValueReader } from "../links/value-reader.ts";
import { memo, unique } from "../memo.ts";
import { argumentsOf, type Call, callsIn, type Guard, NO_SCOPE, placeOf, type Scope, settled } from "./calls.ts";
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

/** What holds a router says this of it. */
interface Base {
  scope: Scope;
  replacesPrefix?: boolean | undefined;
}

/** What one call adds to the router that it is made on. */
interface Added extends Pick<Addition, "reach"> {
  call: Call;
  within: string[];
  prefix: string;
  guards: Guard[];
}

const MAX_STEPS = 12;
const MAX_CALLERS = 20;
/** Routers that are mounted in several places at each level multiply the ways. Those beyond get an unknown prefix. */
const MAX_VISITS = 200;

/** Works out what a framework's routers say of their routes, through variables, parameters and mounts in any file. */
export class Routers {
  /** The places of the arguments that were found to hand routers over. */
  readonly mounted = new Set<string>();
  private readonly mounts: Map<string, Mount[]>;
  private readonly origins = new Map<string, Origin>();
  private readonly bases = new Map<string, Base[]>();
  private readonly additions = new Map<string, Map<string, Added[]>>();
  private visits = 0;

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
    const origin = this.originOf(call);
    this.visits = 0;
    // Only at the start does nothing depend on the way that was taken.
    const bases = memo(this.bases, placeOf(origin), () => this.basesOf(origin, []));
    return bases.map((base) => this.scopeFrom(base, origin, call));
  }

  private scopesOf(origin: Origin, use: Call, passed: Call[]): Scope[] {
    return this.basesOf(origin, [...passed, use]).map((base) => this.scopeFrom(base, origin, use));
  }

  /** Follows a router from its making to a call on it. */
  private scopeFrom({ scope: given, replacesPrefix }: Base, origin: Origin, use: Call): Scope {
    const [first = use] = origin.steps;
    // The call that makes a router may have settings itself.
    const isMaker = first !== use && placeOf(first) === placeOf(origin);
    let scope = isMaker ? given : this.withAdditions(given, origin, first);
    for (const [position, step] of origin.steps.entries()) {
      const settings = this.rules.settings?.[step.name] ?? {};
      const isReplaced = replacesPrefix && position === 0;
      scope = settled(this.reader, scope, step, isReplaced ? { ...settings, prefix: [] } : settings);
      scope = this.withAdditions(scope, step, origin.steps[position + 1] ?? use);
    }
    return { ...scope, order: [...scope.order, use.start], makers: [...scope.makers, ...origin.names] };
  }

  private basesOf(origin: Origin, passed: Call[]): Base[] {
    if (passed.length > MAX_STEPS || ++this.visits > MAX_VISITS) return [{ scope: { ...NO_SCOPE, path: "<<…>>" } }];
    const mounts = this.mountsOf(origin, passed);
    const given = this.argumentsFor(origin, mounts, passed);
    const bases =
      given.length > 0
        ? given.flatMap((each) => this.scopesOf(each.origin, each.call, passed)).map((scope) => ({ scope }))
        : mounts.flatMap((mount) => this.basesBelow(mount, passed));
    if (bases.length > 0) return bases;
    const { prefix = "", guards = [] } = this.rules.defaultsIn?.(origin.path) ?? {};
    // Routes with no router of their own belong to their file.
    const application = origin.parameter || origin.names.length > 1 ? placeOf(origin) : origin.path;
    return [{ scope: { ...NO_SCOPE, path: prefix, guards: guards.map((text) => ({ text })), application } }];
  }

  private basesBelow({ call, kind, prefix, namespace, argument }: Mount, passed: Call[]): Base[] {
    this.mounted.add(placeOf(argument));
    return this.scopesOf(this.originOf(call), call, passed).map((outer) => ({
      scope: {
        ...settled(this.reader, outer, call, { ...kind, prefix: [] }),
        path: joinPaths(this.rules.absolutePaths && prefix.startsWith("/") ? "" : outer.path, prefix),
        ...(namespace && { names: [...outer.names, namespace] }),
      },
      replacesPrefix: kind.replaces && prefix !== "",
    }));
  }

  /** With what the calls on one router add for the routes that `use` adds to it. */
  private withAdditions(scope: Scope, router: Pick<Origin, "path" | "start">, use: Call): Scope {
    const added = unique([router.path, use.path])
      .flatMap((path) => this.additionsIn(path).get(placeOf(router)) ?? [])
      .filter(
        ({ call, reach }) => !reach || (reach === "later") === (use.path !== call.path || use.start >= call.start),
      );
    if (added.length === 0) return scope;
    const guards = (added[0]?.reach === "earlier" ? added.toReversed() : added).flatMap(({ guards, within }) => {
      const below = within.map((path) => joinPaths(scope.path, path));
      return below.length > 0 ? guards.map((guard) => ({ ...guard, below })) : guards;
    });
    const path = joinPaths(scope.path, ...added.map(({ prefix }) => prefix));
    return { ...scope, path, guards: [...scope.guards, ...guards] };
  }

  /** By the place of the router that they are made on. */
  private additionsIn(path: string): Map<string, Added[]> {
    return memo(this.additions, path, () => {
      const { reader, rules } = this;
      const { additions = {}, settings = {} } = rules;
      const text = reader.text(path);
      const added = callsIn(reader, path, Object.keys(additions), rules).flatMap((call) => {
        const kind = additions[call.name] ?? {};
        const isInChain = Object.hasOwn(settings, call.name) && text.signBefore(call.start - 1) === ")";
        if (isInChain || kind.when?.test(text.slice(call.args?.[0] ?? call)) === false) return [];
        const limits = argumentsOf(reader, call, kind.within);
        const within = limits.flatMap((limit) => stringsIn(reader, limit)).filter((each) => /^[/*]/.test(each));
        const { path: prefix, guards } = settled(reader, NO_SCOPE, call, kind, within.length > 0 ? limits : []);
        return { call, reach: kind.reach, within, prefix, guards };
      });
      return groupBy(added, ({ call }) => {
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
    const names = unique([...valueChain, ...chain].map(({ name }) => name));
    if (local?.kind === "parameter") return { path, start: local.at, names, steps, parameter: local.name };
    return { path: value?.path ?? path, start: value?.start ?? chain[0]?.start ?? 0, names, steps };
  }

  private settingsIn(path: string, chain: Step[]): Call[] {
    const { settings = {}, mounts = {} } = this.rules;
    // `route(path, child)` is a mount, where `route(path)` gives a router.
    const isSetting = ({ name, args }: Step): boolean =>
      args !== null && Object.hasOwn(settings, name) && !(Object.hasOwn(mounts, name) && args.length > 1);
    const [head] = chain;
    const steps = head ? chain.with(0, { ...head, name: this.baseOf(path, head) }) : chain;
    return steps.filter(isSetting).map((step) => ({ ...step, path }));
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
