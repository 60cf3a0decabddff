import { existsSync } from "node:fs";
import type { Command } from "commander";
import { loadConfiguration } from "../../server/config/config.ts";
import type { Settings } from "../../server/config/settings.ts";
import { BrainError, NotReady } from "../../server/platform/errors.ts";
import { stateFilesIn, stateFolderOf } from "../../server/platform/paths.ts";
import { projectRootAt } from "../../server/platform/project-root.ts";
import { isLoopback } from "../../server/platform/urls.ts";
import { printable } from "../../server/render/terminal.ts";
import { unmetRequests } from "../daemon/client.ts";
import { findDaemon } from "../daemon/discover.ts";
import { listInstances } from "../daemon/instances.ts";
import { ensureDaemon, START_TIMEOUT_MS, type Started } from "../daemon/launch.ts";
import { loadDaemonEntry } from "../daemon/spawn.ts";
import { STOP_TIMEOUT_MS, type Stopped, stopDaemon } from "../daemon/stop.ts";
import {
  type CommonFlags,
  command,
  integer,
  type ProjectFlags,
  portNumber,
  projectCommand,
  rootOf,
  seconds,
} from "./options.ts";
import { notify, print, table } from "./output.ts";

interface StartFlags extends ProjectFlags {
  host?: string;
  port?: number;
  foreground?: boolean;
  timeout: number;
}

interface StopFlags extends ProjectFlags {
  force?: boolean;
  timeout: number;
}

interface ServeFlags extends CommonFlags {
  port: number;
  bind?: string;
  maxProjects?: number;
  maxFileSize?: number;
}

export function register(program: Command): void {
  projectCommand(program, "start", "start the project's daemon")
    .option("--host <address>", "the address to listen on (default: 127.0.0.1)")
    .option("--port <port>", "the port to listen on (default: any free one)", portNumber)
    .option("-f, --foreground", "run in this terminal")
    .option("--daemon", "run in the background (the default)")
    .option("--timeout <seconds>", "how long to wait for it", seconds, START_TIMEOUT_MS / 1000)
    .action(start);

  projectCommand(program, "stop", "stop the project's daemon, or leave the shared one")
    .option("-f, --force", "kill it if it does not stop in time")
    .option("--timeout <seconds>", "how long to wait for it", seconds, STOP_TIMEOUT_MS / 1000)
    .action(stop);

  command(program, "list", "list the projects that have a daemon")
    .option("-a, --all", "also those that crashed or do not answer")
    .action(listDaemons);

  command(program, "serve [path]", "run a server for any number of projects in this terminal")
    .option("-p, --port <port>", "the port to listen on", portNumber, 3000)
    .option("-b, --bind <address>", "the address to listen on (default: 127.0.0.1)")
    .option("--max-projects <count>", "how many projects stay open (default: 5)", integer(1))
    .option("--max-file-size <bytes>", "skip larger source files", integer(1))
    .action(serve);
}

async function start(flags: StartFlags): Promise<void> {
  const root = rootOf(flags);
  if (!existsSync(stateFolderOf(root))) {
    const init = flags.path === undefined ? ["init"] : ["init", "--path", flags.path];
    throw new NotReady("invalid", `Project not initialized: ${root}. Run 'brain init' first.`, [init]);
  }
  const settings = { bind_host: flags.host, port: flags.port, auto_port: flags.port === undefined ? undefined : false };
  const { runtime, started } = flags.foreground
    ? await startInForeground(root, settings)
    : await ensureDaemon(root, {
        policy: "always",
        automatic: false,
        flags: settings,
        timeoutMs: flags.timeout * 1000,
        notify,
      });

  for (const message of unmetRequests(runtime)) notify(message);
  if ((flags.port && flags.port !== runtime.port) || (flags.host && flags.host !== runtime.bind_host)) {
    notify(`The running daemon listens on ${runtime.bind_host}:${runtime.port}. To move it, run \`brain stop\` first.`);
  }
  const { base_url, pid } = runtime;
  const { log } = stateFilesIn(stateFolderOf(runtime.mode === "shared" ? null : root));
  const headline = started ? "Server started successfully!" : "Server already running!";
  print(
    flags,
    { status: started ? "started" : "already_running", base_url, pid, project_root: root, log_file: log },
    (paint) => `${paint.green(headline)}\n${printable(`URL: ${base_url}\nPID: ${pid}\nLog: ${log}`)}`,
  );
}

async function startInForeground(root: string, flags: Partial<Settings>): Promise<Started> {
  const running = await findDaemon(root);
  if (running) return { runtime: running, started: false };
  const { runDaemon } = loadDaemonEntry();
  const kind = loadConfiguration(root).settings.mode;
  return { runtime: await runDaemon({ kind, root, flags, automatic: false, foreground: true }), started: true };
}

async function stop(flags: StopFlags): Promise<void> {
  const root = rootOf(flags);
  if (!existsSync(stateFolderOf(root))) {
    throw new BrainError(
      "not_found",
      `No doc-serve state found in ${root}: Brain has never run there. See \`brain list\`.`,
    );
  }
  const stopped = await stopDaemon(root, { force: flags.force, timeoutMs: flags.timeout * 1000 });
  print(flags, { ...stopped, project_root: root }, () => describeStop(stopped));
}

function describeStop({ status, pid, remaining_projects }: Stopped): string {
  if (remaining_projects > 0)
    return `Left the shared daemon (PID ${pid}). Projects still using it: ${remaining_projects}`;
  return {
    stopped: `Server stopped gracefully (PID ${pid})`,
    killed: `Server force killed (PID ${pid})`,
    already_stopped: "Server already stopped. Cleaned up state files.",
    not_running: "No server running",
  }[status];
}

async function listDaemons(flags: CommonFlags & { all?: boolean }): Promise<void> {
  const instances = (await listInstances()).filter(({ status }) => flags.all || status === "running");
  const rows = instances.map((row) => [
    row.project_name,
    row.status,
    row.mode,
    row.base_url,
    row.pid,
    row.project_root,
  ]);
  print(flags, { instances, total: instances.length }, () =>
    rows.length ? table([["PROJECT", "STATUS", "MODE", "URL", "PID", "ROOT"], ...rows]) : "No servers are running.",
  );
}

async function serve(path: string | undefined, flags: ServeFlags): Promise<void> {
  const root = path === undefined ? null : projectRootAt(path);
  const { port, bind, maxProjects, maxFileSize } = flags;
  const settings = { port, auto_port: false, bind_host: bind, max_projects: maxProjects, max_file_size: maxFileSize };
  const { runDaemon } = loadDaemonEntry();
  const runtime = await runDaemon({ kind: "serve", root, flags: settings, automatic: false, foreground: true });

  // This server writes no runtime.json, so a token that it made up and demands must be shown here.
  const demandsToken = !isLoopback(runtime.bind_host) || loadConfiguration(null).settings.require_token;
  const token = demandsToken && !process.env.BRAIN_TOKEN?.trim() ? runtime.token : undefined;
  const { base_url, bind_host, pid } = runtime;
  print(flags, { status: "started", base_url, bind_host, port: runtime.port, pid, project_root: root, token }, () =>
    [`Listening on ${base_url} (bound to ${bind_host}). Ctrl-C stops it.`, ...(token ? [`Token: ${token}`] : [])].join(
      "\n",
    ),
  );
}
