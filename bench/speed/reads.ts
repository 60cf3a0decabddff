import { spawnSync } from "node:child_process";
import { rgPath } from "@vscode/ripgrep";
import { launcherPath } from "../../server/platform/installation.ts";
import type { SymbolsReply } from "../../server/protocol/navigation.ts";
import type { Task } from "../../server/protocol/tasks.ts";
import type { Brain } from "../support/brain.ts";
import { type Random, shuffled } from "../support/random.ts";
import { percentile } from "../support/statistics.ts";
import { besideBareNode, type Figure, millisecondsOf, spread, timeEach } from "./measure.ts";
import { WORK } from "./work.ts";

const GREP_PATTERNS = ["TODO\\(\\w+\\)", "func \\w+Handler\\(", "deadline exceeded", "[Rr]etry\\w*", "0x[0-9a-f]{16}L"];
const COMMAND_RUNS = 40;
const SYMBOLS_SAMPLED = 200;
const TASK_CLIENTS = 50;
const TASK_ROUNDS = 25;

export async function measureQueries(brain: Brain, work: string, queries: string[]): Promise<Figure[]> {
  const request = brain.connectPooled();
  return spread(work, await timeEach(queries, (query) => request({ path: "/query", body: { query } })));
}

export async function measureBurst(brain: Brain, work: string, queries: string[]): Promise<Figure[]> {
  const request = brain.connectPooled();
  const times = queries.map((query) => millisecondsOf(() => request({ path: "/query", body: { query } })));
  return spread(work, await Promise.all(times));
}

export async function measureCommands({ root }: Brain, queries: string[]): Promise<Figure[]> {
  const searches = queries.slice(0, COMMAND_RUNS).map((query) => [launcherPath(), "search", query]);
  const stops = searches.map(() => [launcherPath(), "hook", "stop"]);
  return [
    await besideBareNode(WORK.question, root, searches),
    await besideBareNode("Stop hook", root, stops, JSON.stringify({ cwd: root, hook_event_name: "Stop" })),
  ];
}

/** Of one function from each of many files, so that no answer is cached. */
export async function measureCallers(brain: Brain, files: string[], random: Random): Promise<Figure[]> {
  const request = brain.connectPooled();
  const sampled: SymbolsReply["symbols"] = [];
  for (const file of shuffled(files, random)) {
    if (sampled.length >= SYMBOLS_SAMPLED) break;
    const listed = await request<SymbolsReply>({ path: "/api/v1/symbols", query: { file } }).catch(() => null);
    const callable = listed?.symbols.filter(({ kind }) => kind === "function" || kind === "method") ?? [];
    sampled.push(...shuffled(callable, random).slice(0, 1));
  }
  const times = await timeEach(sampled, ({ name, file, line }) =>
    request({ path: "/api/v1/symbols/callers", query: { symbol: name, file, line } }),
  );
  return spread("Callers of a symbol", times);
}

export async function measureGrep(brain: Brain): Promise<Figure> {
  const request = brain.connectPooled();
  const [own, plain]: [number[], number[]] = [[], []];
  for (const pattern of Array(5).fill(GREP_PATTERNS).flat()) {
    own.push(await millisecondsOf(() => request({ path: "/api/v1/grep", query: { pattern } })));
    const options = { cwd: brain.root, maxBuffer: 2 ** 30 };
    plain.push(await millisecondsOf(() => spawnSync(rgPath, ["--no-config", "--line-number", pattern, "."], options)));
  }
  return {
    work: "Grep",
    value: percentile(own, 0.5),
    unit: "ms",
    beside: { name: "ripgrep", value: percentile(plain, 0.5) },
  };
}

/** Each client creates, updates, reads and lists in turn. */
export async function measureTasks(brain: Brain): Promise<Figure> {
  const request = brain.connectPooled();
  const client = async (): Promise<void> => {
    for (let round = 0; round < TASK_ROUNDS; round++) {
      const { id } = await request<Task>({ path: "/api/v1/tasks", body: { title: `Task ${round}` } });
      await request({ method: "PATCH", path: `/api/v1/tasks/${id}`, body: { status: "in-progress" } });
      await request({ path: `/api/v1/tasks/${id}` });
      await request({ path: "/api/v1/tasks" });
    }
  };
  const milliseconds = await millisecondsOf(() => Promise.all(Array.from({ length: TASK_CLIENTS }, client)));
  return {
    work: "Task operations, mixed and concurrent",
    value: (4000 * TASK_CLIENTS * TASK_ROUNDS) / milliseconds,
    unit: "a second",
  };
}
