import spawn from "cross-spawn";
import { BrainError } from "./errors.ts";
import { gitEnvironment } from "./git.ts";
import { userHome } from "./paths.ts";
import { BROWSER_OPENER, programPath } from "./system.ts";

interface ProgramResult {
  /** Null if the program could not be started, or was killed. */
  code: number | null;
  stdout: string;
  stderr: string;
}

interface RunOptions {
  /** Past either limit the program is killed, and what it has printed is kept. */
  timeout?: number;
  maxBytes?: number;
  env?: NodeJS.ProcessEnv;
}

const TIME_LIMIT_MS = 120_000;

/** Runs a program without a shell. It never rejects. */
export function runProgram(
  program: string,
  args: string[],
  cwd: string,
  input = "",
  { timeout = TIME_LIMIT_MS, maxBytes = Infinity, env }: RunOptions = {},
): Promise<ProgramResult> {
  return new Promise((resolve) => {
    const child = spawn(program, args, { cwd, env: { ...gitEnvironment(), ...env }, timeout, windowsHide: true });
    const stdout: Buffer[] = [];
    const stderr: Buffer[] = [];
    let bytes = 0;
    child.stdout?.on("data", (data: Buffer) => {
      stdout.push(data);
      bytes += data.length;
      if (bytes > maxBytes) child.kill();
    });
    child.stderr?.on("data", (data: Buffer) => stderr.push(data));
    // A program that exits before reading its input has already said why.
    child.stdin?.on("error", () => {}).end(input);
    child.on("error", (error) => resolve({ code: null, stdout: "", stderr: error.message }));
    child.on("close", (code) => {
      resolve({ code, stdout: Buffer.concat(stdout).toString(), stderr: Buffer.concat(stderr).toString().trim() });
    });
  });
}

/** Runs git so that it takes no lock, and starts no file monitor that the repository's configuration names. */
export function runGit(cwd: string, args: string[], input?: string, options?: RunOptions): Promise<ProgramResult> {
  return runProgram(
    programPath("git"),
    ["--no-optional-locks", "-c", "core.fsmonitor=false", ...args],
    cwd,
    input,
    options,
  );
}

export function splitAtNul(output: string): string[] {
  return output.split("\0").filter(Boolean);
}

/** git refuses a repository that another user owns. That is not the same as finding none. */
export function refuseIfUntrusted({ stderr }: ProgramResult): void {
  if (!stderr.includes("safe.directory")) return;
  throw new BrainError(
    "unavailable",
    `git refuses this repository: ${stderr.replace(/^fatal: /, "").replace(/\s+/g, " ")}`,
  );
}

/** False if nothing could be started. The browser outlives the command. */
export function openInBrowser(address: string): Promise<boolean> {
  const [program = "", ...args] = BROWSER_OPENER;
  const child = spawn(programPath(program), [...args, address], { cwd: userHome(), stdio: "ignore", detached: true });
  child.unref();
  return new Promise((resolve) => child.once("spawn", () => resolve(true)).once("error", () => resolve(false)));
}
