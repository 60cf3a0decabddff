import { homedir } from "node:os";
import { expect, test } from "vitest";
import { MAX_HISTORY, MAX_SESSIONS, Sessions } from "../../../../server/api/compat/sessions.ts";
import { createTestApp } from "../../../support/app.ts";
import { explore, openSession } from "../../../support/navigation.ts";
import { holdParsers } from "../../../support/parsers.ts";
import { createRepository } from "../../../support/repository.ts";

const serve = (settings = {}) => createTestApp(null, { settings, server: { opensAnyFolder: true } });
const projectWith = (name: string) => createRepository({ "a.py": `def ${name}():\n    pass\n` });

test("a session is created with the structure, listed, described and ended", async () => {
  const { app, id, created, repository, get, ask } = await explore();
  expect(created).toMatchObject({ project: repository.root, structure: { file_count: 6, detail: 1 } });
  expect(created).not.toHaveProperty("partial");
  await get("/structure");
  await get("/peek", { file: "src/cart.ts", end: 5 });
  await get("/symbols/search", { q: "round" });

  const info = { session_id: id, project: repository.root, created_at: created.created_at, history_count: 3 };
  expect((await app.get(`/api/v1/sessions/${id}`)).body).toMatchObject(info);
  expect((await app.get("/api/v1/sessions")).body).toMatchObject({ count: 1, sessions: [info] });
  expect(await get("/history", { limit: 2 })).toMatchObject({
    count: 2,
    history: [
      { method: "GET", path: "/peek", response_preview: "src/cart.ts:0-5" },
      { path: "/symbols/search", response_preview: "1 symbols" },
    ],
  });
  expect((await app.get("/api/v1/history")).body).toMatchObject({ total_entries: 3, sessions: [{ session_id: id }] });
  expect((await app.get("/api/v1/health")).body).toEqual({
    status: "ok",
    projects: 1,
    active_sessions: 1,
    max_projects: 5,
  });
  expect((await app.get("/api/v1/roots")).body).toMatchObject({
    count: 1,
    roots: [{ path: repository.root, file_count: 6, session_count: 1 }],
  });

  expect((await app.delete(`/api/v1/sessions/${id}`)).body).toEqual({ deleted: true });
  expect(await ask("/structure")).toMatchObject({ status: 404, body: { status: 404 } });
  expect((await app.delete(`/api/v1/sessions/${id}`)).status).toBe(404);
});

test("only Brain's own clients need no session", async () => {
  const { app } = await explore();
  expect(await app.get("/api/v1/symbols")).toMatchObject({
    status: 400,
    body: { error: expect.stringContaining("X-Session-Id") },
  });
  expect((await app.get("/api/v1/symbols/search?q=round", { token: true })).body.count).toBe(1);
});

test("a session needs a folder that the caller may open", async () => {
  const { app, repository } = await explore();
  const statusFor = async (body: object, token = false) => (await app.post("/api/v1/sessions", body, { token })).status;
  const other = projectWith("other").root;
  expect(await statusFor({})).toBe(400);
  expect(await statusFor({ cwd: repository.path("README.md") })).toBe(400);
  expect(await statusFor({ cwd: repository.path("missing") })).toBe(400);
  expect(await statusFor({ cwd: homedir() }, true)).toBe(400);
  expect(await statusFor({ cwd: other })).toBe(403);
  expect(await statusFor({ cwd: other }, true)).toBe(200);
});

test("a session outlives a reset of the index", async () => {
  const { app, get } = await explore();
  expect((await app.delete("/index")).status).toBe(200);
  expect((await get("/structure")).file_count).toBe(6);
});

test("cwd is the project, with no search for a root", async () => {
  const { app, repository } = await explore();
  const { created } = await openSession(app, repository.path("src/money"));
  expect(created.structure.tree).toBe("└── round.ts\n");
});

test("the least recently used project is evicted with 410, and loses no note", async () => {
  const app = serve({ max_projects: 2 });
  const [a, b, c] = ["alpha", "beta", "gamma"].map(projectWith);
  const first = await openSession(app, a.root);
  const second = await openSession(app, b.root);
  await second.post("/symbols/define", { symbol: "beta", file: "a.py", definition: "Second" });
  expect((await first.get("/symbols")).symbols).toMatchObject([{ name: "alpha" }]);

  await openSession(app, c.root);
  expect(await second.ask("/symbols")).toMatchObject({ status: 410, body: { status: 410 } });
  expect((await first.ask("/symbols")).status).toBe(200);
  expect((await app.get("/api/v1/health")).body).toMatchObject({ projects: 2, active_sessions: 2 });

  const again = await openSession(app, b.root);
  expect((await again.get("/symbols")).symbols).toMatchObject([{ name: "beta", definition: "Second" }]);
  expect((await second.ask("/symbols")).status).toBe(410);
});

test("a file over max_file_size is left out, and says why", async () => {
  const { root } = createRepository({ "small.py": "a = 1\n", "large.py": "a = 1\n".repeat(500) });
  const { created, ask } = await openSession(serve({ max_file_size: 2000 }), root);
  expect(created.structure.file_count).toBe(1);
  expect(await ask("/peek", { file: "large.py" })).toMatchObject({
    status: 404,
    body: { error: expect.stringContaining("max_file_size") },
  });
});

test("sessions and their history have limits", async () => {
  const { root } = projectWith("alpha");
  const sessions = new Sessions(serve().context.pool);
  const create = () => sessions.create(root, async (_, session) => session);
  const oldest = await create();
  for (let count = 1; count < MAX_SESSIONS; count++) await create();
  await expect(create()).rejects.toThrow(`${MAX_SESSIONS} sessions`);
  oldest.lastActive = new Date(0);
  const newest = await create();
  expect(() => sessions.get(oldest.id)).toThrow("not found");

  for (let count = 0; count <= MAX_HISTORY; count++) newest.record("GET", "/peek", String(count));
  expect([newest.history.length, newest.history[0].response_preview]).toEqual([MAX_HISTORY, "1"]);
});

test("while indexing outlasts a read's patience, replies and errors say so", async () => {
  const { root } = projectWith("alpha");
  holdParsers();
  const { created, ask } = await openSession(serve({ index_wait_seconds: 0 }), root);
  const missing = await ask("/symbols/implementation", { symbol: "beta" });
  expect(created).toMatchObject({ partial: true, structure: { partial: true, progress_percent: expect.any(Number) } });
  expect(missing).toMatchObject({ status: 404, body: { error: expect.stringContaining("Indexing is only") } });
});
