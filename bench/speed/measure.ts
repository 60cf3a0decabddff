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
export async function timeEach<Item>(items: Item[], work: (item: Item) => unknown): Promise<number[]> {
  const times: number[] = [];
  for (const item of items) times.push(await millisecondsOf(() => work(item)));
  return times;
}

export function spread(work: string, times: number[]): Figure[] {
  return [50, 95].map((rank) => ({ work: `${work}, p${rank}`, value: percentile(times, rank / 100), unit: "ms" }));
}
