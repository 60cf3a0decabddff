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
import { HIGHEST_LIMIT, stableSample } from "../support/repositories.ts";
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

type Work = keyof typeof TARGETS;

const program = new Command("bench:links")
  .description("Compares the processor time that two versions of Brain spend on applications, in one run, on Linux")
  .argument("<repositories...>", "git repositories")
  .requiredOption("--baseline <file>", "the version to compare with, by its scripts/brain.cjs")
  .option("--rounds <count>", "of which each figure is the least", integer(1), 2)
  .addOption(launcherOption())
  .parse();
const flags = program.opts<{ baseline: string; launcher: string; rounds: number }>();

const rows: Row[] = [];
for (const repository of program.args.map((folder) => realpathSync(folder))) {
  const subjects: Subject[] = [];
  const rounds: [Record<Work, number>, Record<Work, number>][] = [];
  for (let round = 0; round < flags.rounds; round++) {
    const current = await measure(repository, flags.launcher, subjects);
    rounds.push([await measure(repository, resolve(flags.baseline), subjects), current]);
  }
  const cells = Object.entries(TARGETS).map(([work, target]) => {
    const least = (side: 0 | 1): number =>
      Math.min(...rounds.map((round) => new Map(Object.entries(round[side])).get(work) ?? 0));
    if (least(1) / least(0) > target) process.exitCode = 1;
    return [work, `${(least(1) / least(0)).toFixed(2)} (${least(0).toFixed(0)} to ${least(1).toFixed(0)} ms)`];
  });
  rows.push({ Repository: basename(repository), ...Object.fromEntries(cells) });
}
console.log(tableOf(rows));

/** The first call chooses the subjects: as many handlers as other functions. */
function measure(repository: string, launcher: string, subjects: Subject[]): Promise<Record<Work, number>> {
  return inScratchFolder(async (scratch) => {
    const brain = new Brain(join(scratch, "copy"), launcher);
    await $({ quiet: true })`git clone --shared ${repository} ${brain.root}`;
    const timed = async (path: string, query: Record<string, string | number>): Promise<number> => {
      const { pid } = brain.runtime();
      const before = mainThreadMilliseconds(pid);
      await brain.connect()({ path: `/api/v1${path}`, query });
      return mainThreadMilliseconds(pid) - before;
    };
    const symbol = ({ file, line }: Subject): Promise<number> =>
      timed("/symbols/overview", { name: `${file}:${line}` });
    const each = async (work: (subject: Subject) => Promise<number>): Promise<number> => {
      const times: number[] = [];
      for (const subject of subjects) times.push(await work(subject));
      return mean(times);
    };

    const [Index, routes] = await brain.whileRunning(async () => {
      await brain.run("index", brain.root, "--wait");
      const measured = [1000 * treeProcessorSeconds(brain.runtime().pid), await timed("/routes", {})];
      if (subjects.length === 0) subjects.push(...(await subjectsIn(brain)));
      return measured;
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
      return {
        Index: Index ?? 0,
        "`routes`, first": routes ?? 0,
        "`symbol`, first": first,
        "`symbol`, warm": warm,
        "`symbol`, after an edit": edited,
      };
    });
  });
}

async function subjectsIn(brain: Brain): Promise<Subject[]> {
  const request = brain.connect();
  const { routes } = await request<RoutesReply>({ path: "/api/v1/routes", query: { limit: HIGHEST_LIMIT } });
  const { symbols } = await request<SymbolsReply>({
    path: "/api/v1/symbols",
    query: { kind: "function", limit: HIGHEST_LIMIT },
  });
  const handlers = routes.flatMap(({ handler }) => (handler?.name ? handler : []));
  return [handlers, symbols].flatMap((all: Subject[]) =>
    stableSample(all, SUBJECTS, ({ file, line }) => `${file}:${line}`),
  );
}
