import type { UseSite } from "../graph/call-graph.ts";
import { isCallableKind, isTypeKind } from "../languages/facts.ts";
import type { SymbolRow } from "../protocol/navigation.ts";
import type { OverviewReply, Use } from "../protocol/relations.ts";
import type { LocatedSymbol } from "../store/code-index.ts";
import { membersOf } from "./members.ts";
import { mentionsOf } from "./mentions.ts";
import { type Navigation, testAt } from "./navigation.ts";
import { rowOf } from "./rows.ts";
import { textReader } from "./source-text.ts";
import { implementation } from "./symbols.ts";
import { testsOf } from "./tests.ts";
import { callees, mostUsefulFirst, onePerLine, usesOf, warningsFor } from "./uses.ts";

const MAX_SITES = 1000;
const MAX_MEMBERS = 300;

/** All about one symbol. `limit` holds for each list but the members. */
export function overview(navigation: Navigation, located: LocatedSymbol, limit: number): OverviewReply {
  const { graph } = navigation;
  const uses = graph.uses(located, MAX_SITES, limit);
  const tests = testsOf(navigation, located, limit, uses);
  const isMember = !isTypeKind(located.symbol.kind) && located.symbol.kind !== "module";
  const members = isCallableKind(located.symbol.kind) ? [] : membersOf(navigation, located);
  // A type's callees are those of all its methods, which says little.
  const called =
    members.length > 0 && !isMember ? { callees: [], truncated: false } : callees(navigation, located, limit);

  const cut = Object.entries({ tests, callees: called }).flatMap(([name, { truncated }]) => (truncated ? name : []));
  if (uses.truncated) cut.push("callers", "references");
  const limited = <Item>(name: string, items: Item[], most = limit): Item[] => {
    if (items.length > most && !cut.includes(name)) cut.push(name);
    return items.slice(0, most);
  };
  const rows = (name: string, symbols: LocatedSymbol[], most = limit): SymbolRow[] =>
    limited(name, symbols, most).map((each) => rowOf(navigation, each));
  const textOf = textReader(navigation);
  const outsideTests = (name: string, sites: UseSite[]): Use[] => {
    const wanted = sites.filter(({ path, offset }) => !testAt(navigation, path, offset));
    return usesOf(navigation, limited(name, onePerLine(mostUsefulFirst(navigation, wanted))), textOf);
  };

  return {
    ...implementation(navigation, located),
    members: rows("members", members, MAX_MEMBERS),
    bases: rows("bases", isMember ? graph.overridden(located) : graph.supertypes(located)),
    derived: rows("derived", isMember ? graph.overrides(located) : graph.subtypes(located)),
    callers: outsideTests("callers", uses.calls),
    references: outsideTests("references", uses.references),
    callees: called.callees,
    tests: tests.tests,
    ...mentionsOf(navigation, located, uses, limit),
    cut,
    ...warningsFor(navigation, located),
  };
}
