import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { QueryReply } from "../../server/protocol/search.ts";
import { Brain, inScratchFolder } from "../support/brain.ts";
import { markdownTable } from "../support/statistics.ts";
import { CASES, NONSENSE, PROJECTS } from "./cases.ts";

// Puts the cases and the nonsense to the real daemon, at the default threshold.

const tallies = ["vector", "hybrid"].map((mode) => ({ mode, first: 0, empty: 0 }));

await inScratchFolder(async (scratch) => {
  for (const [position, cases] of PROJECTS.entries()) {
    const brain = new Brain(join(scratch, `project-${position}`));
    mkdirSync(brain.root);
    for (const { path, code } of cases) writeFileSync(join(brain.root, path), code);
    await brain.whileRunning(async () => {
      await brain.run("index", "--wait");
      const request = brain.connect();
      for (const tally of tallies) {
        const firstFor = async (query: string): Promise<string | undefined> =>
          (await request<QueryReply>({ path: "/query", body: { query, mode: tally.mode } })).results[0]?.metadata.path;
        for (const { query, path } of cases) {
          const found = await firstFor(query);
          if (found === path) tally.first++;
          else console.error(`${tally.mode}: "${query}" found ${found ?? "nothing"}, not ${path}`);
        }
        for (const query of NONSENSE) {
          const found = await firstFor(query);
          if (found) console.error(`${tally.mode}: "${query}" found ${found}`);
          else tally.empty++;
        }
      }
    });
  }
});

const rows = tallies.map(({ mode, first, empty }) => [
  mode,
  `${first} of ${CASES.length}`,
  `${empty} of ${NONSENSE.length * PROJECTS.length}`,
]);
console.log(markdownTable(["Mode", "Cases ranked first", "Nonsense that finds nothing"], rows));
