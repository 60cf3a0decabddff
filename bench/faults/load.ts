import assert from "node:assert/strict";
import { statSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { Command } from "commander";
import { integer } from "../../scripts/cli/options.ts";
import { stateFolderOf } from "../../server/platform/paths.ts";
import type { QueryReply } from "../../server/protocol/search.ts";
import { Brain, inScratchFolder, type Requester } from "../support/brain.ts";
import { megabytesIn } from "../support/disk.ts";
import { descriptorCount, treeMemoryMb } from "../support/processes.ts";
import { markdownTable, percentile } from "../support/statistics.ts";
import { Ledger } from "./ledger.ts";
import { createSampleProject, versionName, writeModule } from "./sample-project.ts";

const MODULES = 1000;
const SAMPLES = 10;

const flags = new Command("bench:load")
  .description("Has many clients search, annotate and edit at once, on Linux. Any error or stale answer ends it")
  .option("--seconds <count>", "for how long", integer(1), 600)
  .option("--clients <count>", "how many", integer(1, MODULES), 50)
  .parse()
  .opts<{ seconds: number; clients: number }>();
const ledger = new Ledger();
let times: number[] = [];
let running = true;

await inScratchFolder(async (scratch) => {
  const brain = new Brain(await createSampleProject(join(scratch, "project"), MODULES));
  await brain.whileRunning(async () => {
    await brain.run("index", "--wait");
    const clients = Array.from({ length: flags.clients }, (_, module) =>
      runClient(brain.root, brain.connect(), module),
    );
    await Promise.all([watch(brain), ...clients]).finally(() => {
      running = false;
    });
    await ledger.verify(brain.connect());
  });
});
console.log(`\nNo error, no stale answer, and none of ${ledger.acknowledged} acknowledged notes lost.`);

/** Each client owns one module, so it knows what a fresh answer must hold. */
async function runClient(root: string, request: Requester, module: number): Promise<void> {
  for (let version = 1; running; version++) {
    const started = performance.now();
    writeModule(root, module, version);
    const query = versionName(module, version);
    const { results } = await request<QueryReply>({ path: "/query", body: { query } });
    assert.equal(results[0]?.metadata.symbol_name, query, "A stale answer");
    await ledger.annotate(request, module);
    await request({ path: "/query", body: { query: "count the uploads in a list" } });
    times.push(performance.now() - started);
  }
}

async function watch(brain: Brain): Promise<void> {
  const { pid } = brain.runtime();
  const state = stateFolderOf(brain.root);
  const rows: string[][] = [];
  for (let sample = 1; sample <= SAMPLES && running; sample++) {
    await sleep((1000 * flags.seconds) / SAMPLES);
    const sizes = [
      megabytesIn(join(state, "logs")),
      statSync(join(state, "index.db")).size / 1e6,
      statSync(join(state, "index.db-wal")).size / 1e6,
    ];
    const figures = [
      (sample * flags.seconds) / SAMPLES,
      times.length,
      percentile(times, 0.95),
      treeMemoryMb(pid),
      descriptorCount(pid),
      ...sizes,
    ];
    rows.push(figures.map((figure) => figure.toFixed(0)));
    times = [];
  }
  running = false;
  console.log(
    markdownTable(
      [
        "Second",
        "Rounds",
        "p95 of a round, ms",
        "Memory, MB",
        "Descriptors",
        "Logs, MB",
        "Index, MB",
        "Write-ahead log, MB",
      ],
      rows,
    ),
  );
}
