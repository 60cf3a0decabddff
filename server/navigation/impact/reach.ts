import { Budget } from "../../graph/budget.ts";
import { atOnce } from "../../platform/steps.ts";
import type { Reach } from "../../protocol/relations.ts";
import type { LocatedSymbol } from "../../store/code-index.ts";
import { isCallableKind } from "../../syntax/facts.ts";
import type { Navigation } from "../navigation.ts";
import { membersOf } from "../symbols/members.ts";
import { routesReaching } from "./impact.ts";
import { ImpactSearch } from "./impact-search.ts";

/** See `COST`. It comes on top of every `symbol`, which it must not make twice as slow. */
const WORK = 30_000;
const MAX_DEPENDENTS = 100;

/** The beginning of a symbol's `impact`. It has a budget of its own, so that what it cuts warns of nothing else. */
export function reachOf(navigation: Navigation, located: LocatedSymbol): Reach {
  const budget = new Budget(WORK);
  const graph = navigation.graph.charging(budget);
  const search = new ImpactSearch({ ...navigation, graph }, { depth: 0, limit: MAX_DEPENDENTS });
  search.changeSymbol(located, isCallableKind(located.symbol.kind) ? [] : membersOf(navigation, located));
  const testFiles = atOnce(search.run());
  return {
    indirect_dependents: search.nodes.filter(({ depth, in_test_file }) => depth > 1 && !in_test_file).length,
    routes: routesReaching(navigation, search.nodes),
    test_files: testFiles.map(({ file }) => file),
    truncated: search.truncated || budget.isCut,
  };
}
