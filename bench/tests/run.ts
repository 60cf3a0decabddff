import { readFileSync, realpathSync } from "node:fs";
import { basename, join } from "node:path";
import { Command } from "commander";
import type { ImpactReply } from "../../server/protocol/relations.ts";
import { cached, DEFAULT_CACHE, filesIn, withIndexedCopy } from "../support/repositories.ts";
import { markdownTable, mean } from "../support/statistics.ts";
import { mutate } from "./mutate.ts";
import { goTest, mocha, pytest } from "./suites.ts";

const TARGETS = { amongFirstThree: 0.9, listed: 0.95 };

const program = new Command("bench:tests")
  .description("Makes sampled functions throw, runs the real suite, and scores the test files that `impact` lists")
  .argument("<repositories...>", "folders with their dependencies installed: pytest and src/, mocha and lib/, or Go")
  .option("--python <program>", "a Python that has pytest", "/usr/bin/python3")
  .option("--sample <count>", "how many functions", Number, 50)
  .option("--cache <folder>", "keep the failing sets here", DEFAULT_CACHE)
  .option("--misses", "list on stderr the failing files that are late or not listed")
  .parse();
const flags = program.opts<{ python: string; sample: number; cache: string; misses?: boolean }>();

const rows: string[][] = [];
for (const root of program.args.map((folder) => realpathSync(folder))) rows.push(await measure(root));
const header = ["Test files", "Functions that break any", "One among the first three", "Failing files listed"];
console.log(markdownTable(["Repository", ...header, "Suite listed", "Suite failing"], rows));

async function measure(root: string): Promise<string[]> {
  const files = filesIn(root);
  const suite = [goTest, pytest(flags.python), mocha].find(({ tests }) => files.some((path) => tests.test(path)));
  if (!suite) return program.error(`${root} has no tests of a known kind.`);
  const code = files.filter((path) => suite.sources.test(path) || suite.tests.test(path));
  const key = ["mutations", flags.sample, code.map((path) => readFileSync(join(root, path), "utf8"))];
  const { passing, functions } = await cached(flags.cache, key, () => mutate(root, suite, flags.sample));

  const results = await withIndexedCopy(root, async (ask) => {
    const results: { failing: string[]; listed: string[] }[] = [];
    for (const { name, path, line, failing } of functions.filter(({ failing }) => failing.length > 0)) {
      const reply = await ask<Partial<ImpactReply>>("/impact", { symbol: name, file: path, line });
      const listed = reply.test_files?.map(({ file }) => file) ?? [];
      results.push({ failing, listed });
      if (!flags.misses) continue;
      const missed = failing.filter((file) => !listed.includes(file));
      if (missed.length > 0) console.error(`missed\t${name}\t${path}:${line}\t${missed.join(" ")}`);
      if (!leads(failing, listed))
        console.error(`late\t${name}\t${path}:${line}\t${listed.slice(0, 3)}\tfail: ${failing}`);
    }
    return results;
  });

  const amongFirstThree = mean(results.map(({ failing, listed }) => Number(leads(failing, listed))));
  const found = mean(results.flatMap(({ failing, listed }) => failing.map((file) => Number(listed.includes(file)))));
  const shareOf = (some: string[]): number => passing.filter((file) => some.includes(file)).length / passing.length;
  if (amongFirstThree < TARGETS.amongFirstThree || found < TARGETS.listed) process.exitCode = 1;
  const suiteShares = [
    mean(results.map(({ listed }) => shareOf(listed))),
    mean(results.map(({ failing }) => shareOf(failing))),
  ];
  return [
    basename(root),
    String(passing.length),
    `${results.length} of ${functions.length}`,
    ...[amongFirstThree, found, ...suiteShares].map((share) => share.toFixed(3)),
  ];
}

function leads(failing: string[], listed: string[]): boolean {
  return listed.slice(0, 3).some((file) => failing.includes(file));
}
