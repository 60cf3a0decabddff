import { existsSync, rmSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { unregister } from "../../server/config/registry.ts";
import { type Runtime, readRuntime } from "../../server/config/runtime.ts";
import { BrainError } from "../../server/platform/errors.ts";
import { FileLock } from "../../server/platform/file-lock.ts";
import { cannotWrite, refuseLinkedStateFolder, stateFilesIn, stateFolderOf } from "../../server/platform/paths.ts";
import { HAS_POSIX_PROCESSES } from "../../server/platform/system.ts";
import { Connection } from "./connection.ts";
import { findDaemon } from "./discover.ts";
import { isLocked, lockHolder } from "./lock-holder.ts";

export const STOP_TIMEOUT_MS = 10_000;
const KILL_TIMEOUT_MS = 5000;

interface StopOptions {
  /** Kill a daemon that has not stopped in time. */
  force?: boolean;
  timeoutMs?: number;
}

export interface Stopped {
  status: "stopped" | "killed" | "already_stopped" | "not_running";
  pid: number | null;
  /** How many projects the shared daemon still serves; 0 for a project's own. */
  remaining_projects: number;
}

/** Stops a project's own daemon, or takes the project off the shared one. */
export async function stopDaemon(
  root: string,
  { force, timeoutMs = STOP_TIMEOUT_MS }: StopOptions = {},
): Promise<Stopped> {
  refuseLinkedStateFolder(stateFolderOf(root));
  if (!isLocked(root)) {
    return {
      status: (await clearStaleState(root)) ? "already_stopped" : "not_running",
      pid: null,
      remaining_projects: 0,
    };
  }

  const deadline = Date.now() + timeoutMs;
  const holder = lockHolder(root);
  const isShared = holder !== null && holder === lockHolder(null);
  const runtime = isShared ? await awaitAnswer(root, deadline) : await findDaemon(root);
  const remaining = runtime ? await askToLeave(runtime, timeoutMs) : null;
  // The shared daemon serves other projects too, so only --force may signal it.
  if (remaining === null && !isShared) signal(root, "SIGTERM");

  const pid = holder ?? runtime?.pid ?? null;
  const locks = isShared && remaining === 0 ? [root, null] : [root];
  const stopped = await released(locks, deadline);
  if (!stopped) await kill(root, force);
  await clearStaleState(root);
  return { status: stopped ? "stopped" : "killed", pid, remaining_projects: remaining ?? 0 };
}

/** Ends a daemon that a newer one is about to replace. Shared projects stay attached. */
export async function retireDaemon(runtime: Runtime): Promise<void> {
  const root = runtime.mode === "shared" ? null : runtime.project_root;
  await Connection.to(runtime)
    .request({ path: "/shutdown", body: { hand_over: true }, timeoutMs: STOP_TIMEOUT_MS })
    .catch(() => signal(root, "SIGTERM"));
  if (!(await released([root], Date.now() + STOP_TIMEOUT_MS))) await kill(root, true);
}

/** Removes what a dead daemon left, under the lock, so that a live one's files are safe. True if there was anything. */
export async function clearStaleState(root: string): Promise<boolean> {
  const folder = stateFolderOf(root);
  const files = stateFilesIn(folder);
  if (readRuntime(folder) === "missing" && !existsSync(files.pid)) return false;
  const lock = await FileLock.acquire(files.lock, 100).catch((error) => {
    throw cannotWrite(folder, error);
  });
  if (!lock) return false;
  try {
    for (const path of [files.runtime, files.pid]) rmSync(path, { force: true });
    await unregister(root);
    return true;
  } finally {
    lock.release();
  }
}

/** The number of projects that the daemon goes on serving, or null if it did not take the request. */
async function askToLeave(runtime: Runtime, timeoutMs: number): Promise<number | null> {
  const request =
    runtime.mode === "shared"
      ? ({ method: "DELETE", path: `/projects/${runtime.project_id}` } as const)
      : ({ method: "POST", path: "/shutdown" } as const);
  return Connection.to(runtime)
    .request<{ remaining_projects?: number }>({ ...request, timeoutMs })
    .then(
      (reply) => reply.remaining_projects ?? 0,
      () => null,
    );
}

async function awaitAnswer(root: string, deadline: number): Promise<Runtime | null> {
  for (;;) {
    const runtime = await findDaemon(root);
    if (runtime || Date.now() > deadline || !isLocked(root)) return runtime;
    await sleep(100);
  }
}

async function kill(root: string | null, force: boolean | undefined): Promise<void> {
  if (!force) throw new BrainError("conflict", "Graceful shutdown timeout. Use --force to send SIGKILL.");
  signal(root, "SIGKILL");
  if (await released([root], Date.now() + KILL_TIMEOUT_MS)) return;
  const { lock } = stateFilesIn(stateFolderOf(root));
  throw new BrainError("conflict", `Failed to stop the server. End the process that holds ${lock} yourself.`);
}

function signal(root: string | null, name: NodeJS.Signals): void {
  // There, any signal kills.
  if (!HAS_POSIX_PROCESSES && name !== "SIGKILL") return;
  const pid = lockHolder(root);
  try {
    if (pid) process.kill(pid, name);
  } catch {
    // It has just ended, or is another user's: the wait for the lock tells which.
  }
}

async function released(roots: (string | null)[], deadline: number): Promise<boolean> {
  while (roots.some(isLocked)) {
    if (Date.now() > deadline) return false;
    await sleep(20);
  }
  return true;
}
