import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, onTestFinished } from "vitest";
import { createApp } from "../../server/api/app.ts";
import type { ServerContext, ServerInfo } from "../../server/api/context.ts";
import { loadConfiguration } from "../../server/config/config.ts";
import type { Settings } from "../../server/config/settings.ts";
import { createLogger } from "../../server/daemon/logger.ts";
import { ProjectPool } from "../../server/projects/pool.ts";
import { callerOf } from "./http.ts";
import { sharedWorkers } from "./parsers.ts";

export interface AppOptions {
  settings?: Partial<Settings>;
  /** `{ opensAnyFolder: true }` is `brain serve`. */
  server?: Partial<ServerInfo>;
}

export type TestApp = ReturnType<typeof openApp>;

/** The real app and pool for a project, or for none, in this process and with no socket. Call `close` when done. */
export function openApp(root: string | null, { settings = {}, server }: AppOptions = {}) {
  const logLines: string[] = [];
  const log = createLogger((line) => logLines.push(line), []);
  const settingsOf = (project: string | null) => loadConfiguration(project, settings).settings;
  const pool = new ProjectPool({
    capacity: settingsOf(root).max_projects,
    resident: root,
    settingsOf,
    workers: sharedWorkers,
    log,
  });
  const context: ServerContext = {
    pool,
    log,
    defaultRoot: root,
    settings: settingsOf(root),
    membership: null,
    server: {
      mode: root ? "project" : "shared",
      instanceId: randomUUID(),
      startedAt: new Date(),
      token: randomUUID(),
      exposed: false,
      opensAnyFolder: false,
      stop: () => {},
      ...server,
    },
  };
  const app = createApp(context);
  const caller = callerOf((path, init) => app.request(path, init), context.server.token);

  /** Indexes a folder through `POST /index`, and waits until that is done. */
  async function index(folder = root, options: object = {}): Promise<void> {
    const started = await caller.post("/index", { folder_path: folder, ...options }, { token: true });
    expect(started, JSON.stringify(started.body)).toMatchObject({ status: 202 });
    while ((await caller.get("/health/status")).body.indexing_in_progress) await sleep(20);
  }

  return { ...caller, app, context, logLines, index, close: () => pool.close() };
}

/** An app that is closed when the running test ends. */
export function createTestApp(root: string | null, options?: AppOptions): TestApp {
  const app = openApp(root, options);
  onTestFinished(app.close);
  return app;
}

/** Each route as `GET /path`, without the middleware. */
export function routesOf(app: TestApp["app"]): string[] {
  const routes = app.routes.filter(({ path }) => !path.endsWith("*")).map(({ method, path }) => `${method} ${path}`);
  return [...new Set(routes)].sort();
}
