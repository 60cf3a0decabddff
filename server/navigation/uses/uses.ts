import { KEY_KINDS } from "../../graph/links/key-kinds.ts";
import type { Doubts } from "../../graph/links/linked-graph.ts";
import { unique } from "../../graph/memo.ts";
import type { UseSite, UseSites } from "../../graph/uses/sites.ts";
import { groupBy } from "../../platform/group-by.ts";
import type { MaybePartial } from "../../protocol/navigation.ts";
import type { Access, CalleesReply, CallersReply, Use } from "../../protocol/relations.ts";
import type { LocatedSymbol } from "../../store/code-index.ts";
import { type TextReader, textReader } from "../files/file-text.ts";
import { isTestFile, type Navigation, nestingOf, testAt } from "../navigation.ts";
import { rowOf } from "../symbols/rows.ts";
import { mentionsOf } from "./mentions.ts";
import { isTestHelper } from "./tests.ts";

/** More are found than are shown, or tests would crowd out the callers that matter. */
const SITES_TO_CHOOSE_FROM = 1000;
const MAX_MODULE_WARNINGS = 3;
const MAX_DOUBTS_NAMED = 3;

/** Tests come last, however sure they are. Otherwise resolved uses come first, and possible ones stay in their order of likelihood. */
export function mostUsefulFirst(navigation: Navigation, sites: UseSite[]): UseSite[] {
  const resolved = sites.filter(({ confidence }) => confidence === "resolved");
  const possible = sites.filter(({ confidence }) => confidence === "possible");
  const byTest = groupBy([...resolved, ...possible], (site) => isInTestCode(navigation, site));
  return [...(byTest.get(false) ?? []), ...(byTest.get(true) ?? [])];
}

function isInTestCode(navigation: Navigation, { path, offset, enclosing }: UseSite): boolean {
  if (isTestFile(navigation, path) || testAt(navigation, path, offset)) return true;
  return enclosing !== null && isTestHelper(navigation, enclosing);
}

/** Each list is cut to `limit`. */
export function callers(navigation: Navigation, located: LocatedSymbol, limit: number, access?: Access): CallersReply {
  const textOf = textReader(navigation);
  const uses = navigation.graph.uses(located, Math.max(limit, SITES_TO_CHOOSE_FROM), limit);
  const [calls = [], references = []] = [uses.calls, uses.references].map((sites) =>
    onePerLine(mostUsefulFirst(navigation, withAccess(sites, access))),
  );
  const callers = usesOf(navigation, calls.slice(0, limit), textOf);
  return {
    count: callers.length,
    callers,
    references: usesOf(navigation, references.slice(0, limit), textOf),
    ...mentionsOf(navigation, located, uses, limit),
    truncated: uses.truncated || calls.length > limit || references.length > limit,
    symbol: rowOf(navigation, located),
    ...(access && { access }),
    ...warningsFor(navigation, located, uses),
  };
}

/** What no list of lines can show. */
export function warningsFor(
  navigation: Navigation,
  located: LocatedSymbol,
  uses: UseSites,
): Pick<MaybePartial, "warnings"> {
  const { graph } = navigation;
  const isJoined = [...uses.calls, ...uses.references].some(({ link, path }) => link && !isTestFile(navigation, path));
  // Whoever asks about a table wants every writer, while one caller shows that a handler's kind of caller is read.
  const doubts = isJoined && located.symbol.kind !== "table" ? [] : graph.doubtsAbout(located);
  const warnings = [
    ...doubts.flatMap(doubtsAsText),
    ...graph.moduleWarnings(located).slice(0, MAX_MODULE_WARNINGS),
    ...(graph.isCalledImplicitly(located) ? ["The language or a library may also call it, without naming it."] : []),
  ];
  return warnings.length > 0 ? { warnings } : {};
}

function doubtsAsText({ kind, unknown, unread }: Doubts): string[] {
  const places = unique(unknown.map(({ path, line }) => `${path}:${line}`));
  const more = places.length > MAX_DOUBTS_NAMED ? ` and ${places.length - MAX_DOUBTS_NAMED} more` : "";
  const computed = `${KEY_KINDS[kind].namings} that are computed may lead here too: ${places.slice(0, MAX_DOUBTS_NAMED).join(", ")}${more}.`;
  return [...(places.length > 0 ? [computed] : []), ...unread];
}

/** What a symbol calls among the project's own code, resolved calls first. */
export function callees(navigation: Navigation, located: LocatedSymbol, limit: number): CalleesReply {
  const all = navigation.graph.callees(located);
  const callees = all
    .toSorted((a, b) => Number(a.confidence === "possible") - Number(b.confidence === "possible") || a.line - b.line)
    .slice(0, limit)
    .map(({ target, line, confidence, link }) => ({
      ...rowOf(navigation, target),
      call_line: line,
      confidence,
      ...(link && { link }),
    }));
  return { count: callees.length, callees, truncated: all.length > limit, symbol: rowOf(navigation, located) };
}

export function withAccess(sites: UseSite[], access: Access | undefined): UseSite[] {
  return access ? sites.filter((site) => site.access === access) : sites;
}

/** Where a line both reads and writes, the write is kept. */
export function onePerLine(sites: UseSite[]): UseSite[] {
  const byLine = new Map<string, UseSite>();
  for (const site of sites) {
    const key = `${site.line}:${site.path}`;
    const known = byLine.get(key);
    if (!known || (site.access === "write" && site.confidence === known.confidence)) byLine.set(key, site);
  }
  return [...byLine.values()];
}

export function usesOf(navigation: Navigation, sites: UseSite[], textOf: TextReader): Use[] {
  return sites.map((site) => ({
    file: site.path,
    line: site.line,
    text: textOf(site.path).excerptAt(site.offset),
    confidence: site.confidence,
    access: site.access,
    enclosing: site.enclosing && rowOf(navigation, site.enclosing),
    test: testAt(navigation, site.path, site.offset)?.name ?? null,
    in_test_code: isInTestCode(navigation, site),
    ...(site.link && { link: site.link }),
  }));
}

/** The definition that others can name: for a closure or a local class, the one that holds it. */
export function outermostNamed(navigation: Navigation, located: LocatedSymbol): LocatedSymbol | null {
  const chain = nestingOf(navigation, located);
  const symbol = chain[chain.findLastIndex(({ scope }) => scope) + 1];
  return symbol ? { ...located, symbol } : null;
}
