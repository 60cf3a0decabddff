import { lstatSync, type Stats } from "node:fs";

/** File times advance in ticks of up to 10 ms, or in whole seconds on older file systems. */
const FINE_TICK_MS = 20;
const COARSE_TICK_MS = 2000;

/** Does not follow a link. Undefined for whatever cannot be reached. */
export function statOf(path: string): Stats | undefined {
  try {
    return lstatSync(path, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

export function isDirectory(path: string): boolean {
  return statOf(path)?.isDirectory() ?? false;
}

export function stampOf(path: string): string {
  const stats = statOf(path);
  return stats ? format(stats) : "absent";
}

/** Empty for a file that changed in the current tick: it can change again and keep its size and times. */
export function settledStamp(stats: Stats): string {
  const tick = stats.ctimeMs % 1000 === 0 ? COARSE_TICK_MS : FINE_TICK_MS;
  return Math.abs(Date.now() - stats.ctimeMs) < tick ? "" : format(stats);
}

/** True where that cannot be told. A directory changes when an entry is made or removed. */
export function hasChangedSince(path: string, time: number): boolean {
  return (statOf(path)?.ctimeMs ?? Infinity) > time - COARSE_TICK_MS;
}

function format({ size, mtimeMs, ctimeMs, ino }: Stats): string {
  return [size, Math.round(mtimeMs), Math.round(ctimeMs), ino].map((number) => number.toString(36)).join(":");
}
