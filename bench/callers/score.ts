import { CallGraph } from "../../server/graph/call-graph.ts";
import { groupBy } from "../../server/platform/group-by.ts";
import type { SymbolKind } from "../../server/protocol/symbols.ts";
import type { CodeIndex, LocatedSymbol } from "../../server/store/code-index.ts";
import type { Declaration, JudgedCall } from "./oracle.ts";

const SCORED_KINDS = new Set<SymbolKind>(["function", "method", "class", "constructor"]);

/** Sets of pairs of a call and the symbol that it leads to, among the calls that the oracle judged. */
interface Pairs {
  required: Set<string>;
  right: Set<string>;
  resolved: Set<string>;
  resolvedOrPossible: Set<string>;
  sameName: Set<string>;
}

/** Asks for the callers of every function, method and class in these files. */
export function pairsOf(index: CodeIndex, paths: string[], calls: JudgedCall[]): Pairs {
  const symbols = paths
    .flatMap((path) => index.symbolsOf(path).map((symbol) => ({ path, language: null, symbol })))
    .filter(({ symbol }) => SCORED_KINDS.has(symbol.kind));
  const ids = new Map(
    symbols.map((located) => [
      keyOf({ ...located.symbol, path: located.path, line: located.symbol.nameLine }),
      idOf(located),
    ]),
  );
  // A declaration that was not extracted keeps a key of its own, and so counts as missed.
  const expected = (call: JudgedCall, declarations: Declaration[]): string[] =>
    declarations.map((declaration) => pair(call, ids.get(keyOf(declaration)) ?? keyOf(declaration)));
  const pairs: Pairs = {
    required: new Set(calls.flatMap((call) => expected(call, call.declared))),
    right: new Set(calls.flatMap((call) => expected(call, [...call.declared, ...call.held]))),
    resolved: new Set(),
    resolvedOrPossible: new Set(),
    sameName: new Set(),
  };

  const graph = new CallGraph(index);
  const judged = new Map(calls.map((call) => [pair(call, ""), call.name]));
  const callsByName = groupBy(calls, ({ name }) => name);
  for (const located of symbols) {
    const id = idOf(located);
    for (const call of callsByName.get(located.symbol.name) ?? []) pairs.sameName.add(pair(call, id));
    for (const site of graph.callers(located).sites) {
      const written = judged.get(pair(site, ""));
      // The oracles give a construction to the class, and name a constructor only where the call does.
      if (!written || (located.symbol.kind === "constructor" && written !== located.symbol.name)) continue;
      pairs.resolvedOrPossible.add(pair(site, id));
      if (site.confidence === "resolved") pairs.resolved.add(pair(site, id));
    }
  }
  return pairs;
}

/** The share of `pairs` that is also in `others`. */
export function shareIn(pairs: Set<string>, others: Set<string>): number {
  return 1 - missingFrom(pairs, others).length / pairs.size;
}

export function missingFrom(pairs: Set<string>, others: Set<string>): string[] {
  return [...pairs].filter((one) => !others.has(one));
}

function pair({ path, offset }: Pick<JudgedCall, "path" | "offset">, id: string): string {
  return `${path}@${offset} ${id}`;
}

function keyOf({ path, line, name }: Declaration): string {
  return `${path}:${line}:${name}`;
}

/** The overloads of a function count as one. */
function idOf({ path, symbol }: LocatedSymbol): string {
  return `${path}:${symbol.enclosing ?? ""}/${symbol.scope?.start ?? ""}:${symbol.parent ?? ""}.${symbol.name}`;
}
