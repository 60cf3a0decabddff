import { appendFileSync, realpathSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { Command } from "commander";
import { $ } from "zx/core";
import { integer } from "../../scripts/cli/options.ts";
import type { SymbolsReply } from "../../server/protocol/navigation.ts";
import type { RoutesReply } from "../../server/protocol/routes.ts";
import { Brain, inScratchFolder } from "../support/brain.ts";
import { launcherOption } from "../support/options.ts";
import { mainThreadMilliseconds, treeProcessorSeconds } from "../support/processes.ts";
import { type Ask, HIGHEST_LIMIT, stableSample, withIndexedCopy } from "../support/repositories.ts";
import { mean, type Row, tableOf } from "../support/statistics.ts";

interface Subject {
  file: string;
  line: number;
}

const TARGETS = {
  Index: 1.1,
  "`routes`, first": 2,
  "`symbol`, first": 2,
  "`symbol`, warm": 2,
  "`symbol`, after an edit": 2,
};
const SUBJECTS = 10;

const program = new Command("bench:links")
  .description("Compares the processor time that two versions of Brain spend on applications, in one run, on Linux")
  .argument("<repositories...>", "git repositories")
  .requiredOption("--baseline <file>", "the version to compare with, by its scripts/brain.cjs")
  .option("--rounds <count>", "of which each figure is the mean", integer(1), 2)
  .addOption(launcherOption())
  .parse();
const flags = program.opts<{ baseline: string; launcher: string; rounds: number }>();

const rows: Row[] = [];
for (const repository of program.args.map((folder) => realpathSync(folder))) {
  const subjects = await withIndexedCopy(repository, subjectsIn, flags.launcher);
  const [before, after] = [resolve(flags.baseline), flags.launcher];
  const rounds: Record<string, number>[][] = [];
  for (let round = 0; round < flags.rounds; round++) {
    // Side by side, so that both meet the same load.
    const sides = (scratch: string): Promise<Record<string, number>>[] =>
      [before, after].map((launcher, side) =>
        measure(repository, new Brain(join(scratch, `copy-${side}`), launcher), subjects),
      );
    rounds.push(await inScratchFolder((scratch) => Promise.all(sides(scratch))));
  }
  const cells = Object.entries(TARGETS).map(([work, target]) => {
    const [old = 0, current = 0] = [0, 1].map((side) => mean(rounds.map((round) => round[side]?.[work] ?? 0)));
    if (current / old > target) process.exitCode = 1;
    return [work, `${(current / old).toFixed(2)} (${current.toFixed(0)} ms)`];
  });
  rows.push({ Repository: basename(repository), ...Object.fromEntries(cells) });
}
console.log(tableOf(rows));

async function measure(
  repository: string,
  brain: Brain,
  subjects: Subject[],
): Promise<Record<keyof typeof TARGETS, number>> {
  await $({ quiet: true })`git clone --shared ${repository} ${brain.root}`;
  const timed = async (path: string, query: Record<string, string | number>): Promise<number> => {
    const { pid } = brain.runtime();
    const before = mainThreadMilliseconds(pid);
    await brain.connect()({ path: `/api/v1${path}`, query });
    return mainThreadMilliseconds(pid) - before;
  };
  const symbol = ({ file, line }: Subject): Promise<number> => timed("/symbols/overview", { name: `${file}:${line}` });
  const each = async (work: (subject: Subject) => Promise<number>): Promise<number> => {
    const times: number[] = [];
    for (const subject of subjects) times.push(await work(subject));
    return mean(times);
  };

  const cold = await brain.whileRunning(async () => {
    await brain.run("index", brain.root, "--wait");
    return { Index: 1000 * treeProcessorSeconds(brain.runtime().pid), "`routes`, first": await timed("/routes", {}) };
  });
  return brain.whileRunning(async () => {
    await brain.run("index", "--wait");
    const first = await symbol(subjects[0] ?? program.error(`${repository} has no functions.`));
    await each(symbol);
    const warm = await each(symbol);
    const edited = await each((subject) => {
      appendFileSync(join(brain.root, subject.file), "\n");
      return symbol(subject);
    });
    return { ...cold, "`symbol`, first": first, "`symbol`, warm": warm, "`symbol`, after an edit": edited };
  });
}

/** As many handlers as other functions. */
async function subjectsIn(ask: Ask): Promise<Subject[]> {
  const { routes } = await ask<RoutesReply>("/routes", { limit: HIGHEST_LIMIT });
  const { symbols } = await ask<SymbolsReply>("/symbols", { kind: "function", limit: HIGHEST_LIMIT });
  const handlers = routes.flatMap(({ handler }) => (handler?.name ? handler : []));
  return [handlers, symbols].flatMap((all: Subject[]) =>
    stableSample(all, SUBJECTS, ({ file, line }) => `${file}:${line}`),
  );
}
