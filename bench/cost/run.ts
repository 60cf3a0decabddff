import { join, resolve } from "node:path";
import { Command } from "commander";
import { integer } from "../../scripts/cli/options.ts";
import type { SymbolRow } from "../../server/protocol/navigation.ts";
import { filesIn, layOut } from "../speed/corpus.ts";
import { index } from "../speed/indexing.ts";
import { millisecondsOf } from "../speed/measure.ts";
import { sampleFunctions } from "../speed/navigation.ts";
import { Brain, inScratchFolder } from "../support/brain.ts";
import { launcherOption } from "../support/options.ts";
import { mainThreadMilliseconds, treeProcessorSeconds } from "../support/processes.ts";
import { seededRandom } from "../support/random.ts";
import { percentile, type Row, tableOf } from "../support/statistics.ts";

const HIGHEST_RATIO = 1.1;
const SLOWEST_SHOWN = 15;

interface Side {
  brain: Brain;
  indexSeconds: number;
  /** For each function, the least of all rounds, since a busy machine only ever adds time. */
  elapsed: number[];
  processor: number[];
}

const program = new Command("bench:cost")
  .description("Compares what two versions of Brain spend on indexing and on `callers`, in one run, on Linux")
  .argument("<corpus>", "a folder of Go code, such as $(go env GOROOT)/src")
  .requiredOption("--baseline <file>", "the version to compare with, by its scripts/brain.cjs")
  .option("--rounds <count>", "how often each question is asked, each time of a new daemon", integer(1), 3)
  .addOption(launcherOption())
  .option("--misses", "list on stderr the questions that slowed most")
  .parse();
const flags = program.opts<{ baseline: string; launcher: string; rounds: number; misses?: boolean }>();
const [corpus = ""] = program.args;
const files = filesIn(corpus);

await inScratchFolder(async (scratch) => {
  const old = await indexed(join(scratch, "old"), resolve(flags.baseline));
  const current = await indexed(join(scratch, "new"), flags.launcher);
  const sources = files.filter((file) => file.endsWith(".go"));
  const functions = await old.brain.whileRunning(() => sampleFunctions(old.brain, sources, seededRandom(1)));
  for (let round = 0; round < flags.rounds; round++) {
    await old.brain.whileRunning(() => current.brain.whileRunning(() => askInTurns([old, current], functions)));
  }
  const rowOf = (Work: string, read: (side: Side) => number, isTarget = false): Row => {
    const ratio = read(current) / read(old);
    if (isTarget && ratio > HIGHEST_RATIO) process.exitCode = 1;
    return { Work, Baseline: read(old).toFixed(1), Brain: read(current).toFixed(1), Ratio: ratio.toFixed(2) };
  };
  console.log(
    tableOf([
      rowOf("Cold index, processor s", ({ indexSeconds }) => indexSeconds, true),
      rowOf("`callers` p50, ms", ({ elapsed }) => percentile(elapsed, 0.5)),
      rowOf("`callers` p95, ms", ({ elapsed }) => percentile(elapsed, 0.95), true),
      rowOf("`callers` p95, processor ms of the daemon's main thread", ({ processor }) => percentile(processor, 0.95)),
    ]),
  );
  if (!flags.misses) return;
  const slowed = functions.map((each, at) => ({
    ...each,
    by: (current.processor[at] ?? 0) - (old.processor[at] ?? 0),
  }));
  for (const { name, file, line, by } of slowed.sort((a, b) => b.by - a.by).slice(0, SLOWEST_SHOWN)) {
    console.error(`${by.toFixed(1)} ms more\t${name}\t${file}:${line}`);
  }
});

async function indexed(root: string, launcher: string): Promise<Side> {
  const brain = new Brain(await layOut(corpus, files, root), launcher);
  try {
    await index(brain);
    return { brain, indexSeconds: treeProcessorSeconds(brain.runtime().pid), elapsed: [], processor: [] };
  } finally {
    await brain.run("stop");
  }
}

/** The sides take turns to go first, so that both meet the same load. */
async function askInTurns(sides: Side[], functions: SymbolRow[]): Promise<void> {
  for (const { brain } of sides) await brain.run("index", "--wait");
  const daemons = sides.map((side) => ({ side, pid: side.brain.runtime().pid, request: side.brain.connectPooled() }));
  for (const [at, { name, file, line }] of functions.entries()) {
    daemons.reverse();
    for (const { side, pid, request } of daemons) {
      const before = mainThreadMilliseconds(pid);
      const elapsed = await millisecondsOf(() =>
        request({ path: "/api/v1/symbols/callers", query: { symbol: name, file, line } }),
      );
      side.processor[at] = Math.min(side.processor[at] ?? Infinity, mainThreadMilliseconds(pid) - before);
      side.elapsed[at] = Math.min(side.elapsed[at] ?? Infinity, elapsed);
    }
  }
}
