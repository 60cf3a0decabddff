import type { MountCall, RouteCalls } from "../../languages/framework.ts";
import { distanceBetween } from "../../platform/nearest.ts";
import { isCallableKind, type Span } from "../../syntax/facts.ts";
import { contains, innermostAt } from "../../syntax/offsets.ts";
import type { Step } from "../links/call-text.ts";
import { stringsIn, unknownPart } from "../links/strings.ts";
import type { Extent, ValueReader } from "../links/value-reader.ts";
import { unique } from "../memo.ts";
import { joinPaths } from "./route.ts";

/** Where a router comes from. */
interface Origin {
  path: string;
  at: number;
  /** The names in the expression that makes it, or the name of the parameter that brings it. */
  names: string[];
  parameter?: string;
  /** What that expression gives it, and what the steps after it add. */
  ownPrefix: string;
  added: string;
}

/** A call that puts the routers that are made in `target` below another. */
interface Mount {
  path: string;
  call: Step;
  prefix: string;
  replaces: boolean;
  target: Extent;
  /** 0 if the call names the target; more if it is only reached from what the call names. */
  distance: number;
}

const MAX_STEPS = 8;
const MAX_TARGET_DISTANCE = 2;
const MAX_CALLERS = 20;
const NAMED_LIKE_A_PATH = /prefix|path|base|url|root/i;

/** Works out the prefixes of a framework's routers, through variables, parameters and mounts in any file. */
export class Routers {
  private readonly mounts: Mount[] = [];

  constructor(
    private readonly reader: ValueReader,
    private readonly calls: RouteCalls,
  ) {}

  addMount(path: string, call: Step, { prefix: name, replaces = false }: MountCall): void {
    const args = call.args ?? [];
    const prefixArgument =
      name === undefined || args.length < 2 ? undefined : this.reader.text(path).argument(args, name);
    for (const row of this.rowsOf(
      path,
      prefixArgument,
      args.filter((arg) => arg.start !== prefixArgument?.start),
    )) {
      const written = row.prefix && { ...row.prefix, path };
      const [known] = written ? stringsIn(this.reader, written) : [];
      // `use(auth, router)` has a middleware where `use(base, router)` has a prefix.
      const isPrefix =
        written && (typeof name === "string" || NAMED_LIKE_A_PATH.test(this.reader.text(path).code(written)));
      const given = known ?? (isPrefix ? unknownPart(this.reader, written) : "");
      const prefix = this.calls.plainPath?.(given) ?? given;
      const children = known === undefined && !isPrefix && row.prefix ? [row.prefix, ...row.children] : row.children;
      for (const target of children.flatMap((child) => this.targetsOf({ ...child, path }, 0))) {
        this.mounts.push({ path, call, prefix, replaces: replaces && prefix !== "", ...target });
      }
    }
  }

  /** Of the router that a call is made on. */
  originOf(path: string, call: Step): Origin {
    const receiver = this.reader.text(path).receiverOf(call);
    if (receiver.length > 0) return this.originOfChain(path, receiver, 0);
    return { path, at: call.start, names: [call.name], ownPrefix: "", added: "" };
  }

  /** One for each place that the router is mounted at. */
  prefixesOf(origin: Origin, passed: Mount[] = [], steps = 0): string[] {
    const { ownPrefix, added } = origin;
    const mounts = steps > MAX_STEPS ? [] : this.mountsOf(origin, passed);
    const given = steps > MAX_STEPS ? [] : this.argumentsFor(origin, mounts);
    const outer =
      given.length > 0
        ? given.flatMap((each) => this.prefixesOf(each, passed, steps + 1).map((base) => joinPaths(base, ownPrefix)))
        : mounts.flatMap((mount) =>
            this.prefixesOf(this.originOf(mount.path, mount.call), [...passed, mount], steps + 1).map((base) =>
              joinPaths(base, mount.prefix, mount.replaces ? "" : ownPrefix),
            ),
          );
    return unique(outer.length > 0 ? outer : [ownPrefix]).map((base) => joinPaths(base, added));
  }

  private originOfChain(path: string, chain: Step[], steps: number): Origin {
    const { reader } = this;
    const firstCall = chain.findIndex(({ args }) => args !== null);
    const names = firstCall < 0 ? chain : chain.slice(0, firstCall);
    const prefix = joinPaths(...chain.map((step) => this.prefixOfStep(path, step)));
    const variable = names.at(-1);
    const value = variable && steps < MAX_STEPS ? reader.valueOf(path, variable) : undefined;
    const valueChain = value ? reader.text(value.path).chainEndingAt(value.end) : [];
    if (value && valueChain.length > 0 && valueChain[0]?.name !== this.calls.loader) {
      const origin = this.originOfChain(value.path, valueChain, steps + 1);
      return { ...origin, added: joinPaths(origin.added, prefix) };
    }
    const local = variable && reader.localAt(path, variable);
    const at = local?.kind === "parameter" ? local.at : (value?.start ?? chain[0]?.start ?? 0);
    const origin = { path: value?.path ?? path, at, names: [...valueChain, ...chain].map(({ name }) => name) };
    if (local?.kind === "parameter") return { ...origin, parameter: local.name, ownPrefix: "", added: prefix };
    return { ...origin, ownPrefix: prefix, added: "" };
  }

  private prefixOfStep(path: string, { name, args }: Step): string {
    const { groups = {}, mounts = {} } = this.calls;
    // Hono's `route(path, child)` is a mount, and Express's `route(path)` a group.
    const isGroup = args && Object.hasOwn(groups, name) && !(Object.hasOwn(mounts, name) && args.length > 1);
    const written = isGroup && this.reader.text(path).argument(args, groups[name] ?? 0);
    return written
      ? (stringsIn(this.reader, { ...written, path })[0] ?? unknownPart(this.reader, { ...written, path }))
      : "";
  }

  /** Those that name the smallest piece of code that holds the origin. */
  private mountsOf({ path, at }: Origin, passed: Mount[]): Mount[] {
    const holding = this.mounts.filter((mount) => {
      if (mount.target.path !== path || !contains(mount.target, at) || passed.some(({ call }) => call === mount.call))
        return false;
      const parent = this.originOf(mount.path, mount.call);
      return parent.path !== path || parent.at !== at;
    });
    const sizeOf = ({ target }: Mount): number => target.end - target.start;
    const [best] = holding.toSorted((a, b) => sizeOf(a) - sizeOf(b) || a.distance - b.distance);
    return holding.filter((mount) => best && sizeOf(mount) === sizeOf(best) && mount.distance === best.distance);
  }

  /** For a function's parameter, the routers that its callers pass, unless the function is mounted itself. */
  private argumentsFor({ path, at, parameter }: Origin, [mount]: Mount[]): Origin[] {
    const { code, graph } = this.reader;
    const symbol = parameter === undefined ? undefined : innermostAt(code.symbolsOf(path), at);
    const position = symbol?.parameters?.findIndex(({ name }) => name === parameter) ?? -1;
    if (!symbol || position < 0 || (mount?.distance === 0 && mount.target.end <= symbol.end)) return [];
    const { sites } = graph.callers({ path, language: code.file(path)?.language ?? null, symbol }, MAX_CALLERS);
    const isOnlyOne = code.definitionsOf(symbol.name, 2).length === 1;
    return sites.flatMap(({ path: caller, offset, confidence }) => {
      if ((confidence !== "resolved" && !isOnlyOne) || this.reader.isTest(caller)) return [];
      const text = this.reader.text(caller);
      const call = text.stepAt(offset, symbol.name);
      const skipped = this.reader.conventionsIn(path).receiverParameter?.test(symbol.signature) ? 1 : 0;
      const argument = call.args?.[position - skipped];
      const chain = position < skipped ? text.receiverOf(call) : argument ? text.chainEndingAt(argument.end) : [];
      return chain.length > 0 ? this.originOfChain(caller, chain, 0) : [];
    });
  }

  /** `use(entry.path, entry.router)` stands for each literal in the file that has both keys. */
  private rowsOf(path: string, prefix: Span | undefined, children: Span[]): { prefix?: Span; children: Span[] }[] {
    const text = this.reader.text(path);
    const [entry, prefixKey] = prefix ? text.chainEndingAt(prefix.end) : [];
    const [sameEntry, childKey] = text.chainEndingAt(children.at(-1)?.end ?? 0);
    if (!entry || !prefixKey || !childKey || entry.name !== sameEntry?.name) return [{ prefix, children }];
    const rows = text.steps([childKey.name]).flatMap(({ start }) => {
      const literal = text.bracketsAround(start);
      const [rowPrefix, child] = [prefixKey, childKey].map(({ name }) => literal && text.argument([literal], name));
      return rowPrefix && child ? { prefix: rowPrefix, children: [child] } : [];
    });
    return rows.length > 0 ? rows : [{ prefix, children }];
  }

  /** The pieces of code in which the routers that an expression hands over may be made. */
  private targetsOf(extent: Extent, distance: number): Pick<Mount, "target" | "distance">[] {
    const { reader } = this;
    const own = { target: extent, distance };
    if (distance > MAX_TARGET_DISTANCE) return [own];
    const { path } = extent;
    const text = reader.text(path);
    // What a function in an argument names is its own business: its routers hang on its parameter.
    const isInFunction = (step: Step): boolean => reader.holdsFunction({ ...extent, end: step.start });
    const steps = distance === 0 ? text.steps(null, extent).filter((step) => !isInFunction(step)) : [];
    const values = steps.flatMap((step) => reader.valueOf(path, step) ?? []);
    const functions = reader
      .symbolsNamedIn(distance === 0 && steps.length > 0 ? { ...extent, end: steps.at(-1)?.end ?? extent.end } : extent)
      .flatMap(({ path, symbol: { kind, start, end } }) => (isCallableKind(kind) ? { path, start, end } : []));
    const named = [...values, ...functions];
    const modules = named.length === 0 && distance === 0 ? this.modulesNamedIn(extent, steps) : [];
    return [
      own,
      ...modules.map((module) => ({ target: { path: module, start: 0, end: Number.MAX_SAFE_INTEGER }, distance })),
      ...named.flatMap((each) =>
        this.targetsOf(each, distance + 1).map((found) => (found.target === each ? { ...found, distance } : found)),
      ),
    ];
  }

  /** By an import's name, by `require("./users")`, or by Django's `include("shop.urls")`. */
  private modulesNamedIn(extent: Extent, steps: Step[]): string[] {
    const { code, graph } = this.reader;
    const { path } = extent;
    const file = code.file(path);
    const written = /["']([^"']+)["']/.exec(this.reader.text(path).slice(extent))?.[1];
    const imported = (file ? code.outline(file).imports : [])
      .filter(({ module, alias }) => module === written || steps.some(({ name }) => name === alias))
      .flatMap((fact) => graph.filesImportedBy(path, fact));
    if (imported.length > 0 || !written) return imported;
    const candidates = (this.calls.filesNamed?.(written) ?? []).flatMap((end) => code.filesEndingWith(end));
    return candidates
      .map((each) => each.path)
      .sort((a, b) => distanceBetween(path, a) - distanceBetween(path, b))
      .slice(0, 1);
  }
}
