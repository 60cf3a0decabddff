import { type ChildProcessWithoutNullStreams, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, readFileSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { expect, onTestFinished } from "vitest";
import { isLocked, lockHolder } from "../../scripts/daemon/lock-holder.ts";
import type { Runtime } from "../../server/config/runtime.ts";
import { launcherPath } from "../../server/platform/installation.ts";
import { parseJsonObject } from "../../server/platform/json.ts";
import { stateFolderOf } from "../../server/platform/paths.ts";
import { findProjectRoot } from "../../server/platform/project-root.ts";
import { type Caller, callerOf } from "./http.ts";

// Another user id might not be able to read the checkout.
const DROP_ROOT_POWERS = ["--bounding-set=-all", "--inh-caps=-all"];

interface RunOptions {
  /** Absolute, or relative to the folder that the `Brain` was made for. */
  cwd?: string;
  /** Added to the environment. */
  env?: NodeJS.ProcessEnv;
  /** Written to stdin, which is then closed. */
  input?: string;
  /** Makes file permissions bind the command and its daemon, even where the tests run as root. */
  unprivileged?: boolean;
}

interface Outcome {
  code: number | null;
  stdout: string;
  stderr: string;
}

/** A command that is still running. `output` grows as it prints. */
interface Running {
  process: ChildProcessWithoutNullStreams;
  output: Omit<Outcome, "code">;
  ended: Promise<Outcome>;
}

/** The real launcher, run in a folder by a user with a home of their own. Use `createBrain` inside a test. */
export class Brain {
  /** DOC_SERVE_HOME. */
  readonly home = realpathSync(mkdtempSync(join(tmpdir(), "brain-home-")));
  /** For running the launcher by other means, such as an MCP client. Its daemons are stopped all the same. */
  readonly env: NodeJS.ProcessEnv;
  private readonly commands: Running[] = [];

  constructor(
    readonly folder: string,
    env: NodeJS.ProcessEnv = {},
  ) {
    this.env = { ...process.env, DOC_SERVE_HOME: this.home, ...env };
  }

  /** Starts a command and leaves its stdin open. */
  start(args: string[], { cwd = ".", env, unprivileged }: RunOptions = {}): Running {
    const options = { cwd: resolve(this.folder, cwd), env: { ...this.env, ...env } };
    const child =
      unprivileged && process.getuid?.() === 0
        ? spawn("setpriv", [...DROP_ROOT_POWERS, process.execPath, launcherPath(), ...args], options)
        : spawn(process.execPath, [launcherPath(), ...args], options);
    const output = { stdout: "", stderr: "" };
    for (const stream of ["stdout", "stderr"] as const) {
      child[stream].setEncoding("utf8").on("data", (text) => {
        output[stream] += text;
      });
    }
    const running = { process: child, output, ended: once(child, "close").then(([code]) => ({ code, ...output })) };
    this.commands.push(running);
    return running;
  }

  run(args: string[], options: RunOptions = {}): Promise<Outcome> {
    const running = this.start(args, options);
    running.process.stdin.on("error", () => {}).end(options.input);
    return running.ended;
  }

  /** What a command prints. It must succeed. */
  async text(args: string[], options?: RunOptions): Promise<string> {
    const { code, stdout, stderr } = await this.run(args, options);
    expect(code, `brain ${args.join(" ")}\n${stdout}${stderr}`).toBe(0);
    return stdout;
  }

  /** What a command prints with `--json`. It must succeed. */
  async json(args: string[], options?: RunOptions) {
    return JSON.parse(await this.text([...args, "--json"], options));
  }

  /** The message of a command that must fail. */
  async error(args: string[], options?: RunOptions): Promise<string> {
    const { code, stdout, stderr } = await this.run([...args, "--json"], options);
    expect(code, `brain ${args.join(" ")}\n${stdout}${stderr}`).toBe(1);
    return JSON.parse(stdout).error;
  }

  /** A file of the state folder of the project around `cwd`. */
  statePath(name: string, cwd = "."): string {
    return join(stateFolderOf(findProjectRoot(resolve(this.folder, cwd))), name);
  }

  runtime(cwd = "."): Runtime {
    return JSON.parse(readFileSync(this.statePath("runtime.json", cwd), "utf8"));
  }

  /** Calls the running daemon, as a client with no token unless `token: true` is given. */
  api(cwd = "."): Caller {
    const { base_url, token } = this.runtime(cwd);
    return callerOf((path, init) => fetch(base_url + path, init), token);
  }

  setUserConfig(values: object): void {
    writeFileSync(join(this.home, "config.json"), JSON.stringify(values));
  }

  /** `kill -9` on the project's daemon. Returns once it is dead. */
  async killDaemon(cwd = "."): Promise<void> {
    await killDaemonOf(findProjectRoot(resolve(this.folder, cwd)));
  }

  /** For a `Brain` made with `new` in `beforeAll`. */
  async dispose(): Promise<void> {
    for (const command of this.commands) command.process.kill("SIGKILL");
    await Promise.allSettled(this.commands.map(({ ended }) => ended));
    const registry = join(this.home, "registry.json");
    const roots = Object.keys((existsSync(registry) && parseJsonObject(readFileSync(registry, "utf8"))) || {});
    for (const root of new Set([this.folder, ...roots])) await killDaemonOf(root).catch(() => {});
    rmSync(this.home, { recursive: true, force: true, maxRetries: 5 });
  }
}

/** A `Brain` whose commands and daemons are ended when the running test ends, however it ends. */
export function createBrain(folder: string, env?: NodeJS.ProcessEnv): Brain {
  const brain = new Brain(folder, env);
  onTestFinished(() => brain.dispose());
  return brain;
}

async function killDaemonOf(root: string): Promise<void> {
  const pid = lockHolder(root);
  if (!pid || pid === process.pid) throw new Error(`No daemon holds the lock of ${root}`);
  process.kill(pid, "SIGKILL");
  while (isLocked(root)) await new Promise((resolve) => setTimeout(resolve, 10));
}
