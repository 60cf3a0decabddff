import { realpathSync } from "node:fs";
import { basename } from "node:path";
import { Command } from "commander";
import { $ } from "zx/core";
import { integer } from "../../scripts/cli/options.ts";
import type { Breakage, ImpactReply } from "../../server/protocol/relations.ts";
import { launcherOption } from "../support/options.ts";
import { type Ask, portions, withIndexedClone } from "../support/repositories.ts";
import { type Row, tableOf } from "../support/statistics.ts";

const HIGHEST_SHARE = 0.02;
const CODE = ["py", "go", "js", "jsx", "ts", "tsx"].map((extension) => `*.${extension}`);

const program = new Command("bench:replay")
  .description("Gives real commits to `impact` as diffs, and counts those that it says certainly broke something")
  .argument("<repositories...>", "git repositories of Python, Go, JavaScript or TypeScript, with their history")
  .option("--sample <count>", "how many commits in all: the latest that change code, merges aside", integer(1), 500)
  .addOption(launcherOption())
  .option("--misses", "list on stderr each use that is reported as certainly broken")
  .parse();
const flags = program.opts<{ sample: number; launcher: string; misses?: boolean }>();

const rows: Row[] = [];
const all: Breakage[][] = [];
for (const [folder, count] of portions(program.args, flags.sample)) {
  const commits = await withIndexedClone(folder, (ask, root) => replay(ask, root, count), flags.launcher);
  rows.push(rowOf(basename(realpathSync(folder)), commits));
  all.push(...commits);
}
console.log(tableOf([...rows, rowOf("All", all)]));
if (all.filter(isCertain).length > HIGHEST_SHARE * all.length) process.exitCode = 1;

async function replay(ask: Ask, root: string, count: number): Promise<Breakage[][]> {
  const git = $({ cwd: root, quiet: true });
  const log = await git`git log --no-merges --min-parents=1 --topo-order --format=%h -n ${count} -- ${CODE}`;
  const commits: Breakage[][] = [];
  for (const commit of log.lines()) {
    await git`git checkout --force --detach ${commit}`;
    const { broken, error } = await ask<Partial<ImpactReply> & { error?: string }>("/impact", { base: `${commit}^` });
    if (!broken) throw new Error(`${commit}: ${error}`);
    commits.push(broken);
    for (const { change, symbol, file, uses } of flags.misses ? broken : []) {
      for (const use of uses.filter(({ confidence }) => confidence === "resolved")) {
        console.error([basename(root), commit, change, symbol, file, `${use.file}:${use.line}`, use.text].join("\t"));
      }
    }
  }
  return commits;
}

function isCertain(broken: Breakage[]): boolean {
  return broken.some(({ uses }) => uses.some(({ confidence }) => confidence === "resolved"));
}

function rowOf(Repository: string, commits: Breakage[][]): Row {
  const certain = commits.filter(isCertain).length;
  return {
    Repository,
    Commits: commits.length,
    "Certainly broken": certain,
    Share: (certain / commits.length).toFixed(3),
    "Only possibly": commits.filter((broken) => broken.some(({ uses }) => uses.length > 0)).length - certain,
  };
}
