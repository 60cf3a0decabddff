import { existsSync, mkdtempSync, readFileSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { Pool } from "undici";
import { $ } from "zx/core";
import { type ApiRequest, Connection } from "../../scripts/daemon/connection.ts";
import type { Runtime } from "../../server/config/runtime.ts";
import { launcherPath } from "../../server/platform/installation.ts";
import { stateFilesIn, stateFolderOf } from "../../server/platform/paths.ts";

/** A temporary folder, which is also given a scratch home so that a benchmark never touches the user's. */
export async function inScratchFolder<Result>(work: (folder: string) => Promise<Result>): Promise<Result> {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "brain-bench-")));
  process.env.DOC_SERVE_HOME = join(folder, "home");
  try {
    return await work(folder);
  } finally {
    rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
  }
}

export type Requester = <Reply>(request: ApiRequest) => Promise<Reply>;

/** The real launcher and daemon, in one project. */
export class Brain {
  /** `launcher` may be that of another version, to compare with. */
  constructor(
    readonly root: string,
    readonly launcher = launcherPath(),
  ) {}

  async run(...args: string[]): Promise<string> {
    return (await $({ cwd: this.root, quiet: true })`${process.execPath} ${this.launcher} ${args}`).stdout;
  }

  runtime(): Runtime {
    return JSON.parse(readFileSync(stateFilesIn(stateFolderOf(this.root)).runtime, "utf8"));
  }

  /** Requests go to the daemon that is running now. */
  connect(): Requester {
    const connection = Connection.to(this.runtime());
    return (request) => connection.request(request);
  }

  /** The same over kept-alive connections, as an HTTP library makes them. */
  connectPooled(): Requester {
    const { base_url, token } = this.runtime();
    const pool = new Pool(base_url);
    const headers = { authorization: `Bearer ${token}`, "content-type": "application/json" };
    return async ({ path, query, body, method = body ? "POST" : "GET" }) => {
      const reply = await pool.request({ path, query, method, headers, body: JSON.stringify(body) });
      const text = await reply.body.text();
      if (reply.statusCode >= 300) throw new Error(`${path}: ${text}`);
      return JSON.parse(text);
    };
  }

  /** Initialises the project if it is new, starts the daemon, and stops it however `work` ends. */
  async whileRunning<Result>(work: () => Promise<Result>): Promise<Result> {
    if (!existsSync(stateFilesIn(stateFolderOf(this.root)).config)) await this.run("init", "--path", this.root);
    await this.run("start", "--path", this.root);
    try {
      return await work();
    } finally {
      await this.run("stop", "--path", this.root);
    }
  }
}
