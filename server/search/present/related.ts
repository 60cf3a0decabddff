import { isCallableKind, isDataKind, type SymbolFact } from "../../languages/facts.ts";
import type { Definition, Related } from "../../protocol/search.ts";
import { type LocatedSymbol, locatedSymbols } from "../../store/code-index.ts";
import { tokenise } from "../../text/tokens.ts";
import type { CodeGraph } from "../graph/relations.ts";
import { type PreparedQuery, shareOf } from "../query/prepared-query.ts";
import { sourceTypeOf } from "../retrieve/candidate.ts";
import { hasMembers } from "./passage.ts";
import type { PlacedHit } from "./results.ts";

export interface Surroundings extends CodeGraph {
  isTestFile(path: string): boolean;
  absolutePath(path: string): string;
}

const MAX_NAMED = { uses: 6, tests: 3, "called by": 4, beside: 2 };
/** A constant or helper of up to so many lines may be shown. */
const SHORT_DEFINITION = 14;
/** Resolving a name that more files call would take longer than the search. */
const MAX_CALLING_FILES = 12;

export function definitionOf({ name, parent, kind, startLine, endLine }: SymbolFact): Definition {
  return { name: parent ? `${parent}.${name}` : name, kind, start_line: startLine, end_line: endLine };
}

/** What the best hit uses, what calls it and what stands beside it; and what the best test among the hits tests. */
export function relatedTo(hits: PlacedHit[], prepared: PreparedQuery, code: Surroundings): Related[] {
  const isTest = ({ hit, chunk }: PlacedHit): boolean => sourceTypeOf(hit.file, chunk) === "test";
  const describe = (result: number, role: Related["role"], symbols: LocatedSymbol[]): Related[] => {
    const distinct = new Map(symbols.map((located) => [`${located.symbol.start} ${located.path}`, located]));
    const all = [...distinct.values()].map((located) => ({
      result,
      role,
      ...detailsOf(located, role, prepared, code),
    }));
    return all.sort((a, b) => b.share - a.share).slice(0, MAX_NAMED[role]);
  };

  const related: Related[] = [];
  const [first] = hits;
  const test = hits.find(isTest);
  if (test)
    related.push(
      ...describe(
        hits.indexOf(test),
        "tests",
        usedBy(test, code).filter(({ symbol }) => isCallableKind(symbol.kind)),
      ),
    );
  if (!first || first === test) return related;
  related.push(...describe(0, "uses", usedBy(first, code)));
  if (!first.symbol) return related;
  const located = { path: first.hit.file.path, language: first.hit.file.language, symbol: first.symbol };
  return [
    ...related,
    ...describe(0, "called by", callersOf(located, code)),
    ...describe(0, "beside", neighboursOf(located, code)),
  ];
}

function usedBy({ hit: { file }, content, passage }: PlacedHit, { calls, isTestFile }: Surroundings): LocatedSymbol[] {
  const tests = content.chunks.filter(({ isTest }) => isTest);
  const targets = calls.links(file.path, passage, "resolved").map(({ target }) => target);
  return targets.filter(({ path, symbol }) => {
    const isNear =
      path === file.path && [passage, ...tests].some(({ start, end }) => symbol.end > start && symbol.start < end);
    const isValue =
      isDataKind(symbol.kind) && (symbol.kind === "constant" || (symbol.parent === null && !symbol.scope));
    return (isCallableKind(symbol.kind) || isValue) && !isNear && !isTestFile(path);
  });
}

function callersOf(located: LocatedSymbol, { calls, index, isTestFile }: Surroundings): LocatedSymbol[] {
  const { kind, name, start } = located.symbol;
  if (!isCallableKind(kind) || index.filesWith("calls", name).length > MAX_CALLING_FILES) return [];
  return calls.callers(located, 10 * MAX_NAMED["called by"]).sites.flatMap(({ path, enclosing, confidence }) => {
    const isOther = enclosing && (path !== located.path || enclosing.symbol.start !== start);
    return isOther && confidence === "resolved" && !enclosing.symbol.isTest && !isTestFile(path) ? enclosing : [];
  });
}

/** The functions just before and after it, at its own depth. */
function neighboursOf({ path, symbol }: LocatedSymbol, { index }: Surroundings): LocatedSymbol[] {
  if (hasMembers(symbol)) return [];
  const siblings = locatedSymbols(index, path).filter(
    ({ symbol: other }) => other.enclosing === symbol.enclosing && isCallableKind(other.kind) && !other.isTest,
  );
  const before = siblings.findLast((other) => other.symbol.end <= symbol.start);
  const after = siblings.find((other) => other.symbol.start >= symbol.end);
  return [before, after].filter((neighbour) => neighbour !== undefined);
}

function detailsOf(
  { path, symbol }: LocatedSymbol,
  role: Related["role"],
  { terms }: PreparedQuery,
  { index, absolutePath }: Surroundings,
): Omit<Related, "result" | "role"> {
  const text = index.textOf(path) ?? "";
  const isShown = (role === "uses" || role === "tests") && symbol.endLine - symbol.startLine < SHORT_DEFINITION;
  const lineEnd = text.indexOf("\n", symbol.end - 1);
  const own = text.slice(text.lastIndexOf("\n", symbol.start) + 1, lineEnd < 0 ? undefined : lineEnd);
  const lines = isShown
    ? own
        .trimEnd()
        .split(/\r?\n/)
        .map((line, offset) => ({ number: symbol.startLine + offset, text: line, weight: 1 }))
    : undefined;
  const share = shareOf(terms, new Set(tokenise(isShown ? own : symbol.signature)));
  return { ...definitionOf(symbol), path, source: absolutePath(path), lines, share };
}
