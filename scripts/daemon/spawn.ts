import { spawn } from "node:child_process";
import { closeSync, openSync, readFileSync, renameSync, statfsSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { parse } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import {
  type DaemonEntry,
  type DaemonOptions,
  EXIT_ALREADY_RUNNING,
  readRuntime,
} from "../../server/config/runtime.ts";
import { BrainError } from "../../server/platform/errors.ts";
import { entryPoint } from "../../server/platform/installation.ts";
import {
  cannotWrite,
  ensureSubfolder,
  homeFolder,
  type StateFiles,
  stateFilesIn,
  stateFolderOf,
} from "../../server/platform/paths.ts";
import { ALLOCATOR_SETTING, nodeFlagsForLimits } from "../../server/platform/system.ts";

const MAX_SHOWN_ERROR_LENGTH = 2000;
const NEARLY_FULL_BYTES = 1024 * 1024;

/** The server's code, for a command that runs it in its own process. */
export function loadDaemonEntry(): DaemonEntry {
  return createRequire(import.meta.url)(entryPoint("daemon"));
}

/** Starts a detached daemon, and returns once it has published its runtime.json or has lost the lock to another. */
export async function spawnDaemon(options: DaemonOptions, deadline: number): Promise<void> {
  const folder = stateFolderOf(options.kind === "shared" ? null : options.root);
  const files = stateFilesIn(folder);
  const errorLog = openErrorLog(files);
  const child = spawn(process.execPath, [...nodeFlagsForLimits(), entryPoint("daemon"), JSON.stringify(options)], {
    // Not the project, which a process working in it would keep from being deleted or unmounted.
    cwd: parse(folder).root,
    env: { ...process.env, DOC_SERVE_HOME: homeFolder(), [ALLOCATOR_SETTING.name]: ALLOCATOR_SETTING.value },
    stdio: ["ignore", "ignore", errorLog],
    detached: true,
    windowsHide: true,
  });
  closeSync(errorLog);
  child.unref();
  let spawnError: Error | undefined;
  child.once("error", (error) => {
    spawnError = error;
  });

  while (child.exitCode !== EXIT_ALREADY_RUNNING) {
    const runtime = readRuntime(folder);
    if (typeof runtime === "object" && runtime.pid === child.pid) return;
    const ending = spawnError?.message ?? child.signalCode ?? child.exitCode;
    if (ending !== null) throw startFailure(files, lastWords(files) || silenceOf(folder, ending));
    if (Date.now() > deadline) {
      child.kill("SIGKILL");
      throw startFailure(files, "it was not ready in time. Try `brain start --timeout 120`.");
    }
    await sleep(10);
  }
}

/** Each start has a fresh file, and the one before is kept: it says why the last daemon crashed. */
function openErrorLog({ logs, errorLog }: StateFiles): number {
  try {
    ensureSubfolder(logs);
    if (statSync(errorLog, { throwIfNoEntry: false })?.size) renameSync(errorLog, `${errorLog}.1`);
    return openSync(errorLog, "a", 0o600);
  } catch (error) {
    throw cannotWrite(logs, error);
  }
}

function lastWords({ errorLog }: StateFiles): string {
  return readFileSync(errorLog, "utf8").trim().slice(-MAX_SHOWN_ERROR_LENGTH);
}

/** On a full disk the daemon cannot even write down why it failed. */
function silenceOf(folder: string, ending: string | number): string {
  const { bavail, bsize } = statfsSync(folder);
  return bavail * bsize < NEARLY_FULL_BYTES
    ? `the disk that holds ${folder} is full. Free some space and try again.`
    : `it ended without a message (${ending})`;
}

function startFailure({ errorLog }: StateFiles, cause: string): BrainError {
  return new BrainError("unavailable", `Server failed to start: ${cause}\nCheck logs: ${errorLog}`);
}
