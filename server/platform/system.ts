// Every difference between operating systems.

import { closeSync, existsSync, fsyncSync, openSync, readdirSync, readFileSync, statSync } from "node:fs";
import { delimiter, dirname, isAbsolute, join } from "node:path";

/** Linux watches one directory at a time and reports events in order; the others watch a tree and do not. */
export const EVENTS_ARE_ORDERED = process.platform === "linux";

/** On macOS one stream serves all of a process's watches, and is deaf while it restarts to add or drop one. */
export const WATCHING_DROPS_EVENTS = process.platform === "darwin";

/** Windows has no signal that asks a process to stop, and no way to ask which process has a file open. */
export const HAS_POSIX_PROCESSES = process.platform !== "win32";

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

/**
 * Where PATH has a program. Given only its name, Windows would look in the working folder first, as others do if PATH
 * has a relative entry, and that folder may be a stranger's repository. For a missing one, a path that leads nowhere.
 */
export function programPath(name: string): string {
  const file = process.platform === "win32" ? `${name}.exe` : name;
  const folders = (process.env.PATH ?? "").split(delimiter).map((folder) => folder.replace(/^"(.*)"$/, "$1"));
  const paths = folders.filter(isAbsolute).map((folder) => join(folder, file));
  return (
    paths.find((path) => existsSync(path) && statSync(path).isFile()) ??
    join(dirname(process.execPath), "not on PATH", file)
  );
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

/** Whether the system confirms that a process has a file open. Not for Windows. */
export function hasOpen(pid: number, path: string): boolean {
  if (process.platform !== "linux") {
    const { stdout } = process
      .getBuiltinModule("node:child_process")
      .spawnSync(existsSync("/usr/sbin/lsof") ? "/usr/sbin/lsof" : programPath("lsof"), ["-t", "--", path], {
        encoding: "utf8",
        timeout: 5000,
      });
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

/** V8 reserves 10 GB of addresses for each WebAssembly memory, which `ulimit -v` refuses, unless it checks bounds itself. */
export function nodeFlagsForLimits(): string[] {
  if (process.platform !== "linux" || !existsSync("/proc/self/limits")) return [];
  return /^Max address space +\d/m.test(readFileSync("/proc/self/limits", "utf8"))
    ? ["--disable-wasm-trap-handler"]
    : [];
}

/** The command that shows an address in the user's browser. */
export const BROWSER_OPENER = { darwin: ["open"], win32: ["rundll32", "url.dll,FileProtocolHandler"] }[
  String(process.platform)
] ?? ["xdg-open"];

/** Where desktop programs keep a user's settings. */
export function applicationSettingsFolder(home: string): string {
  if (process.platform === "darwin") return join(home, "Library", "Application Support");
  if (process.platform === "win32") return process.env.APPDATA || join(home, "AppData", "Roaming");
  return process.env.XDG_CONFIG_HOME || join(home, ".config");
}
