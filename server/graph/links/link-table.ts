import { LINK_RULES } from "../../languages/link-registry.ts";
import { HOLE } from "../../languages/link-rules.ts";
import { familyOf } from "../../languages/registry.ts";
import { groupBy } from "../../platform/group-by.ts";
import type { KeyKind } from "../../protocol/links.ts";
import { IN_HAND, type LocatedSymbol } from "../../store/code-index.ts";
import { isCallableKind, isTypeKind, type Span, type SymbolFact } from "../../syntax/facts.ts";
import { mainWordOf } from "../../syntax/mentions.ts";
import { moduleStem } from "../../syntax/names.ts";
import { contains } from "../../syntax/offsets.ts";
import { memo, unique } from "../memo.ts";
import type { Route } from "../routes/route.ts";
import { frameworksOf, nameOfRoute, readRoutes } from "../routes/route-table.ts";
import type { KeyDefinition } from "./definitions.ts";
import { ALL_KINDS, isKeyKind, KEY_KINDS } from "./key-kinds.ts";
import { type Fit, isUnknown, KeyMatcher, type Matcher } from "./key-matcher.ts";
import { LinkEnds } from "./link-ends.ts";
import { type Naming, namingsThrough } from "./namings.ts";
import { RequestMatcher } from "./request-matcher.ts";
import type { ValueReader } from "./value-reader.ts";

/** A place that names a key, with the definitions that it may mean. */
export interface Joined {
  naming: Naming;
  fits: Fit[];
}

/** One naming and one definition. */
export interface KeyUse extends Fit {
  naming: Naming;
}

/** A name that more files read is a common word, and no handler's own. */
const MAX_HANDING_FILES = 30;
const STRING_WITH_PATH = /["'`](?:https?:|%\w)?\/[\w/]/;

/** The keys of one version of the code, and what names them. Each part is worked out when it is first needed. */
export class LinkTable {
  private readonly ends: LinkEnds;
  private routeList: Route[] | undefined;
  private routeTable: Map<Route, KeyDefinition | undefined> | undefined;
  private readonly routeFiles = new Map<string, boolean>();
  private readonly definitions = new Map<KeyKind, Map<string, KeyDefinition[]>>();
  private readonly matchers = new Map<KeyKind, Matcher>();
  private readonly joinedByFile = new Map<string, Joined[]>();
  private readonly joinedByScope = new Map<string, Map<string, Joined[]>>();
  private readonly uses = new Map<KeyKind, Map<string, KeyUse[]>>();
  private readonly symbols = new WeakMap<KeyDefinition, LocatedSymbol>();

  constructor(
    readonly reader: ValueReader,
    previous?: LinkTable,
  ) {
    this.ends = new LinkEnds(reader, previous?.ends);
  }

  get routes(): Route[] {
    this.routeList ??= readRoutes(this.reader);
    return this.routeList;
  }

  /**
   * Whether a route may lead to code in a file, or to one of its symbols. To read every route takes much of an application,
   * so an early answer first asks the files that hold the symbol's name. Of a whole index, the routes themselves are asked.
   */
  mayBeRouted(path: string, symbol?: Pick<SymbolFact, "name" | "kind" | "parent">): boolean {
    const { reader } = this;
    if (!reader.code.needs) return true;
    const hasRoutes = (file: string): boolean => memo(this.routeFiles, file, () => readRoutes(reader, file).length > 0);
    if (!symbol) return hasRoutes(path);
    const isMethodOrType = symbol.parent !== null || isTypeKind(symbol.kind);
    if (isMethodOrType && frameworksOf(reader.languageOf(path)).some(({ findsMethods }) => findsMethods)) return true;
    const users = [
      ...reader.code.filesWith("refers", symbol.name),
      ...reader.code.filesWith("loads", moduleStem(path), IN_HAND),
    ];
    return hasRoutes(path) || users.some((user) => hasRoutes(user.path));
  }

  /** The keys that lead to a symbol. A handler may be handed over in any file that refers to it. */
  definitionsOf({ path, symbol }: LocatedSymbol): KeyDefinition[] {
    const isKey = isKeyKind(symbol.kind);
    const kinds = ALL_KINDS.filter((kind) => KEY_KINDS[kind].symbol === (isKey ? symbol.kind : undefined));
    const users = isKey || !isCallableKind(symbol.kind) ? [] : this.reader.code.filesWith("reads", symbol.name);
    const paths = unique([path, ...users.slice(0, MAX_HANDING_FILES).map((file) => file.path)]);
    const leadsThere = (each: KeyDefinition): boolean =>
      each.path === path && each.start === symbol.start && (each.handler?.symbol.name ?? each.name) === symbol.name;
    return kinds.flatMap((kind) =>
      (kind === "route" ? [path] : paths).flatMap((each) => this.definitionsIn(kind, each, symbol)).filter(leadsThere),
    );
  }

  /** Of routes, at least those whose handlers are written in place in the file, or are this symbol of it. */
  definitionsIn(kind: KeyKind, path: string, symbol?: SymbolFact): KeyDefinition[] {
    if (kind !== "route") return this.ends.definitionsIn(kind, path);
    return (this.mayBeRouted(path, symbol) && this.allDefinitions(kind).get(path)) || [];
  }

  /** The definitions of a key that is a thing of its own, by any of its spellings. */
  named(kind: KeyKind, key: string): KeyDefinition[] {
    // Reading every locale for a mistyped name would take long.
    const matcher = (KEY_KINDS[kind].symbol !== "key" || this.isSpeltOut(kind, key)) && this.matcherOf(kind);
    return matcher instanceof KeyMatcher ? matcher.named(key) : [];
  }

  /** Whether a file that holds the key's last word defines it. That is cheap to tell, but misses a name that is implied. */
  isSpeltOut(kind: KeyKind, key: string): boolean {
    const holders = this.reader.pathsWith(mainWordOf(key) ?? "");
    return holders.some((path) => this.ends.definitionsIn(kind, path).some(({ keys }) => keys.includes(key)));
  }

  usesOf({ kind, path, start, name }: KeyDefinition): KeyUse[] {
    const keyOf = (definition: Pick<KeyDefinition, "path" | "start" | "name">): string =>
      `${definition.start} ${definition.name} ${definition.path}`;
    const all = memo(this.uses, kind, () => groupBy(this.joined(kind).flatMap(usesIn), (use) => keyOf(use.definition)));
    return all.get(keyOf({ path, start, name })) ?? [];
  }

  /** What a piece of code runs or touches through keys. `named` is what it reaches without them. */
  usesIn(path: string, span: Span, named: LocatedSymbol[]): KeyUse[] {
    const kinds = ALL_KINDS.filter((kind) => KEY_KINDS[kind].isCallee);
    const isInSpan = ({ naming }: Joined): boolean => naming.path === path && contains(span, naming.offset);
    return kinds.flatMap((kind) => {
      if (kind !== "route") {
        return this.names(kind, path, span) ? best(this.joinedFrom(kind, path)).filter(isInSpan).flatMap(usesIn) : [];
      }
      const isWorthReading = this.mayBeRouted(path) || this.looksLikeRequest(path, span, named);
      return isWorthReading && this.routes.length > 0 ? this.requestsIn(path).filter(isInSpan).flatMap(usesIn) : [];
    });
  }

  /** Every naming of a kind. */
  joined(kind: KeyKind): Joined[] {
    return [...this.joinedIn(kind, "all", () => true).values()].flat();
  }

  /** Why a key of this kind may have uses that are not known. */
  doubtsAbout(kind: KeyKind): { unknown: Naming[]; unread: string[] } {
    const joined = this.joined(kind);
    const unknown = joined.filter(({ naming, fits }) => fits.length === 0 && isUnknown(naming.keys[0] ?? ""));
    const { reader } = this;
    const present = LINK_RULES.filter(
      ({ languages }) => languages?.some((each) => reader.pathsIn(each).length > 0) ?? true,
    );
    return {
      unknown: unknown
        .map(({ naming }) => naming)
        .filter(({ path, rule }) => !reader.isTest(path) && (kind !== "route" || (rule.inBrowser && !rule.access))),
      unread: present.flatMap(({ unread }) => unread?.[kind] ?? []),
    };
  }

  /** The handler, or a symbol that stands for the key. */
  symbolOf(definition: KeyDefinition): LocatedSymbol {
    const { kind, name, handler } = definition;
    return (
      handler ??
      memo(this.symbols, definition, () => this.reader.symbolAt(definition, name, KEY_KINDS[kind].symbol ?? "function"))
    );
  }

  private names(kind: KeyKind, path: string, span: Span): boolean {
    return this.ends.namingsIn(kind, path).some(({ offset }) => contains(span, offset));
  }

  /**
   * An early answer does not wait for every route and every client unless the code makes a request, calls something that
   * does, or has a path in a string or a constant. That misses only a path with no slash that goes through two wrappers.
   */
  private looksLikeRequest(path: string, span: Span, named: LocatedSymbol[]): boolean {
    const own = { path, symbol: span };
    const constants = named.filter(({ symbol }) => symbol.kind === "constant");
    const hasPath = ({ path, symbol }: typeof own): boolean =>
      STRING_WITH_PATH.test(this.reader.source(path).slice(symbol.start, symbol.end));
    const callees = named.filter(({ symbol }) => isCallableKind(symbol.kind));
    return (
      [own, ...constants].some(hasPath) ||
      [own, ...callees].some(({ path, symbol }) => this.names("route", path, symbol))
    );
  }

  private get routeDefinitions(): Map<Route, KeyDefinition | undefined> {
    this.routeTable ??= new Map(this.routes.map((route) => [route, definitionOf(route)]));
    return this.routeTable;
  }

  /** By the file that they lead into. */
  private allDefinitions(kind: KeyKind): Map<string, KeyDefinition[]> {
    const read = (): KeyDefinition[] =>
      kind === "route"
        ? [...this.routeDefinitions.values()].filter((definition) => definition !== undefined)
        : this.ends.defining(kind).flatMap((path) => this.ends.definitionsIn(kind, path));
    return memo(this.definitions, kind, () => groupBy(read(), ({ path }) => path));
  }

  private matcherOf(kind: KeyKind): Matcher {
    return memo(this.matchers, kind, () =>
      kind === "route"
        ? new RequestMatcher(this.routeDefinitions, this.reader.isTest)
        : new KeyMatcher(kind, [...this.allDefinitions(kind).values()].flat()),
    );
  }

  /** A request may go through a wrapper in any file of its language, though not from the program into its tests. */
  private requestsIn(path: string): Joined[] {
    const { reader } = this;
    const family = familyOf(reader.languageOf(path));
    const withTests = reader.isTest(path);
    const mayLeadThere = (other: string): boolean =>
      familyOf(reader.languageOf(other)) === family && (withTests || !reader.isTest(other));
    return this.joinedIn("route", `${withTests} ${family}`, mayLeadThere).get(path) ?? [];
  }

  private joinedIn(kind: KeyKind, scope: string, isInScope: (path: string) => boolean): Map<string, Joined[]> {
    return memo(this.joinedByScope, `${kind} ${scope}`, () => {
      const all = this.ends
        .naming(kind)
        .filter(isInScope)
        .flatMap((path) => this.joinedFrom(kind, path));
      return groupBy(best(all), ({ naming }) => naming.path);
    });
  }

  /** What the rules find in a file. Where that is a wrapper, its callers take its place. */
  private joinedFrom(kind: KeyKind, path: string): Joined[] {
    return memo(this.joinedByFile, `${kind} ${path}`, () => {
      const declared = new Set(
        kind === "route" ? this.routes.flatMap(({ file, line }) => (file === path ? line : [])) : [],
      );
      const isDeclaration = ({ offset, rule }: Naming): boolean =>
        declared.size > 0 && !rule.isValue && declared.has(this.reader.lineAt(path, offset));
      const followed = new Set<string>();
      return this.ends
        .namingsIn(kind, path)
        .flatMap((naming) => (isDeclaration(naming) ? [] : this.join(naming, followed)));
    });
  }

  private join(naming: Naming, followed: Set<string>): Joined[] {
    const { kind } = naming.rule;
    const matcher = this.matcherOf(kind);
    const own = { naming, fits: matcher.fits(naming) };
    const owner = matcher.openHoleIn(naming, own.fits)?.parameter?.owner;
    if (!owner) return [own];
    const step = `${owner.symbol.start} ${owner.path} ${naming.methods} ${naming.keys[0]}`;
    if (followed.has(step)) return [];
    followed.add(step);
    const outer = namingsThrough(this.reader, naming, owner, (file) => this.ends.namingsIn(kind, file))
      .flatMap((each) => this.join(each, followed))
      .filter((each) => each.fits.length > 0 || !each.naming.isGuess);
    if (own.fits.length === 0) return outer.length > 0 ? outer : [own];
    // It names a key by itself, as `/orders${query}` does, unless most of its callers make another of it.
    const knownOf = ({ keys }: Naming): number => keys[0]?.replaceAll(HOLE, "").split(/[?#]/)[0]?.length ?? 0;
    const others = outer.filter((each) => knownOf(each.naming) > knownOf(naming));
    return 2 * others.length > outer.length ? others : [own, ...others];
  }
}

/** Where several rules read one place, as one for any `.get(…)` and one for the wrapper that it calls, the best informed is right. */
function best(all: Joined[]): Joined[] {
  const rankOf = (joined: Joined): number =>
    (usesIn(joined).some(({ isCertain }) => isCertain) ? 200 : joined.fits.length > 0 ? 100 : 0) + joined.naming.depth;
  const taken = new Set(all.flatMap(({ naming, fits }) => (fits.length > 0 ? naming.takes : [])));
  const listed = all.filter(({ naming }) => !taken.has(naming));
  return [...groupBy(listed, ({ naming }) => `${naming.offset} ${naming.path}`).values()].flatMap((rivals) => {
    const highest = Math.max(...rivals.map(rankOf));
    const depth = rivals.find((each) => rankOf(each) === highest)?.naming.depth;
    return rivals.filter(({ naming, fits }) => naming.depth === depth && (fits.length > 0 || highest < 100));
  });
}

function usesIn({ naming, fits }: Joined): KeyUse[] {
  return fits.map(({ definition, isCertain }) => ({
    naming,
    definition,
    isCertain: isCertain && !naming.isGuess && !definition.isGuess,
  }));
}

function definitionOf(route: Route): KeyDefinition | undefined {
  const { handler } = route;
  if (!handler) return undefined;
  const { start, end } = handler.symbol;
  return { kind: "route", keys: [], name: nameOfRoute(route), path: handler.path, start, end, handler };
}
