import { fileURLToPath } from "node:url";
import { type DaemonEntry, type DaemonOptions, EXIT_ALREADY_RUNNING } from "../config/runtime.ts";
import { BrainError, messageOf } from "../platform/errors.ts";
import { claimBundle } from "../platform/installation.ts";
import { ALLOCATOR_SETTING } from "../platform/system.ts";
import { hideUrlPasswords } from "../platform/urls.ts";
import { checkProviders as checkConfiguredProviders } from "../providers/configured.ts";
import { checkDatabase as checkTeamDatabase } from "../team/databases.ts";
import { AlreadyRunning } from "./claim.ts";
import { Daemon } from "./daemon.ts";

// The daemon's entry: `node daemon.cjs '<DaemonOptions as JSON>'`, or imported by a command that runs in the foreground.

export const checkProviders: DaemonEntry["checkProviders"] = checkConfiguredProviders;
export const checkDatabase: DaemonEntry["checkDatabase"] = checkTeamDatabase;

export const runDaemon: DaemonEntry["runDaemon"] = async (options) => {
  // It would only slow the parsers, which exit when idle.
  delete process.env[ALLOCATOR_SETTING.name];
  claimBundle();
  const starting = Daemon.start(options, () => process.exit());
  for (const signal of ["SIGTERM", "SIGINT", "SIGHUP"]) {
    // `once`, so that a second Ctrl-C ends a daemon that is slow to stop.
    process.once(signal, () => void starting.then((daemon) => daemon.stop(signal)));
  }
  const daemon = await starting;
  // One project's failed background task is no reason to drop every client.
  process.on("unhandledRejection", (error) => daemon.log.error("unhandled_rejection", { error: traceOf(error) }));
  process.on("uncaughtExceptionMonitor", (error) => daemon.log.error("crashed", { error: traceOf(error) }));
  return daemon.runtime();
};

function traceOf(error: unknown): string {
  return (error instanceof Error && !(error instanceof BrainError) && error.stack) || messageOf(error);
}

if (process.argv[1] === fileURLToPath(import.meta.url)) {
  const options: DaemonOptions = JSON.parse(process.argv[2] ?? "");
  runDaemon(options).catch((error) => {
    // The command that started this process shows its stderr.
    console.error(hideUrlPasswords(traceOf(error)));
    process.exit(error instanceof AlreadyRunning ? EXIT_ALREADY_RUNNING : 1);
  });
}
