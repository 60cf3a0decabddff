import { existsSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { loadConfiguration } from "../../server/config/config.ts";
import { type LaunchOptions, type Runtime, readRuntime } from "../../server/config/runtime.ts";
import { BrainError, NotReady } from "../../server/platform/errors.ts";
import { FileLock } from "../../server/platform/file-lock.ts";
import { VERSION } from "../../server/platform/installation.ts";
import { cannotWrite, ensureStateFolder, stateFilesIn, stateFolderOf } from "../../server/platform/paths.ts";
import { isInitialised } from "../../server/platform/project-root.ts";
import { currentConfig, writeConfig } from "./configure.ts";
import { Connection, ConnectionError } from "./connection.ts";
import { findDaemon, isOutdated } from "./discover.ts";
import { isLocked } from "./lock-holder.ts";
import { spawnDaemon } from "./spawn.ts";
import { clearStaleState, retireDaemon } from "./stop.ts";

export const START_TIMEOUT_MS = 30_000;
const POLL_MS = 25;

/**
 * What to do when no daemon answers. `always` initialises and starts one. `recover` replaces one that crashed,
 * but leaves a stopped one stopped. `never` only tidies up.
 */
export type StartPolicy = "always" | "recover" | "never";

interface StartOptions extends LaunchOptions {
  policy: StartPolicy;
  timeoutMs?: number;
  notify(message: string): void;
}

export interface Started {
  runtime: Runtime;
  /** False if the daemon was running already, or another command started it. */
  started: boolean;
}

type Attempt = StartOptions & { deadline: number };

/** The slow path of connecting: waits for a busy daemon, replaces a dead or outdated one, or starts the first. */
export async function ensureDaemon(root: string, options: StartOptions): Promise<Started> {
  const files = stateFilesIn(stateFolderOf(root));
  const hadDaemon = existsSync(files.runtime) || existsSync(files.pid) || isLocked(root);
  if (options.policy !== "always" && !hadDaemon) throw notRunning(root);
  const attempt = { ...options, deadline: Date.now() + (options.timeoutMs ?? START_TIMEOUT_MS) };

  return inTurn(root, attempt, async () => {
    const wasCorrupt = readRuntime(stateFolderOf(root)) === "corrupt";
    const running = await awaitLockHolder(root, attempt);
    if (running && wasCorrupt) options.notify("Recovered from a corrupt runtime.json: the running daemon rewrote it.");
    if (running && !isOutdated(running)) return { runtime: running, started: false };
    if (running) return { runtime: await start(root, await retire(running, attempt)), started: true };

    if (await clearStaleState(root)) {
      options.notify(`Cleaned up stale state: ${wasCorrupt ? "runtime.json was corrupt" : "the last daemon is gone"}.`);
    }
    if (options.policy === "never") throw notRunning(root);
    return { runtime: await start(root, attempt), started: true };
  });
}

async function start(root: string, attempt: Attempt): Promise<Runtime> {
  if (!isInitialised(root)) {
    writeConfig(root, currentConfig(root));
    attempt.notify(`Initialized Brain in ${root}`);
  }
  const { settings, warnings } = loadConfiguration(root, attempt.flags);
  for (const warning of warnings) attempt.notify(`Warning: ${warning}`);
  for (;;) {
    if (settings.mode === "shared") await inTurn(null, attempt, () => joinSharedDaemon(root, attempt));
    else await spawn("project", root, attempt);
    const runtime = await awaitLockHolder(root, attempt);
    if (runtime) return runtime;
    if (Date.now() > attempt.deadline) throw notAnswering(root);
    await sleep(POLL_MS);
  }
}

async function joinSharedDaemon(root: string, attempt: Attempt): Promise<void> {
  const shared = await awaitLockHolder(null, attempt);
  if (!shared) return spawn("shared", root, attempt);
  if (isOutdated(shared)) return spawn("shared", root, await retire(shared, attempt));
  try {
    await Connection.to(shared).request({ path: "/projects", body: { project_root: root } });
  } catch (error) {
    // Its last project has just left. The caller tries again.
    const isStopping = error instanceof ConnectionError || (error instanceof BrainError && error.kind === "gone");
    if (!isStopping) throw error;
  }
}

function spawn(kind: "project" | "shared", root: string, { automatic, flags, deadline }: Attempt): Promise<void> {
  return spawnDaemon({ kind, root, automatic, flags, foreground: false }, deadline);
}

/** Stops an older daemon, and returns the options with which its successor carries on. */
async function retire(runtime: Runtime, attempt: Attempt): Promise<Attempt> {
  const theirs = runtime.version === VERSION ? "an earlier build" : `version ${runtime.version ?? "unknown"}`;
  attempt.notify(`Restarting the daemon: it runs ${theirs}, and this is Brain ${VERSION}.`);
  await retireDaemon(runtime);
  const { automatic = true, flags = {} } = runtime.launch ?? {};
  return { ...attempt, automatic: automatic && attempt.automatic, flags: { ...flags, ...attempt.flags } };
}

/** A held lock means that a daemon is starting, busy or stopping, never that it is stale. Null once the lock is free. */
async function awaitLockHolder(root: string | null, { deadline }: Attempt): Promise<Runtime | null> {
  while (isLocked(root)) {
    const runtime = await findDaemon(root);
    if (runtime) return runtime;
    if (Date.now() > deadline) throw notAnswering(root);
    await sleep(POLL_MS);
  }
  return null;
}

/** The daemon's own lock is what prevents two daemons. This one saves twenty commands from each starting a loser. */
async function inTurn<Result>(
  root: string | null,
  { deadline }: Attempt,
  work: () => Promise<Result>,
): Promise<Result> {
  const folder = stateFolderOf(root);
  ensureStateFolder(folder);
  const turn = await FileLock.acquire(join(folder, "launch.lock"), deadline - Date.now()).catch((error) => {
    throw cannotWrite(folder, error);
  });
  if (!turn) throw notAnswering(root);
  try {
    return await work();
  } finally {
    turn.release();
  }
}

function notRunning(root: string): NotReady {
  const steps = existsSync(stateFolderOf(root)) ? [["start"]] : [["init"], ["start"]];
  return new NotReady("unavailable", `No server is running for ${root}. \`brain search\` starts one by itself.`, steps);
}

function notAnswering(root: string | null): BrainError {
  const { log } = stateFilesIn(stateFolderOf(root));
  return new BrainError(
    "unavailable",
    `The daemon is busy or stuck: it did not answer in time. Try again, or run \`brain stop --force\`. Log: ${log}`,
  );
}
