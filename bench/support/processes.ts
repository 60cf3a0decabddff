import { readdirSync, readFileSync } from "node:fs";

// These read /proc, so the benchmarks that use them run on Linux only.

const SAMPLE_INTERVAL_MS = 100;
const TICKS_PER_SECOND = 100;

/** The resident memory of a process and all its descendants. */
export function treeMemoryMb(pid: number): number {
  try {
    return childrenOf(pid).reduce((sum, child) => sum + treeMemoryMb(child), ownMemoryMb(pid));
  } catch {
    // It has just exited.
    return 0;
  }
}

function ownMemoryMb(pid: number): number {
  return Number(/VmRSS:\s+(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))?.[1] ?? 0) / 1024;
}

/** The processor time of a process and all its descendants, those that have exited included. */
export function treeProcessorSeconds(pid: number): number {
  // After the program's name: utime, stime, cutime and cstime.
  const ticks = readFileSync(`/proc/${pid}/stat`, "utf8")
    .replace(/^.*\) /, "")
    .split(" ")
    .slice(11, 15);
  const own = ticks.reduce((sum, each) => sum + Number(each), 0) / TICKS_PER_SECOND;
  return childrenOf(pid).reduce((sum, child) => sum + treeProcessorSeconds(child), own);
}

export function mainThreadMilliseconds(pid: number): number {
  return Number.parseInt(readFileSync(`/proc/${pid}/schedstat`, "utf8"), 10) / 1e6;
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
