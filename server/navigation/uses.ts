import type { UseSite } from "../graph/call-graph.ts";
import type { CalleesReply, CallersReply, Use } from "../protocol/relations.ts";
import { excerptAround } from "../render/rows.ts";
import type { LocatedSymbol } from "../store/code-index.ts";
import { isTestFile, type Navigation, nestingOf, testAt } from "./navigation.ts";
import { rowOf } from "./rows.ts";
import { type TextReader, textReader } from "./source-text.ts";

const MAX_LINE_LENGTH = 300;
/** More are found than are shown, or tests would crowd out the callers that matter. */
const SITES_TO_CHOOSE_FROM = 1000;

interface UseSites {
  calls: UseSite[];
  references: UseSite[];
  truncated: boolean;
}

export function allUses({ graph }: Navigation, located: LocatedSymbol, limit: number, shown = limit): UseSites {
  const [calls, references] = [graph.callers(located, limit, shown), graph.references(located, limit, shown)];
  return { calls: calls.sites, references: references.sites, truncated: calls.truncated || references.truncated };
}

/** Resolved before possible, and within each, code before its tests. */
export function mostUsefulFirst(navigation: Navigation, sites: UseSite[]): UseSite[] {
  const rank = ({ path, confidence }: UseSite): number =>
    (confidence === "resolved" ? 0 : 2) + Number(isTestFile(navigation, path));
  return sites.toSorted((a, b) => rank(a) - rank(b));
}

/** Each list is cut to `limit`. */
export function callers(navigation: Navigation, located: LocatedSymbol, limit: number): CallersReply {
  const textOf = textReader(navigation);
  const { calls, references, truncated } = allUses(navigation, located, Math.max(limit, SITES_TO_CHOOSE_FROM), limit);
  const leading = (sites: UseSite[]): Use[] =>
    usesOf(navigation, mostUsefulFirst(navigation, sites).slice(0, limit), textOf);
  const callers = leading(calls);
  return {
    count: callers.length,
    callers,
    references: leading(references),
    truncated: truncated || calls.length > limit || references.length > limit,
    symbol: rowOf(navigation, located),
  };
}

/** What a symbol calls among the project's own code, resolved calls first. */
export function callees(navigation: Navigation, located: LocatedSymbol, limit: number): CalleesReply {
  const all = navigation.graph.callees(located);
  const callees = all
    .toSorted((a, b) => Number(a.confidence === "possible") - Number(b.confidence === "possible") || a.line - b.line)
    .slice(0, limit)
    .map(({ target, line, confidence }) => ({ ...rowOf(navigation, target), call_line: line, confidence }));
  return { count: callees.length, callees, truncated: all.length > limit, symbol: rowOf(navigation, located) };
}

/** One for each line. */
export function usesOf(navigation: Navigation, sites: UseSite[], textOf: TextReader): Use[] {
  const byLine = new Map<string, Use>();
  for (const { path, line, offset, enclosing, confidence } of sites) {
    const key = `${line}:${path}`;
    if (byLine.has(key)) continue;
    const source = textOf(path);
    const { text } = excerptAround(source.line(line), offset - source.startOf(line), MAX_LINE_LENGTH);
    byLine.set(key, {
      file: path,
      line,
      text: text.trim(),
      confidence,
      enclosing: enclosing && rowOf(navigation, enclosing),
      test: testAt(navigation, path, offset)?.name ?? null,
    });
  }
  return [...byLine.values()];
}

/** The definition that others can name: for a closure or a local class, the one that holds it. */
export function outermostNamed(navigation: Navigation, located: LocatedSymbol): LocatedSymbol | null {
  const chain = nestingOf(navigation, located);
  const symbol = chain[chain.findLastIndex(({ scope }) => scope) + 1];
  return symbol ? { ...located, symbol } : null;
}
