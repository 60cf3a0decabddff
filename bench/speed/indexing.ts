import { appendFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { STAGES } from "../../server/indexing/progress.ts";
import { stateFolderOf } from "../../server/platform/paths.ts";
import type { IndexStatus } from "../../server/protocol/indexing.ts";
import type { QueryReply } from "../../server/protocol/search.ts";
import type { Brain } from "../support/brain.ts";
import { megabytesIn } from "../support/disk.ts";
import { peakMemoryMbDuring, treeMemoryMb } from "../support/processes.ts";
import { percentile } from "../support/statistics.ts";
import { type Figure, millisecondsOf, spread, timeEach } from "./measure.ts";
import type { PeerFigures } from "./peer.ts";

const POLL_MS = 100;
/** By then the daemon has dropped its caches, and its parsers have left. */
const IDLE_MS = 20_000;
const WARM_EDITS = 21;

export async function index(brain: Brain): Promise<void> {
  for (const args of [["init"], ["start"], ["index", "--wait"]]) await brain.run(...args);
}

/** From `brain init` in a new project until `brain index --wait` returns. It leaves the daemon running. */
export async function measureColdIndex(brain: Brain, peer: PeerFigures | null): Promise<Figure[]> {
  const started = performance.now();
  const seconds = (): number => (performance.now() - started) / 1000;
  await brain.run("init");
  await brain.run("start");
  const request = brain.connectPooled();
  const indexing = brain.run("index", "--wait").then(seconds);
  const healthTimes: number[] = [];
  let handWritten: number | undefined;
  const follow = async (): Promise<void> => {
    while (await Promise.race([indexing.then(() => false), sleep(POLL_MS, true)])) {
      const asked = performance.now();
      const { message } = await request<{ message: string }>({ path: "/health" });
      healthTimes.push(performance.now() - asked);
      if (message.startsWith(STAGES.readingGenerated)) handWritten ??= seconds();
    }
  };
  const peak = await peakMemoryMbDuring(brain.runtime().pid, follow());
  const status = await request<IndexStatus>({ path: "/health/status" });
  if (status.last_error || status.indexing_in_progress) throw new Error(status.last_error ?? "Indexing goes on.");

  const beside = (value?: number): Figure["beside"] => (value ? { name: "codegraph", value } : undefined);
  const whole = await indexing;
  return [
    { work: "Files indexed", value: status.total_documents, unit: "" },
    { work: "Chunks", value: status.total_chunks, unit: "" },
    { work: "Cold index", value: whole, unit: "s", beside: beside(peer?.indexSeconds) },
    {
      work: "Until all but generated files are in it",
      value: handWritten ?? whole,
      unit: "s",
      beside: beside(peer?.indexSeconds),
    },
    { work: "Peak memory while indexing, all processes", value: peak, unit: "MB", beside: beside(peer?.peakMb) },
    { work: "Index on disk", value: megabytesIn(stateFolderOf(brain.root)), unit: "MB", beside: beside(peer?.diskMb) },
    ...spread("`/health` during indexing", healthTimes),
  ];
}

/** The daemon must have been idle. */
export async function measureEdits(brain: Brain, file: string): Promise<Figure[]> {
  const names = Array.from({ length: 1 + WARM_EDITS }, (_, round) => `freshlyWritten${round}`);
  const [first = 0, ...rest] = await timeEach(names, (name) => editAndFind(brain, file, name));
  const warm = percentile(rest, 0.5);
  return [
    { work: "Edit one file, then a search that sees it", value: warm, unit: "ms" },
    { work: "The same after an idle spell", value: first, unit: "ms", beside: { name: "warm", value: warm } },
  ];
}

async function editAndFind(brain: Brain, file: string, name: string): Promise<void> {
  appendFileSync(join(brain.root, file), `\nfunc ${name}() {}\n`);
  const { results } = await brain.connect()<QueryReply>({ path: "/query", body: { query: name } });
  if (!results[0]?.text.includes(name)) throw new Error(`A stale answer: ${name} was not found.`);
}

export async function measureRestart(brain: Brain, query: string): Promise<Figure> {
  await brain.run("stop");
  const milliseconds = await millisecondsOf(async () => {
    const { partial }: QueryReply = JSON.parse(await brain.run("search", query, "--json"));
    if (partial) throw new Error("The answer after a restart was partial.");
  });
  return { work: "Restart with nothing changed, to the first answer", value: milliseconds / 1000, unit: "s" };
}

export async function measureIdleMemory(brain: Brain, work: string): Promise<Figure> {
  await sleep(IDLE_MS);
  return { work: `${work}, all processes`, value: treeMemoryMb(brain.runtime().pid), unit: "MB" };
}
