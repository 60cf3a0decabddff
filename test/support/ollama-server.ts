import { type ChildProcess, execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { freePort } from "./strangers.ts";

/** A real Ollama of the test's own, on loopback and with a scratch home. */
export class OllamaServer {
  private port = 0;
  private child: ChildProcess | undefined;
  private readonly home = mkdtempSync(join(tmpdir(), "brain-ollama-"));

  constructor(private readonly program: string) {}

  get url(): string {
    return `http://127.0.0.1:${this.port}`;
  }

  /** After `stop`, it comes back at the same address. */
  async start(): Promise<void> {
    this.port ||= await freePort();
    // In a process group of its own, with the process in which it runs the model.
    const child = spawn(this.program, ["serve"], {
      env: this.env,
      detached: true,
      stdio: ["ignore", "ignore", "pipe"],
    });
    this.child = child;
    let log = "";
    await new Promise<void>((resolve, reject) => {
      child.stderr.on("data", (text) => {
        log += text;
        if (log.includes("Listening on")) resolve();
      });
      child.on("error", reject).on("close", () => reject(new Error(`Ollama did not start:\n${log}`)));
    });
  }

  /** `folder` holds a Modelfile. */
  async createModel(name: string, folder: string): Promise<void> {
    await promisify(execFile)(this.program, ["create", name], { cwd: folder, env: this.env });
  }

  /** As in a crash: clients get no goodbye. */
  async stop(): Promise<void> {
    const { child } = this;
    if (!child?.pid || child.exitCode !== null || child.signalCode !== null) return;
    process.kill(-child.pid, "SIGKILL");
    await once(child, "close");
  }

  async dispose(): Promise<void> {
    await this.stop();
    rmSync(this.home, { recursive: true, force: true });
  }

  /** Without OLLAMA_NO_CLOUD, it asks ollama.com about models as it starts. */
  private get env(): NodeJS.ProcessEnv {
    return { HOME: this.home, OLLAMA_HOST: this.url, OLLAMA_NO_CLOUD: "1" };
  }
}
