import { randomBytes, randomUUID } from "node:crypto";
import { getRequestListener } from "@hono/node-server";
import { createApp } from "../api/app.ts";
import { type Configuration, loadConfiguration, SECRET_SETTINGS } from "../config/config.ts";
import type { DaemonOptions } from "../config/runtime.ts";
import { RUNTIME_SCHEMA_VERSION, type Runtime } from "../config/runtime.ts";
import type { Settings } from "../config/settings.ts";
import { WorkerPool } from "../indexing/worker/worker-pool.ts";
import { messageOf } from "../platform/errors.ts";
import { codeAge, VERSION } from "../platform/installation.ts";
import type { Logger } from "../platform/logger.ts";
import { projectIdOf } from "../platform/paths.ts";
import { isLoopback } from "../platform/urls.ts";
import { ProjectPool } from "../projects/pool.ts";
import { checkProviders } from "../providers/configured.ts";
import { Claim } from "./claim.ts";
import { IdleTrimmer } from "./idle-trimmer.ts";
import { Listener } from "./listener.ts";
import { createLogger, LogFile } from "./logger.ts";
import { SharedProjects } from "./shared-projects.ts";

const MAINTENANCE_INTERVAL_MS = 1000;

/** One server process: its lock, its sockets and its projects, from start to stop. */
export class Daemon {
  readonly log: Logger;
  private readonly instanceId = randomUUID();
  private readonly code = codeAge();
  private readonly token = process.env.BRAIN_TOKEN?.trim() || randomBytes(32).toString("base64url");
  private readonly startedAt = new Date();
  private readonly settings: Settings;
  private readonly pool: ProjectPool;
  private readonly workers: WorkerPool;
  private readonly shared: SharedProjects | null;
  private readonly listener: Listener;
  private readonly trimmer: IdleTrimmer;
  private maintenance: NodeJS.Timeout | undefined;
  private stopping: Promise<void> | undefined;

  /** Takes the lock, binds, and only then publishes runtime.json. `onStopped` is called when a started daemon has stopped. */
  static async start(options: DaemonOptions, onStopped: () => void): Promise<Daemon> {
    // A server for many projects takes its address and limits from none of them.
    const configuration = loadConfiguration(options.kind === "project" ? options.root : null, options.flags);
    configuration.warnings.push(...(await checkProviders(loadConfiguration(options.root, options.flags).settings)));
    // `brain serve` is found by its port, so it needs no state folder.
    const claim = options.kind === "serve" ? null : await Claim.take(options.kind === "project" ? options.root : null);
    const daemon = new Daemon(options, configuration, claim, onStopped);
    try {
      await daemon.open();
    } catch (error) {
      daemon.log.error("start_failed", { error: messageOf(error) });
      await daemon.close(false);
      throw error;
    }
    return daemon;
  }

  private constructor(
    private readonly options: DaemonOptions,
    { settings, warnings }: Configuration,
    private readonly claim: Claim | null,
    private readonly onStopped: () => void,
  ) {
    const { kind, root, flags, foreground } = options;
    const file = claim && new LogFile(claim.files.log);
    const write = (line: string): void => {
      file?.write(line);
      if (foreground) process.stderr.write(line);
    };
    const log = createLogger(write, [this.token, ...SECRET_SETTINGS.map((name) => settings[name])]);
    for (const message of warnings) log.warn("config", { message });

    this.workers = new WorkerPool(log);
    const pool = new ProjectPool({
      capacity: settings.max_projects,
      resident: kind === "project" ? root : null,
      settingsOf: (project) => loadConfiguration(project, flags).settings,
      workers: this.workers,
      log,
    });
    const onEmpty = (): void => void this.stop("the last project left");
    this.shared = kind === "shared" ? new SharedProjects({ pool, log, runtime: () => this.runtime(), onEmpty }) : null;
    const app = createApp({
      pool,
      settings,
      log,
      defaultRoot: kind === "shared" ? null : root,
      membership: this.shared,
      server: {
        mode: kind === "project" ? "project" : "shared",
        instanceId: this.instanceId,
        startedAt: this.startedAt,
        token: this.token,
        exposed: !isLoopback(settings.bind_host),
        opensAnyFolder: kind === "serve",
        stop: (handOver) => void this.stop("requested", handOver),
      },
    });
    this.listener = new Listener(getRequestListener(app.fetch));
    this.settings = settings;
    this.pool = pool;
    this.trimmer = new IdleTrimmer(pool);
    this.log = log;
  }

  runtime(): Runtime {
    const { kind, root, automatic, flags } = this.options;
    const { bind_host, store, embedding_provider, embedding_model, summary_provider } = this.settings;
    return {
      schema_version: RUNTIME_SCHEMA_VERSION,
      mode: kind === "project" ? "project" : "shared",
      project_root: root,
      project_id: root && projectIdOf(root),
      instance_id: this.instanceId,
      base_url: this.listener.baseUrl,
      bind_host,
      port: this.listener.port,
      pid: process.pid,
      started_at: this.startedAt.toISOString(),
      token: this.token,
      version: VERSION,
      build: Number.MAX_SAFE_INTEGER,
      code: this.code,
      launch: { automatic, flags },
      backends: { store, embedding_provider, embedding_model, summary_provider },
    };
  }

  /** With `handOver`, shared projects keep their pointers, for the successor to adopt. */
  stop(reason: string, handOver = false): Promise<void> {
    if (!this.stopping) this.log.info("stopping", { reason });
    this.stopping ??= this.close(handOver)
      .catch((error) => this.log.error("stop_failed", { error: messageOf(error) }))
      .finally(this.onStopped);
    return this.stopping;
  }

  private async open(): Promise<void> {
    const { kind, root } = this.options;
    await this.listener.bind(this.settings, `${kind} ${root}`);
    if (root) {
      await this.pool.use(root, async (project) => {
        if (kind === "serve") project.ensureRootIndexed();
      });
      await this.shared?.adoptOrphans();
      await this.shared?.attach(root);
    }
    await this.claim?.publish(this.runtime(), this.log);
    this.maintenance = setInterval(() => {
      try {
        this.maintain();
      } catch (error) {
        this.log.error("maintenance_failed", { error: messageOf(error) });
      }
    }, MAINTENANCE_INTERVAL_MS);
    this.log.info("started", { kind, root, url: this.listener.baseUrl, pid: process.pid, version: VERSION });
  }

  private maintain(): void {
    if (this.claim && !this.claim.isIntact()) return void this.stop("the state folder was deleted");
    this.claim?.repair(this.log);
    void this.shared?.maintain();
    if (this.pool.list().some(({ project }) => project.health().status === "indexing")) this.listener.touch();
    this.trimmer.tick(this.listener.idleMs());
    if (this.options.automatic && this.listener.idleMs() > this.settings.idle_exit_minutes * 60_000)
      void this.stop("idle");
  }

  private async close(handOver: boolean): Promise<void> {
    clearInterval(this.maintenance);
    try {
      await this.listener.close();
      await this.pool.close();
    } finally {
      await this.workers.close();
      if (!handOver) await this.shared?.releaseAll();
      await this.claim?.release();
    }
  }
}
