import { NO_USES, type UseSite } from "../../graph/uses/sites.ts";
import type { SymbolRow } from "../../protocol/navigation.ts";
import type { Access, Mentions, OverviewPart, OverviewReply, Use } from "../../protocol/relations.ts";
import type { LocatedSymbol } from "../../store/code-index.ts";
import { isCallableKind, isTypeKind } from "../../syntax/facts.ts";
import { textReader } from "../files/file-text.ts";
import { type Navigation, testAt } from "../navigation.ts";
import { guardedRow } from "../routes.ts";
import { mentionsOf } from "../uses/mentions.ts";
import { testsOf } from "../uses/tests.ts";
import { callees, mostUsefulFirst, onePerLine, usesOf, warningsFor, withAccess } from "../uses/uses.ts";
import { membersOf } from "./members.ts";
import { rowOf } from "./rows.ts";
import { implementation } from "./symbols.ts";

export interface OverviewRequest {
  limit: number;
  parts?: OverviewPart[] | undefined;
  access?: Access | undefined;
}

const MAX_SITES = 1000;
export const MAX_MEMBERS = 300;
export const NO_MENTIONS: Mentions = { mentions: [], mention_counts: {}, mention_files: [], mentions_truncated: false };

/** All about one symbol. `limit` holds for each list but the members. */
export function overview(
  navigation: Navigation,
  located: LocatedSymbol,
  { limit, parts, access }: OverviewRequest,
): OverviewReply {
  const wants = (part: OverviewPart): boolean => parts?.includes(part) ?? true;
  const { graph } = navigation;
  // A handler that is written in place has no name that a line could mention.
  const isInline = located.isStandIn && located.symbol.kind === "function";
  const wantsMentions = wants("callers") || wants("mentions");
  const uses = wantsMentions || wants("tests") ? graph.uses(located, MAX_SITES, limit) : NO_USES;
  const tests = wants("tests") ? testsOf(navigation, located, limit, uses) : { tests: [], truncated: false };
  const isMember = !isTypeKind(located.symbol.kind) && located.symbol.kind !== "module";
  const members = isCallableKind(located.symbol.kind) ? [] : membersOf(navigation, located);
  // A type's callees are those of all its methods, which says little.
  const called =
    !wants("callees") || (members.length > 0 && !isMember)
      ? { callees: [], truncated: false }
      : callees(navigation, located, limit);

  const cut = Object.entries({ tests, callees: called }).flatMap(([name, { truncated }]) => (truncated ? name : []));
  if (uses.truncated) cut.push("callers", "references");
  const limited = <Item>(name: string, items: Item[], most = limit): Item[] => {
    if (items.length > most && !cut.includes(name)) cut.push(name);
    return items.slice(0, most);
  };
  const rows = (name: string, symbols: LocatedSymbol[], most = limit): SymbolRow[] =>
    limited(name, symbols, most).map((each) => rowOf(navigation, each));
  const textOf = textReader(navigation);
  const isOther = ({ path, symbol }: LocatedSymbol): boolean =>
    path !== located.path || symbol.start !== located.symbol.start;
  const elsewhere = limited("also defined", wants("source") ? graph.definitionsLike(located).filter(isOther) : []).map(
    ({ path, symbol }) => ({ file: path, line: symbol.nameLine, text: textOf(path).excerptAt(symbol.start) }),
  );
  const outsideTests = (name: string, sites: UseSite[]): Use[] => {
    // Uses in tests are left to the list of tests, if there is one.
    const wanted = wants("callers")
      ? sites.filter(({ path, offset }) => !wants("tests") || !testAt(navigation, path, offset))
      : [];
    return usesOf(
      navigation,
      limited(name, onePerLine(mostUsefulFirst(navigation, withAccess(wanted, access)))),
      textOf,
    );
  };

  return {
    ...implementation(navigation, located),
    members: rows("members", members, MAX_MEMBERS),
    bases: rows("bases", wants("bases") ? (isMember ? graph.overridden(located) : graph.supertypes(located)) : []),
    derived: rows(
      "derived",
      wants("derived") ? (isMember ? graph.overrides(located) : descendantsOf(navigation, located, limit)) : [],
    ),
    callers: outsideTests("callers", uses.calls),
    references: outsideTests("references", uses.references),
    callees: called.callees,
    tests: tests.tests,
    ...(wantsMentions && !isInline ? mentionsOf(navigation, located, uses, limit) : NO_MENTIONS),
    ...(elsewhere.length > 0 && { other_definitions: elsewhere }),
    cut,
    ...(parts && { parts }),
    ...(access && { access }),
    routes: graph.routesTo(located).map(guardedRow),
    ...(wants("callers") && warningsFor(navigation, located, uses)),
  };
}

/** The nearest first, and one more than `limit` if there are so many. */
function descendantsOf({ graph }: Navigation, type: LocatedSymbol, limit: number): LocatedSymbol[] {
  const keyOf = ({ path, symbol }: LocatedSymbol): string => `${symbol.start} ${symbol.name} ${path}`;
  const found = new Map([[keyOf(type), type]]);
  for (const each of found.values()) {
    if (found.size > limit + 1) break;
    for (const subtype of graph.subtypes(each)) found.set(keyOf(subtype), subtype);
  }
  return [...found.values()].slice(1);
}
