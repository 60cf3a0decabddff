// Every difference between operating systems.

import { closeSync, fsyncSync, openSync, readdirSync, statSync } from "node:fs";

/** Linux watches one directory at a time and reports events in order; the others watch a tree and do not. */
export const EVENTS_ARE_ORDERED = process.platform === "linux";

/** Bytes of arguments that a system lets one command have, with room to spare. */
export const MAX_ARGUMENT_BYTES = { linux: 900_000, win32: 28_000 }[String(process.platform)] ?? 200_000;

/** A Windows console does not take UTF-8 bytes; `process.stdout` converts them. */
export const CONSOLE_NEEDS_STREAM = process.platform === "win32";

/**
 * glibc never returns the holes in its heap, so the buffers of a busy spell would stay resident for good. With this,
 * each large one is mapped by itself; a lower value slows queries. It is read as a process starts, and other systems ignore it.
 */
export const ALLOCATOR_SETTING = { name: "MALLOC_MMAP_THRESHOLD_", value: "131072" };

/** macOS and Windows may spell the same path in another case or Unicode form. */
export function comparablePath(path: string): string {
  return process.platform === "linux" ? path : path.normalize().toLowerCase();
}

/** Makes a rename in `folder` survive a power cut. Windows cannot open a folder. */
export function syncFolder(folder: string): void {
  if (process.platform === "win32") return;
  const descriptor = openSync(folder, "r");
  try {
    fsyncSync(descriptor);
  } finally {
    closeSync(descriptor);
  }
}

/** Whether the system confirms that a process has a file open. */
export function hasOpen(pid: number, path: string): boolean {
  if (process.platform !== "linux") {
    const { stdout } = process
      .getBuiltinModule("node:child_process")
      .spawnSync("lsof", ["-t", "--", path], { encoding: "utf8", timeout: 5000 });
    return (stdout ?? "").split("\n").includes(String(pid));
  }
  try {
    const file = statSync(path);
    return readdirSync(`/proc/${pid}/fd`).some((descriptor) => {
      const open = statSync(`/proc/${pid}/fd/${descriptor}`, { throwIfNoEntry: false });
      return open?.ino === file.ino && open.dev === file.dev;
    });
  } catch {
    return false;
  }
}
