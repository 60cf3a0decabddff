import { randomUUID } from "node:crypto";
import { readFileSync } from "node:fs";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { Tasks } from "../../server/memory/tasks.ts";
import { PostgresDatabase } from "../../server/store/postgres/database.ts";
import { PostgresTaskStore } from "../../server/store/postgres/postgres-task-store.ts";
import { createTestApp } from "../support/app.ts";
import { createBrain } from "../support/brain.ts";
import { createClone, openDatabase } from "../support/postgres.ts";
import { PASSWORD, PostgresServer } from "../support/postgres-server.ts";

const FILES = { "cart.py": "def total(cart):\n    return sum(cart)\n" };
const SHOP = { id: randomUUID(), name: "shop" };

test.each([
  null,
  "mysql://me:s3cret@127.0.0.1/x",
  "postgres://me:12/s3cret@127.0.0.1/x",
  "postgres://me:s3#cret@127.0.0.1",
])("%s is refused as an address, and not repeated", (url) => {
  expect(() => new PostgresDatabase(url)).toThrow(/^(?!.*s3).*DATABASE_URL/);
});

// What PGlite cannot show, with its one session and no passwords. .ci/postgres runs it.
describe.runIf(process.env.TEST_POSTGRES_BIN)("a real PostgreSQL without pgvector", () => {
  let server: PostgresServer;
  beforeAll(() => {
    server = new PostgresServer(process.env.TEST_POSTGRES_BIN ?? "");
    return server.create();
  });
  afterAll(() => server.dispose());

  const brainOn = (url: string) => createBrain(createClone(FILES).root, { BRAIN_STORE: "postgres", DATABASE_URL: url });
  const administer = (statement: string, database = "postgres") =>
    openDatabase(server.url({ database })).inspect((sql) => sql.unsafe(statement));

  test("many daemons migrate at once, and lose none of each other's task updates", async () => {
    await administer("CREATE DATABASE crowded");
    const pools = [1, 2, 3, 4].map(() => openDatabase(server.url({ database: "crowded" })));
    const daemons = pools.map((pool) => new Tasks(new PostgresTaskStore(pool, SHOP)));
    const [{ id }] = await Promise.all(daemons.map((tasks) => tasks.create({ title: "First" })));
    await Promise.all(Array.from({ length: 200 }, (_, n) => daemons[n % 4].update(id, { branch: `b${n}` })));
    expect((await daemons[0].get(id)).branches).toHaveLength(200);
  });

  test.each([
    ["PgBouncer in transaction mode", () => server.pooledUrl()],
    ["a socket", () => server.socketUrl()],
    ["several hosts", () => server.url().replace(/127[^/]+/, "$&,$&")],
  ])("no write fails through %s", async (_, address) => {
    const tasks = new Tasks(new PostgresTaskStore(openDatabase(await address()), { id: randomUUID(), name: "shop" }));
    await Promise.all(Array.from({ length: 100 }, () => tasks.create({ title: "One" })));
    expect((await tasks.list({ limit: 1 })).total_count).toBe(100);
  });

  test("all the projects of a daemon share 20 connections", async () => {
    await administer("CREATE DATABASE counted");
    const { pool } = createTestApp(null, {
      settings: { store: "postgres", database_url: server.url({ database: "counted" }) },
    }).context;
    const burst = (root: string) =>
      pool.use(root, ({ memory }) =>
        Promise.all(Array.from({ length: 60 }, () => memory.tasks.create({ title: "One" }))),
      );
    await Promise.all([1, 2, 3].map(() => burst(createClone(FILES).root)));
    expect(await administer("SELECT FROM pg_stat_activity WHERE datname = 'counted'")).toHaveLength(20);
  });

  test("a role that owns only the schema can use it", async () => {
    await administer("CREATE DATABASE modest");
    await administer(`CREATE ROLE member LOGIN PASSWORD '${PASSWORD}'`);
    const tasks = new Tasks(
      new PostgresTaskStore(openDatabase(server.url({ database: "modest", user: "member" })), SHOP),
    );
    await expect(tasks.create({ title: "Early" })).rejects.toThrow("Grant this role");
    await administer("CREATE SCHEMA brain AUTHORIZATION member", "modest");
    expect(await tasks.create({ title: "Later" })).toMatchObject({ title: "Later" });
  });

  test("search says that pgvector is missing, and tasks work", async () => {
    // Where pgvector is installed, a superuser's daemon would enable it.
    await administer("CREATE DATABASE plain");
    await administer(`CREATE ROLE guest LOGIN PASSWORD '${PASSWORD}'`);
    await administer("CREATE SCHEMA brain AUTHORIZATION guest", "plain");
    const brain = brainOn(server.url({ database: "plain", user: "guest" }));
    await brain.text(["tasks", "add", "No extension needed"]);
    expect(await brain.text(["search", "total"])).toMatch(
      /Answered from the local index.*no pgvector.*CREATE EXTENSION vector/,
    );
    expect((await brain.run(["doctor"])).stdout).toMatch(/fault +database .*no pgvector/);
  });

  test("a wrong password is reported, and shown nowhere", async () => {
    const brain = brainOn(server.url({ password: "wrong-s3cret" }));
    const shown = [readOut(await brain.run(["tasks"]))];
    for (const args of [["search", "total"], ["status"], ["doctor"]]) shown.push(readOut(await brain.run(args)));
    shown.push(readOut(await brain.run(["logs"])));
    for (const text of shown) expect(text).toContain("refused the login");
    expect([...shown, readFileSync(brain.statePath("runtime.json"), "utf8")].join()).not.toContain("s3cret");
  });

  test("navigation works while the database is down, and tasks come back with it", async () => {
    const brain = brainOn(server.url());
    const { id } = await brain.json(["tasks", "add", "Survives"]);
    const health = async () => (await brain.api().get("/health")).body;

    await server.stop();
    expect(await brain.error(["tasks"])).toMatch(/Cannot reach PostgreSQL at 127\.0\.0\.1:\d+\/postgres /);
    expect(await health()).toMatchObject({ status: "degraded", database: "disconnected" });
    expect(await brain.text(["impl", "total"])).toContain("return sum(cart)");

    await server.start();
    await expect.poll(health).toMatchObject({ database: "connected" });
    expect(await brain.json(["tasks", "show", id])).toMatchObject({ title: "Survives" });
  });
});

function readOut({ stdout, stderr }: { stdout: string; stderr: string }): string {
  return stdout + stderr;
}
