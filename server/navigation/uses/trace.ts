import { posix } from "node:path";
import { memo } from "../../graph/memo.ts";
import { nameOfRoute } from "../../graph/routes/route-table.ts";
import { isAddressOnly } from "../../graph/uses/sites.ts";
import { conventionsOf } from "../../languages/registry.ts";
import type { Steps } from "../../platform/steps.ts";
import type { Access, Confidence } from "../../protocol/relations.ts";
import type { Hop, LostCall, Reach, TracePath, TraceReply, TraceStop } from "../../protocol/trace.ts";
import type { LocatedSymbol } from "../../store/code-index.ts";
import { isCallableKind, isDataKind, isTypeKind } from "../../syntax/facts.ts";
import { fileText } from "../files/file-text.ts";
import { isTestFile, type Navigation, withBudget } from "../navigation.ts";
import { qualifiedName } from "../symbols/find-symbol.ts";
import { membersOf } from "../symbols/members.ts";
import { outermostNamed } from "./uses.ts";

/** From a symbol to one that it may run. `from` is null for the top level of a file. */
interface Edge extends Pick<Hop, "file" | "line" | "how" | "confidence" | "link"> {
  from: LocatedSymbol | null;
  to: LocatedSymbol;
}

/** See `COST`. */
const WORK = 3_000_000;
const MAX_SITES = 300;
/** A name that fits more places than this, such as `get`, would join everything to everything. Only its own folder then counts. */
const MAX_GUESSES = 8;
const MAX_WRITES = 20;
const FARTHEST_SHOWN = 8;
/** So many of the symbols nearest to the start are looked into for calls that could not be followed. */
const SEARCHED_FOR_LOST = 200;
const LOST_SHOWN = 8;

/** The shortest ways from one symbol to another. One with a guess in it is given only if there is none without. */
export function* trace(
  navigation: Navigation,
  from: LocatedSymbol,
  to: LocatedSymbol,
  limit: number,
): Steps<TraceReply> {
  const edges = new Edges(withBudget(navigation, WORK), [from, to]);
  const ends = { from: stopOf(from), to: stopOf(to) };
  function* search(least: Confidence): Steps<{ forward: Frontier; backward: Frontier; paths: Edge[][] }> {
    const forward = new Frontier(withMembers(navigation, from), (symbol) => edges.out(symbol, least), "to");
    const backward = new Frontier(withMembers(navigation, to), (symbol) => edges.into(symbol, least), "from");
    for (;;) {
      const met = [...forward.reached.keys()].filter((key) => backward.reached.has(key));
      const paths = met
        .map((key) => [...forward.pathTo(key).reverse(), ...backward.pathTo(key)])
        .filter(({ length }) => length > 0);
      const [next] = [forward, backward].filter(({ size }) => size > 0).sort((a, b) => a.size - b.size);
      if (paths.length > 0 || !next || !edges.mayGoOn()) return { forward, backward, paths };
      yield* next.advance(() => edges.mayGoOn());
    }
  }
  const certain = yield* search("resolved");
  const { forward, backward, paths } = certain.paths.length > 0 ? certain : yield* search("possible");
  const shortest = Math.min(...paths.map(({ length }) => length));
  const best = paths.filter(({ length }) => length === shortest).sort((a, b) => guessesIn(a) - guessesIn(b));
  const reach =
    paths.length === 0
      ? {
          from_reaches: forward.reach(),
          to_is_reached_by: backward.reach(),
          lost_at: lostCalls(navigation, forward, backward),
        }
      : {};
  const truncated = best.length > limit || (paths.length === 0 && edges.isCut);
  return { ...ends, paths: best.slice(0, limit).map((path) => pathOf(path, null)), ...reach, truncated };
}

/** Where the way from the start breaks off. A call by the name of something that leads to the end comes first. */
function lostCalls(navigation: Navigation, forward: Frontier, backward: Frontier): LostCall[] {
  const leadingOn = new Set([...backward.reached.values()].map(({ symbol }) => symbol.symbol.name));
  const calls = [...forward.reached.values()]
    .slice(0, SEARCHED_FOR_LOST)
    .filter(({ symbol }) => isCallableKind(symbol.symbol.kind))
    .flatMap(({ symbol: from }) =>
      navigation.graph.unfollowedCalls(from.path, from.symbol).map((call) => ({ from, call })),
    );
  return calls
    .sort((a, b) => Number(leadingOn.has(b.call.name)) - Number(leadingOn.has(a.call.name)))
    .slice(0, LOST_SHOWN)
    .map(({ from, call: { name, line, at } }) => ({
      from: stopOf(from),
      name,
      line,
      text: fileText(navigation, from.path).excerptAt(at),
    }));
}

/** How the entry points reach a symbol: routes, `main`, the top level of a file, and what nothing calls. */
export function* traceFromEntries(navigation: Navigation, to: LocatedSymbol, limit: number): Steps<TraceReply> {
  const edges = new Edges(withBudget(navigation, WORK), [to]);
  const routesOf = (symbol: LocatedSymbol): string[] => navigation.graph.routesTo(symbol).map(nameOfRoute);
  // A guess is followed only where nothing else leads on.
  const callersOf = (symbol: LocatedSymbol): Edge[] => {
    if (routesOf(symbol).length > 0 && keyOf(symbol) !== keyOf(to)) return [];
    const certain = edges.into(symbol, "resolved");
    return certain.length > 0 ? certain : edges.into(symbol, "possible");
  };
  const backward = new Frontier(withMembers(navigation, to), callersOf, "from");
  while (backward.size > 0 && edges.mayGoOn()) yield* backward.advance(() => edges.mayGoOn());

  const entries = [...backward.expanded].flatMap(([key, { symbol, edges: callers }]) => {
    const path = backward.pathTo(key);
    const routes = routesOf(symbol);
    if (routes.length > 0) return { rank: 0, entry: routes.join(", "), path, symbol };
    if (conventionsOf(symbol.language).entryPoints?.test(symbol.symbol.name))
      return { rank: 1, entry: "the program's start", path, symbol };
    const topLevel = callers.find(({ from }) => from === null);
    if (topLevel) return { rank: 2, entry: "the top level of a file", path: [topLevel, ...path], symbol };
    const isRoot = callers.every(({ from }) => from && keyOf(from) === key) && (path.length > 0 || key === keyOf(to));
    return isRoot ? { rank: 3, entry: "no known caller outside tests", path, symbol } : [];
  });
  entries.sort((a, b) => guessesIn(a.path) - guessesIn(b.path) || a.rank - b.rank || a.path.length - b.path.length);
  const paths = entries.slice(0, limit).map(({ path, entry }) => pathOf(path, entry));
  return { from: null, to: stopOf(to), paths, truncated: entries.length > limit || edges.isCut };
}

/** A search that spreads from one end, a step at a time. */
class Frontier {
  /** Each symbol, with the edge by which it was first reached. */
  readonly reached = new Map<string, { symbol: LocatedSymbol; by: Edge | null }>();
  readonly expanded = new Map<string, { symbol: LocatedSymbol; edges: Edge[] }>();
  private latest: LocatedSymbol[];

  constructor(
    starts: LocatedSymbol[],
    private readonly edgesOf: (symbol: LocatedSymbol) => Edge[],
    private readonly far: "from" | "to",
  ) {
    this.latest = starts;
    for (const symbol of starts) this.reached.set(keyOf(symbol), { symbol, by: null });
  }

  get size(): number {
    return this.latest.length;
  }

  *advance(mayGoOn: () => boolean): Steps<void> {
    for (const symbol of this.latest.splice(0)) {
      yield;
      if (!mayGoOn()) return;
      const edges = this.edgesOf(symbol);
      this.expanded.set(keyOf(symbol), { symbol, edges });
      for (const by of edges) {
        const next = by[this.far];
        if (!next || this.reached.has(keyOf(next))) continue;
        this.reached.set(keyOf(next), { symbol: next, by });
        this.latest.push(next);
      }
    }
  }

  /** The edges from that symbol back to this search's own end. */
  pathTo(key: string): Edge[] {
    const by = this.reached.get(key)?.by;
    const near = by?.[this.far === "to" ? "from" : "to"];
    return by && near ? [by, ...this.pathTo(keyOf(near))] : [];
  }

  reach(): Reach {
    const others = [...this.reached].filter(([, { by }]) => by);
    const farthest = others.slice(-FARTHEST_SHOWN).reverse();
    return {
      count: others.length,
      steps: this.pathTo(farthest[0]?.[0] ?? "").length,
      farthest: farthest.map(([, { symbol }]) => stopOf(symbol)),
    };
  }
}

/** The call graph's edges in both directions, outside tests unless an end is in one. */
class Edges {
  private hasLeftOutSites = false;
  private readonly known = new Map<string, Edge[]>();

  constructor(
    private readonly navigation: Navigation,
    private readonly ends: LocatedSymbol[],
  ) {}

  mayGoOn(): boolean {
    return this.navigation.graph.budget.allowsMore();
  }

  get isCut(): boolean {
    return this.hasLeftOutSites || this.navigation.graph.budget.isCut;
  }

  out(from: LocatedSymbol, least: Confidence): Edge[] {
    return this.filtered(
      memo(this.known, `out ${keyOf(from)}`, () => this.findOut(from)),
      least,
    );
  }

  into(to: LocatedSymbol, least: Confidence): Edge[] {
    return this.filtered(
      memo(this.known, `in ${keyOf(to)}`, () => this.findInto(to)),
      least,
    );
  }

  private filtered(edges: Edge[], least: Confidence): Edge[] {
    const isWanted = (path: string): boolean =>
      !isTestFile(this.navigation, path) || this.ends.some((end) => end.path === path);
    return edges.filter(
      ({ confidence, file, to }) =>
        (confidence === "resolved" || least === "possible") && isWanted(file) && isWanted(to.path),
    );
  }

  private findOut(from: LocatedSymbol): Edge[] {
    const { graph } = this.navigation;
    const { kind } = from.symbol;
    if (isTypeKind(kind) || kind === "module" || kind === "table") return [];
    const links = graph
      .links(from.path, from.symbol, "possible")
      .flatMap(({ target: to, line, confidence, isCall, link, access = "call" }): Edge[] => {
        if (link) return [linkEdge({ from, to, file: from.path, line, confidence, link }, access)];
        const isFunction = isCallableKind(to.symbol.kind) || to.symbol.kind === "property";
        // A table of handlers is read, and what it holds is then called.
        const isTable = isDataKind(to.symbol.kind) && !to.symbol.parent;
        if (!isCall && !isFunction && !isTable) return [];
        const how = isCall || to.symbol.kind === "property" ? "calls" : isFunction ? "passes" : "reads";
        return [{ from, to, file: from.path, line, how, confidence: how === "reads" ? "possible" : confidence }];
      });
    const overrides = graph.overrides(from).map((to): Edge => dispatch(from, to));
    const calls = links.toSorted((a, b) => Number(a.how !== "calls") - Number(b.how !== "calls"));
    return [...calls, ...overrides, ...(isDataKind(kind) ? this.heldBy(from) : [])];
  }

  /** The functions that are named on the lines that set a field or a variable. */
  private heldBy(from: LocatedSymbol): Edge[] {
    const { graph } = this.navigation;
    const writes = graph
      .references(from, MAX_SITES)
      .sites.filter(({ access, confidence }) => access === "write" && confidence === "resolved");
    return writes.slice(0, MAX_WRITES).flatMap(({ path: file, line, offset }) => {
      const rest = { start: offset, end: fileText(this.navigation, file).startOf(line + 1) };
      const held = graph
        .links(file, rest, "resolved")
        .filter(({ target, isCall }) => !isCall && isCallableKind(target.symbol.kind));
      return held.map(({ target: to }): Edge => ({ from, to, file, line, how: "holds", confidence: "possible" }));
    });
  }

  private findInto(to: LocatedSymbol): Edge[] {
    const { navigation } = this;
    const { calls, references, truncated } = navigation.graph.uses(to, MAX_SITES);
    this.hasLeftOutSites ||= truncated;
    const sites = [
      ...calls,
      ...references.filter(({ access }) => access === "read" || !isCallableKind(to.symbol.kind)),
    ];
    const isCommon =
      sites.filter(({ confidence, path }) => confidence === "possible" && !isTestFile(navigation, path)).length >
      MAX_GUESSES;
    const uses = sites.flatMap(({ path: file, line, enclosing, confidence, access, link }): Edge[] => {
      if (isCommon && !link && confidence === "possible" && posix.dirname(file) !== posix.dirname(to.path)) return [];
      const from = enclosing && outermostNamed(navigation, enclosing);
      if (link) return [linkEdge({ from, to, file, line, confidence, link }, access)];
      const isFunction = isCallableKind(to.symbol.kind);
      const how = access === "call" || to.symbol.kind === "property" ? "calls" : isFunction ? "passes" : "reads";
      const isGuess = how === "reads" && !this.ends.some((end) => keyOf(end) === keyOf(to));
      return [{ from, to, file, line, how, confidence: isGuess ? "possible" : confidence }];
    });
    return [...uses, ...navigation.graph.overridden(to).map((from) => dispatch(from, to))];
  }
}

/** A link on a page leads on only if someone follows it. */
function linkEdge(edge: Omit<Edge, "how">, access: Access): Edge {
  const how = access === "call" ? "calls" : access === "write" ? "writes" : "reads";
  return { ...edge, how, ...(isAddressOnly({ ...edge, access }) && { confidence: "possible" }) };
}

function dispatch(from: LocatedSymbol, to: LocatedSymbol): Edge {
  return { from, to, file: to.path, line: to.symbol.nameLine, how: "dispatches", confidence: "resolved" };
}

/** A type stands for its methods. */
function withMembers(navigation: Navigation, located: LocatedSymbol): LocatedSymbol[] {
  const isOwner = isTypeKind(located.symbol.kind) || located.symbol.kind === "module";
  return [
    located,
    ...(isOwner ? membersOf(navigation, located).filter(({ symbol }) => isCallableKind(symbol.kind)) : []),
  ];
}

function guessesIn(path: Edge[]): number {
  return path.filter(({ confidence }) => confidence === "possible").length;
}

function pathOf(edges: Edge[], entry: string | null): TracePath {
  return {
    entry,
    hops: edges.map(({ from, to, ...site }) => ({ from: from && stopOf(from), to: stopOf(to), ...site })),
  };
}

function stopOf({ path, symbol }: LocatedSymbol): TraceStop {
  return { name: qualifiedName(symbol), file: path, line: symbol.nameLine };
}

function keyOf({ path, symbol }: LocatedSymbol): string {
  return `${symbol.start} ${symbol.name} ${path}`;
}
