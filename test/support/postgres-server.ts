import { execFile, execFileSync, spawn } from "node:child_process";
import { on } from "node:events";
import { chownSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { onTestFinished } from "vitest";
import { freePort } from "./strangers.ts";

export const PASSWORD = "right-horse-battery";

/** A real PostgreSQL of the test's own, on loopback and in a scratch folder. `programs` is the folder of `initdb`. */
export class PostgresServer {
  private port = 0;
  private readonly folder = mkdtempSync(join(tmpdir(), "brain-postgres-"));
  // PostgreSQL refuses to run as root.
  private readonly user = process.getuid?.() === 0 ? { uid: idOfNobody("-u"), gid: idOfNobody("-g") } : null;

  constructor(private readonly programs: string) {}

  url({ password = PASSWORD, database = "postgres", user = "admin" } = {}): string {
    return `postgres://${user}:${password}@127.0.0.1:${this.port}/${database}`;
  }

  socketUrl(): string {
    return `postgres://admin:${PASSWORD}@/postgres?host=${this.folder}&port=${this.port}`;
  }

  /** The address of a PgBouncer in transaction mode, which lasts as long as the running test. */
  async pooledUrl(): Promise<string> {
    const port = await freePort();
    const settings = `listen_addr = 127.0.0.1\nlisten_port = ${port}\nunix_socket_dir =\nauth_type = any\npool_mode = transaction`;
    const target = `postgres = host=127.0.0.1 port=${this.port} user=admin password=${PASSWORD}`;
    writeFileSync(join(this.folder, "pooler.ini"), `[databases]\n${target}\n[pgbouncer]\n${settings}\n`);
    const pooler = spawn("/usr/sbin/pgbouncer", ["pooler.ini"], { cwd: this.folder, ...this.user });
    onTestFinished(() => void pooler.kill("SIGKILL"));
    for await (const [line] of on(pooler.stderr, "data")) if (String(line).includes("listening")) break;
    pooler.stderr.resume();
    return `postgres://admin@127.0.0.1:${port}/postgres`;
  }

  async create(): Promise<void> {
    if (this.user) chownSync(this.folder, this.user.uid, this.user.gid);
    writeFileSync(join(this.folder, "password"), PASSWORD);
    const login = ["--username=admin", "--pwfile=password", "--auth=scram-sha-256"];
    await this.run("initdb", ...login, "--encoding=UTF8", "--no-locale", "--no-sync");
    this.port = await freePort();
    await this.start();
  }

  async start(): Promise<void> {
    const options = `-p ${this.port} -c listen_addresses=127.0.0.1 -c unix_socket_directories=${this.folder} -c fsync=off`;
    await this.run("pg_ctl", "start", "--wait", "--log=log", `--options=${options}`);
  }

  /** As in a crash: clients get no goodbye. */
  async stop(): Promise<void> {
    await this.run("pg_ctl", "stop", "--wait", "--mode=immediate");
  }

  async dispose(): Promise<void> {
    await this.stop().catch(() => {});
    rmSync(this.folder, { recursive: true, force: true });
  }

  private async run(program: string, ...args: string[]): Promise<void> {
    await promisify(execFile)(join(this.programs, program), ["--pgdata=data", ...args], {
      cwd: this.folder,
      ...this.user,
    });
  }
}

function idOfNobody(flag: string): number {
  return Number(execFileSync("id", [flag, "nobody"], { encoding: "utf8" }));
}
