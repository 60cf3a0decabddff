import { availableParallelism, cpus } from "node:os";
import { join } from "node:path";
import { Command } from "commander";
import { integer } from "../../scripts/cli/options.ts";
import { entryPoint } from "../../server/platform/installation.ts";
import { Brain, inScratchFolder } from "../support/brain.ts";
import { seededRandom, shuffled } from "../support/random.ts";
import { markdownTable } from "../support/statistics.ts";
import { downloadGo, filesIn, layOut, sampleQueries } from "./corpus.ts";
import { measureColdIndex, measureEdits, measureIdleMemory, measureRestart } from "./indexing.ts";
import type { Figure } from "./measure.ts";
import { measurePeer } from "./peer.ts";
import { measureBurst, measureCallers, measureCommands, measureGrep, measureQueries, measureTasks } from "./reads.ts";

const program = new Command("bench:speed")
  .description("Measures Brain and codegraph side by side, on Linux")
  .argument("[corpus]", "a folder of Go code (default: download Debian's golang-1.19-src)")
  .option("--no-peer", "measure Brain alone")
  .option("--no-small", "leave out the small projects")
  .option("--copies <count>", "multiply the corpus", integer(1), 1)
  .parse();
const flags = program.opts<{ peer: boolean; small: boolean; copies: number }>();
const random = seededRandom(1);
const figures: Figure[] = [];
let peerFigures = new Map<string, number>();

// Loading extra certificates slows every Node process alike, which would flatter the ratios.
delete process.env.NODE_EXTRA_CA_CERTS;
// Bundling is part of installing, not of a first answer.
entryPoint("daemon");
await inScratchFolder(async (scratch) => {
  const corpus = program.args[0] ?? (await downloadGo(scratch));
  const files = filesIn(corpus);
  const sources = files.filter((file) => file.endsWith(".go"));
  const queries = sampleQueries(corpus, sources, random);
  const [firstQuery = ""] = queries;
  const edited = sources[Math.floor(sources.length / 3)] ?? "";

  await inProject(await layOut(corpus, files, join(scratch, "large"), flags.copies), async (brain) => {
    record(await measureColdIndex(brain, firstQuery));
    record(await measureQueries(brain, "Hybrid query over HTTP", queries));
    record(await measureCallers(brain, sources, random));
    record(await measureGrep(brain));
    record(await measureCommands(brain, queries));
    record(await measureIdleMemory(brain, "Memory when idle"));
    record(await measureEdits(brain, edited));
    record(await measureRestart(brain, firstQuery));
  });
  if (flags.small) await measureSmallProjects(scratch, corpus, shuffled(sources, random), queries);
  if (flags.peer) peerFigures = await measurePeer(scratch, join(scratch, "large"), queries, edited);
});
console.log(`${availableParallelism()} cores of ${cpus()[0]?.model}, Node ${process.version}\n`);
console.log(markdownTable(["Work", "Brain", "codegraph", "Ratio"], figures.map(rowOf)));

async function measureSmallProjects(
  scratch: string,
  corpus: string,
  files: string[],
  queries: string[],
): Promise<void> {
  await inProject(await layOut(corpus, files.slice(0, 200), join(scratch, "small")), async (brain) => {
    await measureColdIndex(brain, "start");
    record(await measureQueries(brain, "Hybrid query, 200 files", queries));
    record(await measureIdleMemory(brain, "Memory when idle, 200 files"));
  });
  await inProject(await layOut(corpus, files.slice(0, 1000), join(scratch, "medium")), async (brain) => {
    await measureColdIndex(brain, "start");
    await measureQueries(brain, "Warming up", queries.slice(100));
    record(await measureBurst(brain, "100 searches at once, 1,000 files", queries.slice(0, 100)));
    record(await measureTasks(brain));
  });
}

async function inProject(root: string, work: (brain: Brain) => Promise<void>): Promise<void> {
  const brain = new Brain(root);
  await work(brain).finally(() => brain.run("stop"));
}

function record(measured: Figure | Figure[]): void {
  for (const figure of [measured].flat()) {
    figures.push(figure);
    console.error(rowOf(figure).filter(Boolean).join("  "));
  }
}

function rowOf({ work, value, unit, beside }: Figure): string[] {
  const shown = (number: number): string =>
    `${number.toLocaleString("en", { maximumFractionDigits: number < 100 ? 1 : 0 })} ${unit}`.trim();
  const peer = peerFigures.get(work);
  const ratio = beside
    ? `${(value / beside.value).toFixed(2)} × ${beside.name}`
    : peer && `${(value / peer).toPrecision(2)} × codegraph`;
  return [work, shown(value), peer === undefined ? "" : shown(peer), ratio || ""];
}
