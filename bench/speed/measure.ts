import { spawnSync } from "node:child_process";
import { setTimeout as sleep } from "node:timers/promises";
import { rgPath } from "@vscode/ripgrep";
import { percentile } from "../support/statistics.ts";

export interface Figure {
  work: string;
  value: number;
  unit: string;
  /** What it is compared with, measured in the same run. */
  beside?: { name: string; value: number };
}

export async function millisecondsOf(work: () => unknown): Promise<number> {
  const started = performance.now();
  await work();
  return performance.now() - started;
}

/** One after another. */
export async function timeEach<Item>(items: Item[], work: (item: Item) => unknown, pauseMs = 0): Promise<number[]> {
  const times: number[] = [];
  for (const item of items) {
    if (pauseMs > 0) await sleep(pauseMs);
    times.push(await millisecondsOf(() => work(item)));
  }
  return times;
}

export function spread(work: string, times: number[]): Figure[] {
  return [50, 95].map((rank) => ({ work: `${work}, p${rank}`, value: percentile(times, rank / 100), unit: "ms" }));
}

export function ripgrep(root: string, args: string[]): string {
  return spawnSync(rgPath, ["--no-config", ...args, "."], { cwd: root, maxBuffer: 2 ** 30 }).stdout.toString("latin1");
}
