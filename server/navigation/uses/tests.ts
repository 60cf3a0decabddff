import type { UseSite } from "../../graph/uses/sites.ts";
import { conventionsOf } from "../../languages/registry.ts";
import type { Confidence, TestRow, TestsReply } from "../../protocol/relations.ts";
import type { LocatedSymbol } from "../../store/code-index.ts";
import { isCallableKind, type SymbolFact, type TestFact } from "../../syntax/facts.ts";
import { isTestFile, type Navigation, nestingOf, testAt } from "../navigation.ts";
import { qualifiedName } from "../symbols/find-symbol.ts";
import { membersOf } from "../symbols/members.ts";
import { rowOf } from "../symbols/rows.ts";

/** How many calls, and as many other uses, are looked through. Tests come last in many projects. */
const MAX_SITES = 5000;
/** Helpers, or members, whose own callers are looked through. */
const MAX_INTERMEDIARIES = 20;

/** The tests that use a symbol, themselves or through a helper in a test file. Resolved ones come first. */
export function testsOf(
  navigation: Navigation,
  located: LocatedSymbol,
  limit: number,
  uses = navigation.graph.uses(located, MAX_SITES),
): TestsReply {
  const found = new Map<string, TestRow>();
  const note = (site: UseSite, confidence: Confidence, via: string | null): boolean => {
    const test = testAt(navigation, site.path, site.offset);
    const key = `${test?.start}:${site.path}`;
    if (test && found.get(key)?.confidence !== "resolved") found.set(key, testRow(site.path, test, confidence, via));
    return test !== undefined;
  };

  const helpers = new Map<string, UseSite>();
  for (const site of [...uses.calls, ...uses.references]) {
    if (note(site, site.confidence, null) || !site.enclosing || !isTestHelper(navigation, site.enclosing)) continue;
    const key = `${site.enclosing.symbol.start}:${site.path}`;
    if (!helpers.has(key)) helpers.set(key, site);
  }
  for (const { enclosing: helper, confidence } of [...helpers.values()].slice(0, MAX_INTERMEDIARIES)) {
    if (!helper || found.size > limit) break;
    const { calls, references } = navigation.graph.uses(helper, MAX_SITES);
    for (const site of [...calls, ...references]) {
      if (site.confidence === "resolved") note(site, confidence, qualifiedName(helper.symbol));
    }
  }

  // A class of static methods is never named by itself.
  const members = found.size > 0 || isCallableKind(located.symbol.kind) ? [] : membersOf(navigation, located);
  for (const member of members.slice(0, MAX_INTERMEDIARIES)) {
    if (found.size > limit) break;
    for (const site of navigation.graph.callers(member, MAX_SITES).sites) {
      if (site.confidence === "resolved") note(site, "resolved", qualifiedName(member.symbol));
    }
  }

  const rank = ({ confidence, via }: TestRow): number => (confidence === "resolved" ? 0 : 2) + (via ? 1 : 0);
  const tests = [...found.values()].sort((a, b) => rank(a) - rank(b)).slice(0, limit);
  const truncated = uses.truncated || found.size > limit || Math.max(helpers.size, members.length) > MAX_INTERMEDIARIES;
  return { count: tests.length, tests, truncated, symbol: rowOf(navigation, located) };
}

/** It lies in a test file, or in a module of tests beside the code, as in Rust. */
export function isTestHelper(navigation: Navigation, located: LocatedSymbol): boolean {
  const { testModule } = conventionsOf(located.language);
  const isTestModule = ({ kind, name }: SymbolFact): boolean => kind === "module" && testModule?.test(name) === true;
  return isTestFile(navigation, located.path) || nestingOf(navigation, located).some(isTestModule);
}

export function testRow(file: string, test: TestFact, confidence: Confidence, via: string | null): TestRow {
  return { name: test.name, file, line: test.startLine, signature: test.signature, confidence, via };
}
