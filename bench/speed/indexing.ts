import { appendFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { stateFolderOf } from "../../server/platform/paths.ts";
import type { IndexStatus } from "../../server/protocol/indexing.ts";
import type { QueryReply } from "../../server/protocol/search.ts";
import type { Brain } from "../support/brain.ts";
import { megabytesIn } from "../support/disk.ts";
import { childrenOf, peakMemoryMbDuring, treeMemoryMb } from "../support/processes.ts";
import { percentile } from "../support/statistics.ts";
import { type Figure, millisecondsOf, spread, timeEach } from "./measure.ts";
import { WORK } from "./work.ts";

const POLL_MS = 250;
const SETTLE_MS = 15_000;

/** From the first `brain search` in a new project until the index is complete. It leaves the daemon running. */
export async function measureColdIndex(brain: Brain, query: string): Promise<Figure[]> {
  const started = performance.now();
  await brain.run("search", query);
  const firstAnswer = (performance.now() - started) / 1000;
  const request = brain.connect();
  const healthTimes: number[] = [];
  const finished = async (): Promise<void> => {
    for (let status = "indexing"; status === "indexing"; ) {
      await sleep(POLL_MS);
      const asked = performance.now();
      ({ status } = await request<{ status: string }>({ path: "/health" }));
      healthTimes.push(performance.now() - asked);
    }
  };
  const peak = await peakMemoryMbDuring(brain.runtime().pid, finished());
  const seconds = (performance.now() - started) / 1000;
  const { total_documents, total_chunks, last_error } = await request<IndexStatus>({ path: "/health/status" });
  if (last_error) throw new Error(last_error);
  return [
    { work: "Files indexed", value: total_documents, unit: "" },
    { work: "Chunks", value: total_chunks, unit: "" },
    { work: WORK.coldIndex, value: seconds, unit: "s" },
    { work: WORK.peakMemory, value: peak, unit: "MB" },
    { work: WORK.disk, value: megabytesIn(stateFolderOf(brain.root)), unit: "MB" },
    { work: "First answer in a new project", value: firstAnswer, unit: "s" },
    ...spread("`/health` during indexing", healthTimes),
  ];
}

/** The first edit comes after an idle spell, so it also pays for starting a parser. */
export async function measureEdits(brain: Brain, file: string): Promise<Figure[]> {
  const request = brain.connect();
  const names = Array.from({ length: 21 }, (_, round) => `freshlyWritten${round}`);
  const [first = 0, ...rest] = await timeEach(names, async (query) => {
    appendFileSync(join(brain.root, file), `\nfunc ${query}() {}\n`);
    const { results } = await request<QueryReply>({ path: "/query", body: { query } });
    if (!results[0]?.text.includes(query)) throw new Error(`A stale answer: ${query} was not found.`);
  });
  return [
    { work: WORK.edit, value: percentile(rest, 0.5), unit: "ms" },
    { work: "The same, first edit after an idle spell", value: first, unit: "ms" },
  ];
}

export async function measureRestart(brain: Brain, query: string): Promise<Figure> {
  await brain.run("stop");
  const milliseconds = await millisecondsOf(async () => {
    const { partial }: QueryReply = JSON.parse(await brain.run("search", query, "--json"));
    if (partial) throw new Error("The answer after a restart was partial.");
  });
  return { work: "Restart with nothing changed, to the first answer", value: milliseconds / 1000, unit: "s" };
}

/** Once its parsers have exited. */
export async function measureIdleMemory(brain: Brain, work: string): Promise<Figure> {
  const { pid } = brain.runtime();
  await sleep(SETTLE_MS);
  while (childrenOf(pid).length > 0) await sleep(POLL_MS);
  return { work, value: treeMemoryMb(pid), unit: "MB" };
}
