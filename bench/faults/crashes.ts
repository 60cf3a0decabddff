import assert from "node:assert/strict";
import { cpSync, existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { Command } from "commander";
import { integer } from "../../scripts/cli/options.ts";
import { ConnectionError } from "../../scripts/daemon/connection.ts";
import type { IndexStatus } from "../../server/protocol/indexing.ts";
import type { QueryReply } from "../../server/protocol/search.ts";
import { Brain, inScratchFolder } from "../support/brain.ts";
import { seededRandom } from "../support/random.ts";
import { Ledger } from "./ledger.ts";
import { createSampleProject, modulePath, writeModule } from "./sample-project.ts";

const MODULES = 45;
/** Notes sit on the first modules; the others are also deleted now and then. */
const NOTED_MODULES = 10;
const LONGEST_LIFE_MS = 900;

const flags = new Command("bench:crashes")
  .description("Kills the daemon at random moments, and checks that nothing is lost")
  .option("--kills <count>", "how many times", integer(1), 200)
  .option("--seed <number>", "for the moments and the edits", integer(0), 1)
  .parse()
  .opts<{ kills: number; seed: number }>();
const random = seededRandom(flags.seed);
const pick = (count: number): number => Math.floor(random() * count);
const ledger = new Ledger();

await inScratchFolder(async (scratch) => {
  const brain = new Brain(await createSampleProject(join(scratch, "killed"), MODULES));
  const fresh = new Brain(await createSampleProject(join(scratch, "fresh"), MODULES));
  await fresh.whileRunning(() =>
    brain.whileRunning(async () => {
      await brain.run("index", "--wait");
      for (let kill = 1; kill <= flags.kills; kill++) {
        await workUntilKilled(brain);
        const annotations = join(brain.root, ".coderlm", "annotations.json");
        if (existsSync(annotations)) JSON.parse(readFileSync(annotations, "utf8"));
        await brain.run("start");
        await ledger.verify(brain.connect());
        const [recovered] = await Promise.all([describeIndex(brain), indexAnew(fresh, brain.root)]);
        assert.deepEqual(recovered, await describeIndex(fresh));
      }
    }),
  );
});
console.log(
  `${flags.kills} kills, ${ledger.acknowledged} acknowledged writes: none lost, and each recovered index equals a fresh one.`,
);

async function workUntilKilled(brain: Brain): Promise<void> {
  const request = brain.connect();
  const edit = (): void => {
    const module = pick(MODULES);
    if (module >= NOTED_MODULES && random() < 0.2) rmSync(join(brain.root, modulePath(module)), { force: true });
    else writeModule(brain.root, module, pick(1000));
  };
  const lifetime = sleep(random() * LONGEST_LIFE_MS);
  const writers = [
    () => ledger.annotate(request, pick(NOTED_MODULES)),
    () => ledger.changeTask(request, random),
    () => request({ path: "/api/v1/annotations/save", body: {} }),
    () => {
      for (let edits = 1 + pick(20); edits > 0; edits--) edit();
      return request({ path: "/query/count" });
    },
  ];
  const working = writers.map(async (write) => {
    try {
      for (;;) await write();
    } catch (error) {
      if (!(error instanceof ConnectionError)) throw error;
    }
  });
  await Promise.all([lifetime.then(() => process.kill(brain.runtime().pid, "SIGKILL")), ...working]);
}

async function indexAnew(fresh: Brain, original: string): Promise<void> {
  const request = fresh.connect();
  await request({ method: "DELETE", path: "/index" });
  rmSync(join(fresh.root, "src"), { recursive: true });
  cpSync(join(original, "src"), join(fresh.root, "src"), { recursive: true });
  await request({ path: "/index", body: { folder_path: fresh.root } });
  while ((await request<IndexStatus>({ path: "/health/status" })).indexing_in_progress) await sleep(20);
}

/** What words, vectors and symbols each contribute to an answer, for every file. */
async function describeIndex(brain: Brain): Promise<unknown> {
  const request = brain.connect();
  const body = { query: "counts each invoice in the list", top_k: 50 };
  const { results } = await request<QueryReply>({ path: "/query", body });
  const { symbols } = await request<{ symbols: Record<string, unknown>[] }>({
    path: "/api/v1/symbols",
    query: { limit: 1000 },
  });
  const { total_documents, total_chunks, graph_index } = await request<IndexStatus>({ path: "/health/status" });
  assert.ok(results.length > 0 && symbols.length > 0);
  return {
    counts: [total_documents, total_chunks, graph_index],
    hits: results.map(({ metadata, text, score, vector_score }) => [metadata.path, text, score, vector_score]),
    symbols: symbols.map(({ file, name, byte_range }) => [file, name, byte_range]),
  };
}
