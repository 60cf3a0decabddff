import type { Dependency } from "../../graph/files/dependency-table.ts";
import { memo } from "../../graph/memo.ts";
import { groupBy } from "../../platform/group-by.ts";
import { hashText } from "../../text/hash.ts";
import { isTestFile, type Navigation } from "../navigation.ts";

/** How much each name of a file is in demand: about the number of other files that use it. */
export type Demand = (name: string) => number;

/** Dependencies know only top-level names. Members are counted in this many of a file's users, and scaled up. */
const SAMPLED_USERS = 10;
const TEST_WEIGHT = 0.5;

export function demandFor(navigation: Navigation, paths: string[]): (path: string) => Demand {
  const { code, files, links } = navigation;
  const users = groupBy(links.dependencies(files.indexed.size).on(paths), ({ to }) => to);

  const tests = new Map<string, boolean>();
  const isTest = (path: string): boolean => memo(tests, path, () => isTestFile(navigation, path));
  const membersUsed = new Map<string, Set<number>>();
  const membersUsedBy = (path: string): Set<number> =>
    memo(membersUsed, path, () => new Set(code.digestOf(path)?.members));

  return (path) => {
    const demand = new Map<number, number>();
    const add = (name: number, { from }: Dependency, scale: number): void => {
      demand.set(name, (demand.get(name) ?? 0) + scale * (isTest(from) ? TEST_WEIGHT : 1));
    };
    const all = users.get(path) ?? [];
    for (const user of all) for (const name of user.names) add(name, user, 1);
    const members = new Set(
      code.symbolsOf(path).flatMap(({ name, parent }) => (parent && !demand.has(hashText(name)) ? hashText(name) : [])),
    );
    const heaviest = all.toSorted((a, b) => b.weight - a.weight);
    // Tests use what is meant for use from outside, and the other files what holds the project together.
    const sample = (members.size ? [true, false] : []).flatMap((wanted) =>
      heaviest.filter(({ from }) => isTest(from) === wanted).slice(0, SAMPLED_USERS / 2),
    );
    for (const user of sample) {
      const used = membersUsedBy(user.from);
      // The heaviest users were taken, and they use more than the rest.
      for (const name of members) if (used.has(name)) add(name, user, Math.sqrt(all.length / sample.length));
    }
    return (name) => demand.get(hashText(name)) ?? 0;
  };
}
