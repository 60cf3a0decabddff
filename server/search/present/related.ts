import { best } from "../../platform/top-k.ts";
import type { Definition, Related } from "../../protocol/search.ts";
import { type LocatedSymbol, locatedSymbols } from "../../store/code-index.ts";
import { isCallableKind, isDataKind, type SymbolFact } from "../../syntax/facts.ts";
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
const MAX_SITES = 40;
/** A helper in the hit's own file is as likely as one elsewhere that holds this much more of the query. */
const SAME_FILE = 0.15;

export function definitionOf({ name, parent, kind, startLine, endLine }: SymbolFact): Definition {
  return { name: parent ? `${parent}.${name}` : name, kind, start_line: startLine, end_line: endLine };
}

/** What the best hit uses, what calls it and what stands beside it; and what the best test among the hits tests. */
export function relatedTo(hits: PlacedHit[], prepared: PreparedQuery, code: Surroundings): Related[] {
  const isTest = ({ hit, chunk }: PlacedHit): boolean => sourceTypeOf(hit.file, chunk) === "test";
  const describe = (from: PlacedHit, role: Related["role"], symbols: LocatedSymbol[], mayBeMore = false): Related[] => {
    const distinct = new Map(symbols.map((located) => [`${located.symbol.start} ${located.path}`, located]));
    const list = { result: hits.indexOf(from), role, isCut: mayBeMore || distinct.size > MAX_NAMED[role] };
    const all = [...distinct.values()].map((located) => ({ ...list, ...detailsOf(located, role, prepared, code) }));
    return best(all, MAX_NAMED[role], ({ share, path }) => share + (path === from.hit.file.path ? SAME_FILE : 0));
  };

  const [first] = hits;
  const test = hits.find(isTest);
  const called = test ? usedBy(test, code).filter(({ symbol }) => isCallableKind(symbol.kind)) : [];
  const tested = test ? describe(test, "tests", called) : [];
  if (!first || first === test) return tested;
  const used = describe(first, "uses", usedBy(first, code));
  if (!first.symbol) return [...tested, ...used];
  const located = { path: first.hit.file.path, language: first.hit.file.language, symbol: first.symbol };
  const { callers, mayBeMore } = callersOf(located, code);
  const neighbours = describe(first, "beside", neighboursOf(located, code));
  return [...tested, ...used, ...describe(first, "called by", callers, mayBeMore), ...neighbours];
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

/** Those outside tests that are known to call it. */
function callersOf(
  located: LocatedSymbol,
  { calls, index, isTestFile }: Surroundings,
): { callers: LocatedSymbol[]; mayBeMore: boolean } {
  const { kind, name, start } = located.symbol;
  if (!isCallableKind(kind) || index.filesWith("calls", name).length > MAX_CALLING_FILES) {
    return { callers: [], mayBeMore: true };
  }
  const { sites, truncated, unexplained } = calls.callers(located, MAX_SITES);
  const others = sites.filter(({ path, enclosing }) => {
    const isItself = path === located.path && enclosing?.symbol.start === start;
    return !isItself && !enclosing?.symbol.isTest && !isTestFile(path);
  });
  const callers = others.flatMap(({ enclosing, confidence }) =>
    enclosing && confidence === "resolved" ? enclosing : [],
  );
  return { callers, mayBeMore: truncated || unexplained.length > 0 || callers.length < others.length };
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
): Omit<Related, "result" | "role" | "isCut"> {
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
