import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { createShop } from "../support/shop.ts";
import { createStrangerServer } from "../support/strangers.ts";

async function doctor(brain, options?) {
  const { code, stdout } = await brain.run(["doctor", "--json"], options);
  return { code, ...Object.fromEntries(JSON.parse(stdout).checks.map(({ name, ...finding }) => [name, finding])) };
}

test("doctor checks every part of a running project, and notices a crash", async () => {
  const { brain } = createShop();
  await brain.json(["search", "cart"]);
  const parts = ["node", "dependencies", "git", "project", "config", "providers", "daemon", "index", "watcher"];
  expect(await doctor(brain)).toMatchObject({
    code: 0,
    ...Object.fromEntries(parts.map((part) => [part, { status: "ok" }])),
  });
  await brain.killDaemon();
  expect(await doctor(brain)).toMatchObject({
    daemon: { status: "warning", fix: expect.stringContaining("brain start") },
  });
});

test("doctor names the fix for a broken config and for each provider's fault", async () => {
  const { brain, repository } = createShop();
  const faultOf = (words) => ({ status: "fault", message: expect.stringContaining(words) });
  const ollama = await createStrangerServer((_, reply) => reply.writeHead(404).end('{"error":"model not found"}'));
  const env = { BRAIN_EMBEDDING_PROVIDER: "ollama", OLLAMA_BASE_URL: ollama.url };
  expect(await doctor(brain, { env })).toMatchObject({ code: 1, providers: faultOf("ollama pull") });
  ollama.close();
  expect(await doctor(brain, { env })).toMatchObject({ code: 0, providers: { status: "warning" } });
  const keyless = await doctor(brain, { env: { BRAIN_EMBEDDING_PROVIDER: "openai" } });
  expect(keyless).toMatchObject({ code: 1, providers: faultOf("OPENAI_API_KEY") });

  repository.write(".claude/doc-serve/config.json", "{");
  expect(await doctor(brain)).toMatchObject({ code: 1, config: faultOf("Fix or delete it") });
});

test("config sets, shows and unsets, and keeps what a project may not choose in the user's file", async () => {
  const { brain } = createShop();
  const [projectFile, userFile] = [brain.statePath("config.json"), join(brain.home, "config.json")];
  await brain.json(["config", "set", "chunk_size", "500"]);
  await brain.json(["config", "set", "--user", "exclude_patterns", "*.{js,css},vendor/**"]);
  expect(await brain.json(["config", "set", "openai_api_key", "sk-hush"])).toEqual({
    name: "openai_api_key",
    value: "[hidden]",
    config_path: userFile,
  });
  expect((await brain.json(["config"], { env: { BRAIN_MAX_FILES: "9" } })).settings).toMatchObject({
    chunk_size: { value: 500, source: "project", place: projectFile },
    exclude_patterns: { value: ["*.{js,css}", "vendor/**"], source: "user", place: userFile },
    max_files: { value: 9, source: "environment", place: "BRAIN_MAX_FILES" },
    mode: { value: "project", source: "default", place: null },
  });

  expect(await brain.error(["config", "set", "chunk_size", "5"])).toContain("not valid");
  expect(await brain.error(["config", "set", "chunksize", "500"])).toContain('Did you mean "chunk_size"?');
  expect(await brain.error(["config", "set", "bind_host", "0.0.0.0"])).toContain("--user");
  writeFileSync(projectFile, '{"chunk_size": "big", "theirs": 1}');
  await brain.json(["config", "unset", "chunk_size"]);
  expect(JSON.parse(readFileSync(projectFile, "utf8"))).toEqual({ theirs: 1, project_root: brain.folder });
});

test("logs shows each request's latency, picks out errors, and follows", async () => {
  const { brain } = createShop();
  await brain.json(["search", "cart"]);
  expect((await brain.json(["logs", "-n", "1"])).lines).toEqual([
    expect.stringMatching(/path=\/commands\/search status=200 ms=[\d.]+$/),
  ]);
  const follower = brain.start(["logs", "--errors", "--follow"]);
  await expect.poll(() => follower.output.stdout).toContain("Nothing to show");
  await brain.api().post("/query", { query: " " });
  await expect.poll(() => follower.output.stdout).toMatch(/\n\S+ warn request .*status=400 .*The query is empty/);
});
