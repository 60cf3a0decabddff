import { symlinkSync } from "node:fs";
import { relative } from "node:path";
import { expect, test } from "vitest";
import { createTestApp } from "../../support/app.ts";
import { createFolder, createRepository } from "../../support/repository.ts";
import { pathsOf, SHOP } from "../../support/shop.ts";

test.each([
  [{ host: "127.0.0.1:8000" }, 200],
  [{ host: "localhost" }, 200],
  [{ host: "[::1]:8000" }, 200],
  [{ origin: "http://localhost" }, 200],
  [{ host: "rebound.example:8000" }, 403],
  [{ host: "127.0.0.1.rebound.example" }, 403],
  [{ origin: "https://page.example" }, 403],
  [{ origin: "http://localhost:3000" }, 403],
  [{ origin: "null" }, 403],
  [{ "sec-fetch-site": "cross-site" }, 403],
])("%j gets %i, and no CORS header", async (headers, status) => {
  const reply = await createTestApp(createFolder()).get("/health", { headers });
  expect(reply.status).toBe(status);
  expect([...reply.headers.keys()].filter((name) => name.startsWith("access-control"))).toEqual([]);
});

test.each(["text/plain", "application/x-www-form-urlencoded", "multipart/form-data; boundary=x"])(
  "a body that a form could send, as %s, is refused",
  async (type) => {
    const app = createTestApp(createFolder());
    expect((await app.post("/index", { folder_path: "." }, { headers: { "content-type": type } })).status).toBe(415);
  },
);

test("without the token, no path leads out of the project", async () => {
  const [project, outside] = [createRepository(SHOP), createRepository({ "diary.md": "private" })];
  symlinkSync(outside.root, project.path("link"));
  const app = createTestApp(project.root);
  for (const folder_path of [outside.root, relative(project.root, outside.root), "link", "src/../..", "/"]) {
    expect(await app.post("/index", { folder_path }, { headers: { authorization: "Bearer wrong" } })).toMatchObject({
      status: 403,
      body: { detail: expect.stringMatching(/token.*allowed_roots/) },
    });
  }
  await app.index();
  expect((await app.post("/query", { query: "private", mode: "bm25" })).body.results).toEqual([]);

  await app.index(outside.root);
  expect(pathsOf((await app.post("/query", { query: "private", mode: "bm25" })).body)).toEqual([
    outside.path("diary.md"),
  ]);
  expect((await app.post("/index", { folder_path: outside.root })).status).toBe(202);
});

test("allowed_roots, or a server started by hand, admits other folders", async () => {
  const outside = createRepository({ "docs/a.md": "a", "docs-private/b.md": "b" });
  const allowing = createTestApp(createFolder(), { settings: { allowed_roots: [outside.path("docs"), "."] } });
  expect((await allowing.post("/index", { folder_path: outside.path("docs-private") })).status).toBe(403);
  expect((await allowing.post("/index", { folder_path: process.cwd() })).status).toBe(403);
  expect((await allowing.post("/index", { folder_path: outside.path("docs") })).status).toBe(202);

  const byHand = createTestApp(null, { server: { opensAnyFolder: true } });
  expect((await byHand.post("/index", { folder_path: outside.root })).status).toBe(202);
});

test.each([{ settings: { require_token: true } }, { server: { exposed: true } }])(
  "with %j, every route but the page's own files demands the token",
  async (options) => {
    const app = createTestApp(createFolder(), options);
    const pageFiles = ["/ui", "/ui/main.js", "/ui/style.css"];
    for (const { method, path } of app.app.routes.filter(({ path }) => !pageFiles.includes(path))) {
      expect((await app.call(method === "ALL" ? "GET" : method, path)).status, `${method} ${path}`).toBe(401);
    }
    expect((await app.get("/health", { token: true })).status).toBe(200);
  },
);

test("stopping a daemon, and joining or leaving one, always needs the token", async () => {
  const app = createTestApp(createFolder());
  const replies = await Promise.all([app.post("/shutdown"), app.post("/projects", {}), app.delete("/projects/p_1")]);
  expect(replies.map(({ status }) => status)).toEqual([401, 401, 401]);
});
