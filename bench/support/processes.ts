import { readdirSync, readFileSync } from "node:fs";

// These read /proc, so the benchmarks that use them run on Linux only.

const SAMPLE_INTERVAL_MS = 100;

/** The resident memory of a process and all its descendants. */
export function treeMemoryMb(pid: number): number {
  try {
    return childrenOf(pid).reduce((sum, child) => sum + treeMemoryMb(child), ownMemoryMb(pid));
  } catch {
    // It has just exited.
    return 0;
  }
}

export function ownMemoryMb(pid: number): number {
  return Number(/VmRSS:\s+(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))?.[1] ?? 0) / 1024;
}

export function childrenOf(pid: number): number[] {
  const lists = readdirSync(`/proc/${pid}/task`).map((task) =>
    readFileSync(`/proc/${pid}/task/${task}/children`, "utf8"),
  );
  return lists.join(" ").split(" ").filter(Boolean).map(Number);
}

export function descriptorCount(pid: number): number {
  return readdirSync(`/proc/${pid}/fd`).length;
}

export async function peakMemoryMbDuring(pid: number, work: Promise<unknown>): Promise<number> {
  let peak = 0;
  const timer = setInterval(() => {
    peak = Math.max(peak, treeMemoryMb(pid));
  }, SAMPLE_INTERVAL_MS);
  await work.finally(() => clearInterval(timer));
  return peak;
}
