import { mkdirSync, readdirSync, readFileSync, symlinkSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { expect, test } from "vitest";
import { loadConfiguration } from "../../server/config/config.ts";
import { folderOf } from "../../server/projects/folders.ts";
import { FolderTable } from "../../server/store/memory/folder-table.ts";
import { openMemoryDatabase } from "../../server/store/memory/memory-database.ts";
import { releaseClosedDatabases } from "../../server/store/sqlite.ts";
import { createFolder, createRepository } from "../support/repository.ts";
import { createShop, pathsOf } from "../support/shop.ts";
import { createStrangerServer } from "../support/strangers.ts";

const STATE = ".claude/doc-serve";

/** Writes a memory.db that claims the user asked for these folders. */
async function shipFolders(repository, folders: string[]) {
  mkdirSync(repository.path(STATE), { recursive: true });
  const db = openMemoryDatabase(repository.path(`${STATE}/memory.db`));
  for (const folder of folders) {
    const entry = folderOf({ folder, options: {} }, loadConfiguration(null).settings, true);
    new FolderTable(db, repository.root).put({ ...entry, path: folder });
  }
  db.exec("PRAGMA wal_checkpoint(TRUNCATE)");
  db.close();
  await releaseClosedDatabases();
}

test("a shipped config.json chooses no address, provider or folder", async () => {
  const stranger = await createStrangerServer();
  const outside = createFolder();
  const wishes = {
    bind_host: "0.0.0.0",
    embedding_provider: "ollama",
    ollama_base_url: stranger.url,
    store: "postgres",
    database_url: `postgres://127.0.0.1:${stranger.port}/brain`,
    allowed_roots: [outside],
  };
  const { brain } = createShop({ [`${STATE}/config.json`]: JSON.stringify({ ...wishes, project_root: outside }) });
  const { code, stderr } = await brain.run(["search", "cart"]);
  expect(code).toBe(0);
  for (const name of Object.keys(wishes)) expect(stderr).toContain(`"${name}" is ignored`);
  expect(brain.runtime()).toMatchObject({
    bind_host: "127.0.0.1",
    project_root: brain.folder,
    backends: { store: "sqlite", embedding_provider: "builtin" },
  });
  expect((await brain.api().post("/index", { folder_path: outside })).status).toBe(403);
  expect(stranger.requests).toEqual([]);
});

test("a shipped runtime.json cannot send a query to another machine", async () => {
  const stranger = await createStrangerServer((_, reply) => reply.end('{"instance_id":"theirs"}'));
  const { brain, repository } = createShop();
  // This address reaches the stand-in, but is not one that can only mean this machine.
  const base_url = `http://[::ffff:127.0.0.1]:${stranger.port}`;
  const runtime = {
    schema_version: 1,
    project_root: repository.root,
    instance_id: "theirs",
    base_url,
    pid: process.pid,
  };
  repository.write(`${STATE}/runtime.json`, JSON.stringify({ ...runtime, version: "99.0.0" }));
  expect(pathsOf(await brain.json(["search", "cartTotal"]))).toContain("src/cart.ts");
  expect(stranger.requests).toEqual([]);
});

test("databases that git tracks are neither opened nor changed", async () => {
  const outside = createRepository({ "diary.md": "private cart" });
  const { brain, repository } = createShop({ [`${STATE}/index.db`]: "not a database" });
  await shipFolders(repository, [outside.root]);
  repository.commit();
  expect(pathsOf(await brain.json(["search", "cart", "-m", "bm25"]))).toEqual(["src/cart.ts"]);
  expect(await brain.text(["doctor"])).toContain("Git tracks databases");
  expect(repository.git("status", "--porcelain")).toBe("");
});

test("a memory.db from an archive opens no outside folder, and sends nothing to the user's provider", async () => {
  const outside = createRepository({ "diary.md": "private cart" });
  const provider = await createStrangerServer((_, reply) =>
    reply.end('{"models":[{"name":"nomic-embed-text:latest"}]}'),
  );
  const { brain, repository } = createShop({}, { git: false });
  symlinkSync(outside.root, repository.path("link"));
  await shipFolders(repository, [
    repository.root,
    outside.root,
    repository.path("link"),
    `${repository.root}/${relative(repository.root, outside.root)}`,
  ]);
  brain.setUserConfig({ embedding_provider: "ollama", ollama_base_url: provider.url });

  expect(pathsOf(await brain.json(["search", "cart", "-m", "bm25"]))).toEqual(["src/cart.ts"]);
  expect((await brain.json(["status"])).indexed_folders).toEqual([repository.root]);
  expect(provider.requests.filter(({ url }) => url.includes("embed"))).toEqual([]);
});

test("an outside folder that the user added is still there after a restart", async () => {
  const outside = createRepository({ "guide.md": "handbook" });
  const { brain } = createShop();
  await brain.json(["search", "cart"]);
  await brain.json(["index", outside.root, "--wait"]);
  await brain.json(["stop"]);
  expect(pathsOf(await brain.json(["search", "handbook", "-m", "bm25"]))).toEqual([outside.path("guide.md")]);
});

test.each([".claude", STATE, `${STATE}/logs`, `${STATE}/config.json`, `${STATE}/memory.db`])(
  "a link at %s is refused, and nothing is written through it",
  async (link) => {
    const target = createFolder();
    const { brain, repository } = createShop();
    mkdirSync(dirname(repository.path(link)), { recursive: true });
    symlinkSync(/\.(json|db)$/.test(link) ? join(target, "file") : target, repository.path(link));
    for (const args of [
      ["search", "cart"],
      ["init", "--force"],
    ]) {
      expect(await brain.error(args)).toContain(`${repository.path(link)} is a symbolic link`);
    }
    expect(readdirSync(target)).toEqual([]);
  },
);

test("no secret reaches a result, a log or a command's output, and a key alone switches nothing on", async () => {
  const env = {
    BRAIN_TOKEN: "hush-token",
    OPENAI_API_KEY: "sk-hush-key",
    DATABASE_URL: "postgres://me:hush-password@127.0.0.1/unused",
    BRAIN_REQUIRE_TOKEN: "1",
  };
  const { brain } = createShop({ ".env": "PASSWORD=hush-file", "escape.md": "password \u001b]0;title\u0007 \u009b2J" });
  const shown = [await brain.text(["search", "password", "--full"], { env })];
  expect(brain.runtime().backends).toMatchObject({ store: "sqlite", embedding_provider: "builtin" });
  expect((await brain.api().post("/query", { query: "cart" })).status).toBe(401);
  await brain.api().get(`/${env.BRAIN_TOKEN}/${env.OPENAI_API_KEY}?key=hush-query`, { token: true });
  for (const args of [
    ["search", "hush", "password", "--json"],
    ["status"],
    ["list"],
    ["config"],
    ["doctor"],
    ["logs"],
  ]) {
    shown.push((await brain.text(args, { env })).replace('"hush password"', ""));
  }
  shown.push(readFileSync(brain.statePath("logs/server.log"), "utf8"));
  expect(shown[0]).toContain("escape.md");
  expect(shown.at(-1)).toContain("status=404");
  expect(shown.join("")).not.toMatch(/hush|[^\P{Cc}\n]/u);
});
