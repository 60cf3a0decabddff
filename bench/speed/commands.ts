import { spawnSync } from "node:child_process";
import type { Brain } from "../support/brain.ts";
import { percentile } from "../support/statistics.ts";
import { type Figure, millisecondsOf } from "./measure.ts";
import type { PeerFigures } from "./peer.ts";

const COMMAND_RUNS = 40;

/** `symbols` shows what a command itself costs, and `search` adds a query to that. */
export async function measureCommands(
  { root, launcher }: Brain,
  suffix: string,
  { queries, files }: { queries: string[]; files: string[] },
  peer: PeerFigures | null,
): Promise<Figure[]> {
  const outlines = files.slice(0, COMMAND_RUNS).map((file) => [launcher, "symbols", "--file", file]);
  const searches = queries.slice(0, COMMAND_RUNS).map((query) => [launcher, "search", query]);
  const stops = searches.map(() => [launcher, "hook", "stop"]);
  const search = await besideBareNode(`\`brain search\`${suffix}`, root, searches);
  return [
    await besideBareNode(`\`brain symbols\`${suffix}`, root, outlines),
    search,
    ...(peer
      ? [{ ...search, work: "A question as a command", beside: { name: "codegraph", value: peer.questionMs } }]
      : []),
    await besideBareNode(`Stop hook${suffix}`, root, stops, JSON.stringify({ cwd: root, hook_event_name: "Stop" })),
  ];
}

/** The median time of a Node command beside that of an empty one. They take turns, so both meet the same noise. */
async function besideBareNode(work: string, cwd: string, commands: string[][], input = ""): Promise<Figure> {
  const run = (args: string[]): void => {
    const { status, stderr } = spawnSync(process.execPath, args, { cwd, input });
    if (status !== 0) throw new Error(`${args.join(" ")} failed: ${stderr}`);
  };
  const [own, bare]: [number[], number[]] = [[], []];
  for (const args of commands) {
    own.push(await millisecondsOf(() => run(args)));
    bare.push(await millisecondsOf(() => run(["-e", "0"])));
  }
  return {
    work,
    value: percentile(own, 0.5),
    unit: "ms",
    beside: { name: "`node -e 0`", value: percentile(bare, 0.5) },
  };
}
