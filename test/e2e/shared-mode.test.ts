import { existsSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { FileLock } from "../../server/platform/file-lock.ts";
import { projectIdOf } from "../../server/platform/paths.ts";
import { createRepository } from "../support/repository.ts";
import { createShop, pathsOf } from "../support/shop.ts";

/** Two projects that started the shared daemon at the same moment. */
async function sharingProjects() {
  const { brain, repository: shop } = createShop();
  const blog = createRepository({ "post.md": "a cart full of apples" });
  await Promise.all(
    [shop, blog].map(async ({ root: cwd }) => {
      await brain.json(["init", "--mode", "shared"], { cwd });
      await brain.json(["search", "cart"], { cwd });
    }),
  );
  const found = async ({ root: cwd }) => pathsOf(await brain.json(["query", "cart", "-m", "bm25"], { cwd }));
  const isRunning = () => FileLock.isHeld(join(brain.home, "doc-serve.lock"));
  return { brain, shop, blog, found, isRunning };
}

test("projects share one daemon, stay apart, and leave it one by one", async () => {
  const { brain, shop, blog, found, isRunning } = await sharingProjects();
  const { pid, base_url } = brain.runtime();
  const project_id = projectIdOf(blog.root);
  expect(brain.runtime(blog.root)).toMatchObject({
    mode: "shared",
    pid,
    base_url,
    project_id,
    project_root: blog.root,
  });
  expect([await found(shop), await found(blog)]).toEqual([["src/cart.ts"], ["post.md"]]);
  expect(existsSync(join(brain.home, "projects", project_id, "index.db"))).toBe(true);
  expect(existsSync(brain.statePath("index.db", blog.root))).toBe(false);

  const api = brain.api();
  expect(pathsOf((await api.post("/query", { query: "cart", project_id })).body)).toEqual(["post.md"]);
  expect((await api.get(`/query/count?project_id=${project_id}`)).body.total_chunks).toBe(1);
  expect((await api.get(`/projects/${project_id}/status`)).body).toEqual({
    project_id,
    project_root: blog.root,
    total_chunks: 1,
    last_indexed_at: expect.any(String),
  });
  expect((await api.post("/query", { query: "cart" })).status).toBe(503);
  expect(await brain.json(["status"], { cwd: blog.root })).toMatchObject({
    mode: "shared",
    project_id,
    active_projects: 2,
  });
  expect((await brain.json(["logs"])).log_file).toBe(join(brain.home, "logs/server.log"));

  const solo = createRepository({ "a.md": "cart" }, { name: "solo" });
  await brain.json(["search", "cart"], { cwd: solo.root });
  expect((await brain.json(["list"])).instances.map(({ mode }) => mode).sort()).toEqual([
    "project",
    "shared",
    "shared",
  ]);

  await brain.json(["reset", "--yes"]);
  expect(await brain.json(["stop"])).toMatchObject({ status: "stopped", remaining_projects: 1 });
  expect(existsSync(brain.statePath("runtime.json"))).toBe(false);
  expect((await api.get(`/projects/${projectIdOf(shop.root)}/status`)).status).toBe(404);
  expect(await found(blog)).toEqual(["post.md"]);

  expect(await brain.json(["stop"], { cwd: blog.root })).toMatchObject({ status: "stopped", remaining_projects: 0 });
  expect(isRunning()).toBe(false);
});

test("a restart leaves no stale pointer, and deleted projects are let go", async () => {
  const { brain, shop, blog, found, isRunning } = await sharingProjects();
  const before = brain.runtime();
  await brain.killDaemon();
  expect(await found(shop)).toEqual(["src/cart.ts"]);
  const { instance_id, base_url } = brain.runtime();
  expect(instance_id).not.toBe(before.instance_id);
  expect(brain.runtime(blog.root)).toMatchObject({ instance_id, base_url });
  expect(await found(blog)).toEqual(["post.md"]);

  rmSync(blog.root, { recursive: true, maxRetries: 5 });
  await expect.poll(() => readFileSync(join(brain.home, "registry.json"), "utf8")).not.toContain(blog.root);
  expect(await found(shop)).toEqual(["src/cart.ts"]);
  rmSync(shop.root, { recursive: true, maxRetries: 5 });
  await expect.poll(isRunning).toBe(false);
});

test("more projects than stay open all answer, each with its own settings", async () => {
  const { brain } = createShop();
  brain.setUserConfig({ mode: "shared", max_projects: 1 });
  const config = JSON.stringify({ exclude_patterns: ["drafts/**"] });
  const blog = createRepository({
    "post.md": "cart",
    "drafts/next.md": "cart",
    ".claude/doc-serve/config.json": config,
  });
  for (const cwd of [".", blog.root, "."]) {
    expect(pathsOf(await brain.json(["search", "cart", "-m", "bm25"], { cwd }))).toEqual([
      cwd === "." ? "src/cart.ts" : "post.md",
    ]);
  }
  expect((await brain.json(["status"])).active_projects).toBe(1);

  const { code, stderr } = await brain.run(["search", "cart"], { env: { BRAIN_STORE: "postgres" } });
  expect(code).toBe(0);
  expect(stderr).toContain("BRAIN_STORE=postgres has no effect: the running daemon has store sqlite");
});

test("switching mode, there and back, keeps every note and task", async () => {
  const { brain } = createShop();
  await brain.json(["note", "cartTotal", "Prices are in cents"]);
  await brain.json(["tasks", "add", "Round the total"]);
  for (const mode of ["shared", "project"]) {
    await brain.json(["init", "--mode", mode]);
    expect(await brain.text(["symbol", "cartTotal"])).toContain("Prices are in cents");
    await brain.json(["tasks", "add", `Added in ${mode} mode`]);
    expect((await brain.json(["list"])).instances).toMatchObject([{ mode }]);
  }
  expect(await brain.text(["tasks", "list"])).toMatch(/Added in project mode.*Added in shared mode.*Round the total/s);
  expect(FileLock.isHeld(join(brain.home, "doc-serve.lock"))).toBe(false);
});
