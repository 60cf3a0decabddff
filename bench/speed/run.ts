import { rmSync } from "node:fs";
import { availableParallelism, cpus } from "node:os";
import { join } from "node:path";
import { Command } from "commander";
import { integer } from "../../scripts/cli/options.ts";
import { languageOfPath } from "../../server/languages/detect.ts";
import { languageById } from "../../server/languages/registry.ts";
import { groupBy } from "../../server/platform/group-by.ts";
import { Brain, inScratchFolder } from "../support/brain.ts";
import { installCopy } from "../support/installation.ts";
import { seededRandom, shuffled } from "../support/random.ts";
import { markdownTable, percentile } from "../support/statistics.ts";
import { measureCommands } from "./commands.ts";
import { downloadGo, filesIn, layOut, sampleQueries } from "./corpus.ts";
import { measureEarly } from "./early.ts";
import { index, measureColdIndex, measureEdits, measureIdleMemory, measureRestart } from "./indexing.ts";
import { type Figure, millisecondsOf } from "./measure.ts";
import {
  measureBesideLongWork,
  measureCallers,
  measureFirstAnswers,
  measureGrep,
  measureImpact,
  sampleFunctions,
} from "./navigation.ts";
import { installPeer, measurePeer } from "./peer.ts";
import {
  guessesFrom,
  measureBursts,
  measureGuessedSearches,
  measureQueries,
  measureQueriesBeside,
} from "./searches.ts";
import { measureTasks } from "./tasks.ts";

const program = new Command("bench:speed")
  .description("Measures Brain and codegraph side by side, on Linux")
  .argument("[corpus]", "a folder of Go code (default: download Debian's golang-1.19-src)")
  .option("--runs <count>", "report the medians of so many", integer(1), 3)
  .option("--baseline <launcher>", "compare searches with another version of Brain, by its scripts/brain.mjs")
  .option("--no-peer", "leave out codegraph")
  .option("--no-small", "leave out the small project")
  .option("--copies <count>", "multiply the corpus", integer(1), 1)
  .option("--names <count>", "ask about so many with no daemon and no index", integer(1), 100)
  .option("--only-early", "measure only the cold index and those questions, on any project")
  .parse();
const flags = program.opts<{
  runs: number;
  baseline?: string;
  peer: boolean;
  small: boolean;
  copies: number;
  names: number;
  onlyEarly?: true;
}>();
const random = seededRandom(1);
const figures: Figure[] = [];

interface Corpus {
  sources: string[];
  queries: string[];
}

// Loading extra certificates slows every Node process alike, which would flatter the ratios.
delete process.env.NODE_EXTRA_CA_CERTS;
await inScratchFolder(async (scratch) => {
  const folder = program.args[0] ?? (await downloadGo(scratch));
  const files = filesIn(folder);
  const sources = files.filter((file) =>
    flags.onlyEarly ? languageById(languageOfPath(file) ?? null) : file.endsWith(".go"),
  );
  const corpus = { sources, queries: sampleQueries(folder, sources, random) };
  const smallFiles = shuffled(sources, random).slice(0, 200);
  const launcher = await installCopy(join(scratch, "brain"));
  const peer = flags.peer && !flags.onlyEarly ? join(scratch, "peer") : null;
  if (peer) await installPeer(peer);
  const baseline = flags.baseline
    ? new Brain(await layOut(folder, files, join(scratch, "baseline")), flags.baseline)
    : null;
  if (baseline) {
    const milliseconds = await millisecondsOf(() => index(baseline)).finally(() => baseline.run("stop"));
    record({ work: "Cold index of the baseline, once", value: milliseconds / 1000, unit: "s" });
  }

  for (let run = 0; run < flags.runs; run++) {
    const large = new Brain(await layOut(folder, files, join(scratch, "large"), flags.copies), launcher);
    await inProject(large, () => measureLarge(large, corpus, peer, baseline));
    if (!flags.small || flags.onlyEarly) continue;
    const small = new Brain(await layOut(folder, smallFiles, join(scratch, "small")), launcher);
    await inProject(small, () => measureSmall(small, { ...corpus, sources: smallFiles }));
  }
});
console.log(
  `${availableParallelism()} cores of ${cpus()[0]?.model}, Node ${process.version}, medians of ${flags.runs}\n`,
);
console.log(
  markdownTable(["Work", "Brain", "Beside", "Ratio"], [...groupBy(figures, ({ work }) => work).values()].map(rowOf)),
);

async function measureLarge(
  brain: Brain,
  { sources, queries }: Corpus,
  peer: string | null,
  baseline: Brain | null,
): Promise<void> {
  const [firstQuery = ""] = queries;
  const edited = sources[Math.floor(sources.length / 3)] ?? "";
  const peerFigures = peer ? await measurePeer(peer, brain.root, queries) : null;
  const coldIndex = await measureColdIndex(brain, peerFigures);
  record(coldIndex);
  const wholeSeconds = coldIndex.find(({ work }) => work === "Cold index")?.value ?? Number.NaN;
  const functions = await sampleFunctions(brain, sources, random);
  const early = { functions, searches: guessesFrom(queries), count: flags.names };
  if (flags.onlyEarly) return record(await measureEarly(brain, wholeSeconds, early));
  record(await measureFirstAnswers(brain, functions.splice(0, 2)));
  record(await measureQueries(brain, "Short query over HTTP", queries));
  record(await measureGuessedSearches(brain, early.searches));
  record(await measureCallers(brain, functions));
  record(await measureImpact(brain, functions));
  record(await measureBesideLongWork(brain, functions));
  record(await measureGrep(brain));
  record(await measureCommands(brain, "", { queries, files: functions.map(({ file }) => file) }, peerFigures));
  record(await measureIdleMemory(brain, "Memory when idle"));
  record(await measureEdits(brain, edited));
  record(await measureBursts(brain, queries));
  record(await measureRestart(brain, firstQuery));
  if (baseline) {
    await baseline.run("search", firstQuery);
    record(await measureQueriesBeside(brain, baseline, queries.slice(1)).finally(() => baseline.run("stop")));
  }
  record(await measureEarly(brain, wholeSeconds, early));
}

async function measureSmall(brain: Brain, { sources, queries }: Corpus): Promise<void> {
  await index(brain);
  record(await measureQueries(brain, "Short query, 200 files", queries));
  record(await measureCommands(brain, ", 200 files", { queries, files: sources }, null));
  record(await measureIdleMemory(brain, "Memory when idle, 200 files"));
  record(await measureTasks(brain));
}

async function inProject(brain: Brain, work: () => Promise<void>): Promise<void> {
  await work().finally(() => brain.run("stop"));
  rmSync(brain.root, { recursive: true });
}

function record(measured: Figure | Figure[]): void {
  for (const figure of [measured].flat()) {
    figures.push(figure);
    console.error(rowOf([figure]).filter(Boolean).join("  "));
  }
}

/** The medians of one figure's runs. A ratio is the median of each run's own. */
function rowOf(runs: Figure[]): string[] {
  const { work = "", unit = "", beside } = runs[0] ?? {};
  const median = (read: (figure: Figure) => number): number => percentile(runs.map(read), 0.5);
  const shown = (number: number): string =>
    `${number.toLocaleString("en", { maximumFractionDigits: number < 100 ? 1 : 0 })} ${unit}`.trim();
  const own = shown(median(({ value }) => value));
  if (!beside) return [work, own, "", ""];
  const otherOf = (figure: Figure): number => figure.beside?.value ?? Number.NaN;
  const ratio = median((figure) => figure.value / otherOf(figure));
  return [work, own, `${beside.name}: ${shown(median(otherOf))}`, ratio.toFixed(2)];
}
