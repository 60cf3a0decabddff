import { execFile } from "node:child_process";
import { existsSync, readFileSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { promisify } from "node:util";
import { expect, test } from "vitest";
import { isLocked } from "../../scripts/daemon/lock-holder.ts";
import { entryPoint, launcherPath, VERSION } from "../../server/platform/installation.ts";
import { projectIdOf } from "../../server/platform/paths.ts";
import { createRepository } from "../support/repository.ts";
import { createShop, pathsOf, SHOP } from "../support/shop.ts";
import { createStrangerServer, freePort } from "../support/strangers.ts";

const readJson = (path) => JSON.parse(readFileSync(path, "utf8"));

test("one search initialises, starts, indexes and answers, and leaves git status clean", async () => {
  const { brain, repository } = createShop();
  const { code, stdout, stderr } = await brain.run(["search", "cart", "total"], { cwd: "docs" });
  expect({ code, stderr }).toEqual({ code: 0, stderr: `Initialized Brain in ${repository.root}\n` });
  expect(stdout).toMatch(/src\/cart\.ts:2-4 .*cartTotal/);
  expect(repository.git("status", "--porcelain", "--untracked-files=all")).toBe("");
});

test.each([
  ["index --wait", "brain init && brain start && brain index --wait", "Indexing complete"],
  ["start", "brain init && brain start", "Server started"],
  ["start --path it's", `brain init --path 'it'\\''s' && brain start --path 'it'\\''s'`, "Server started"],
])("in a new project, `%s` is refused with the one line that goes on", async (typed, line, outcome) => {
  const { brain, repository } = createShop({ "it's/a.py": "x = 1\n" });
  const { code, stderr } = await brain.run(typed.split(" "));
  expect([code, /^To go on: (.*)/m.exec(stderr)?.[1]]).toEqual([1, line]);
  expect(existsSync(repository.path(".claude"))).toBe(false);
  const script = `brain() { "$0" "${launcherPath()}" "$@"; }; ${line}`;
  const options = { cwd: repository.root, env: brain.env };
  expect((await promisify(execFile)("sh", ["-c", script, process.execPath], options)).stdout).toContain(outcome);
});

test("init, start, index, query, status, list, reset and stop, by hand", async () => {
  const { brain, repository } = createShop();
  const { root } = repository;
  expect(await brain.error(["start"])).toContain("Run 'brain init' first");
  expect(await brain.error(["stop"])).toContain("No doc-serve state found");

  const stateDir = repository.path(".claude/doc-serve");
  expect(await brain.json(["init"])).toMatchObject({
    status: "initialized",
    project_root: root,
    state_dir: stateDir,
    config_path: join(stateDir, "config.json"),
    config: { bind_host: "127.0.0.1", auto_port: true, chunk_size: 1000, mode: "project", project_root: root },
  });
  expect(await brain.error(["init"])).toContain("--force");
  expect(await brain.error(["status"])).toMatch(/No server is running.*\nTo go on: brain start && brain status/);
  expect(await brain.error(["query", "cart"])).toContain("No server is running");

  const started = await brain.json(["start", "--daemon"]);
  const runtime = brain.runtime();
  const { base_url, pid, port, instance_id } = runtime;
  const log_file = join(stateDir, "logs/server.log");
  expect(started).toEqual({ status: "started", base_url, pid, project_root: root, log_file });
  expect(runtime).toMatchObject({
    schema_version: 1,
    mode: "project",
    project_root: root,
    project_id: projectIdOf(root),
    base_url: `http://127.0.0.1:${port}`,
    bind_host: "127.0.0.1",
    version: VERSION,
  });
  expect(statSync(brain.statePath("runtime.json")).mode & 0o777).toBe(0o600);
  expect(readJson(join(brain.home, "registry.json"))).toEqual({
    [root]: { state_dir: stateDir, project_name: "project" },
  });
  expect(await brain.json(["start"])).toEqual({ ...started, status: "already_running" });

  expect(await brain.error(["query", "cart"])).toMatch(/^Index not ready/);
  expect(await brain.error(["index", "missing"])).toContain("Path not found");
  expect(await brain.error(["index", "src/cart.ts"])).toContain("not a directory");
  expect(await brain.json(["index", "docs", "--wait"])).toMatchObject({ status: "completed", total_documents: 1 });
  expect(await brain.json(["index", "src"])).toEqual({
    job_id: expect.stringMatching(/^job_/),
    status: "started",
    message: expect.any(String),
    folder: repository.path("src"),
  });
  const reply = await brain.json(["query", "cartTotal", "-k", "1", "-m", "bm25", "-t", "0.5", "-a", "0"]);
  expect(reply).toMatchObject({
    query: "cartTotal",
    total_results: 1,
    results: [{ source: repository.path("src/cart.ts") }],
  });

  const health = { status: "healthy", mode: "project", instance_id };
  const indexing = { total_documents: 2, indexed_folders: [repository.path("docs"), repository.path("src")] };
  expect(await brain.json(["status"])).toMatchObject({ ...health, ...indexing, port, health, indexing });
  expect(await brain.json(["list"])).toEqual({
    total: 1,
    instances: [
      {
        project_root: root,
        project_name: "project",
        base_url,
        pid,
        mode: "project",
        status: "running",
        started_at: runtime.started_at,
      },
    ],
  });

  expect(await brain.error(["reset"])).toContain("--yes");
  expect(await brain.json(["reset", "-y"])).toMatchObject({ job_id: "reset", status: "completed" });
  expect(await brain.json(["status"])).toMatchObject({ total_chunks: 0, indexed_folders: [] });

  const claim = join(dirname(entryPoint("daemon")), `${pid}.claim`);
  expect(existsSync(claim)).toBe(true);
  expect(await brain.json(["stop"])).toMatchObject({ status: "stopped", pid });
  await expect.poll(() => existsSync(claim)).toBe(false);
  const left = ["runtime.json", "doc-serve.pid", "doc-serve.lock"].filter((name) => existsSync(join(stateDir, name)));
  expect(left).toEqual(["doc-serve.lock"]);
  expect(readJson(join(brain.home, "registry.json"))).toEqual({});
  expect(await brain.json(["stop"])).toMatchObject({ status: "not_running" });
});

test("the flags of index and search take effect", async () => {
  const { brain } = createShop({
    "top.md": "refund at the top",
    "src/pay.py": "def refund():\n    pass\n",
    "src/cart.test.ts": "refund();",
  });
  const found = async (...flags) => pathsOf(await brain.json(["search", "refund", "-m", "bm25", ...flags])).sort();
  expect(await found()).toEqual(["docs/refunds.md", "src/cart.test.ts", "src/pay.py", "top.md"]);
  expect(await found("--source-types", "code,test")).toEqual(["src/cart.test.ts", "src/pay.py"]);
  expect(await found("--languages", "python")).toEqual(["src/pay.py"]);
  expect(await found("--file-paths", "*.{py,rb},docs/*")).toEqual(["docs/refunds.md", "src/pay.py"]);
  expect(await brain.text(["search", "refund", "--scores", "--full"])).toMatch(/V: .* B: /);

  const afterIndex = async (...flags) => brain.json(["index", "--wait", ...flags]).then(() => found());
  expect(await afterIndex("--no-recursive")).toEqual(["top.md"]);
  expect(await afterIndex("--no-include-code", "--exclude-patterns", "docs/**")).toEqual(["top.md"]);
  expect(
    await afterIndex("--include-patterns", "*.py", "--code-strategy", "text_based", "--chunk-size", "128"),
  ).toEqual(["src/pay.py"]);
  expect(await afterIndex("--languages", "python")).toEqual(["docs/refunds.md", "src/pay.py", "top.md"]);
  expect(await brain.error(["index", "--generate-summaries"])).toContain("summary_provider");
});

test("a mistake on the command line is one JSON error", async () => {
  const { brain } = createShop();
  expect(await brain.error(["search", "x", "-k", "51"])).toContain("from 1 to 50");
  expect(await brain.error(["search"])).toContain("missing required argument");
  expect(await brain.error(["serach", "x"])).toContain("Did you mean search?");
  expect(await brain.error(["status", "--url", "localhost"])).toContain("not a server's URL");
  expect(await brain.text(["--version"])).toBe(`${VERSION}\n`);
});

test("a fixed port, a port that is taken, and a range", async () => {
  const { brain } = createShop();
  const taken = await createStrangerServer();
  await brain.json(["init", "--port", String(taken.port)]);
  expect(await brain.error(["start"])).toContain(`Port ${taken.port} is in use`);

  const port = await freePort();
  expect(await brain.json(["start", "--port", String(port)])).toMatchObject({ base_url: `http://127.0.0.1:${port}` });
  await brain.json(["stop"]);

  await brain.json(["init", "--force"]);
  const range = { BRAIN_PORT_RANGE_START: String(taken.port), BRAIN_PORT_RANGE_END: String(taken.port) };
  expect(await brain.error(["start"], { env: range })).toContain("Port");

  await brain.json(["init", "--port", String(taken.port), "--auto-port"]);
  expect((await brain.json(["start"])).base_url).not.toBe(taken.url);
});

test("--url wins over DOC_SERVE_URL, and that over the project's own daemon", async () => {
  const { brain } = createShop();
  const other = createRepository(SHOP);
  await brain.json(["search", "cart"]);
  await brain.json(["search", "cart"], { cwd: other.root });
  const env = { DOC_SERVE_URL: brain.runtime(other.root).base_url };
  expect((await brain.json(["status"], { env })).project_id).toBe(projectIdOf(other.root));
  expect((await brain.json(["status", "--url", brain.runtime().base_url], { env })).project_id).toBe(
    projectIdOf(brain.folder),
  );

  await brain.json(["stop", "--path", other.root]);
  expect(await brain.error(["query", "cart"], { env })).toContain("Unable to reach the server");
  expect((await brain.json(["list"])).instances).toMatchObject([{ project_root: brain.folder }]);
});

test("start --foreground serves until it is interrupted, and then tidies up", async () => {
  const { brain } = createShop();
  await brain.json(["init"]);
  const daemon = brain.start(["start", "--foreground"]);
  await expect.poll(() => daemon.output.stdout).toContain("Server started successfully!");
  expect(pathsOf(await brain.json(["search", "cartTotal"]))).toContain("src/cart.ts");
  expect(brain.runtime().pid).toBe(daemon.process.pid);
  daemon.process.kill("SIGINT");
  expect(await daemon.ended).toMatchObject({ code: 0, stderr: expect.stringContaining("path=/commands/search") });
  expect([isLocked(brain.folder), existsSync(brain.statePath("runtime.json"))]).toEqual([false, false]);
});

test("twenty searches at once, in different folders, share one daemon", async () => {
  const folders = Array.from({ length: 20 }, (_, index) => `packages/p${index}`);
  const { brain } = createShop(Object.fromEntries(folders.map((folder) => [`${folder}/README.md`, folder])));
  const replies = await Promise.all(folders.map((cwd) => brain.json(["search", "cartTotal"], { cwd })));
  for (const reply of replies) expect(reply.partial || pathsOf(reply)[0] === "src/cart.ts").toBe(true);
  const log = readFileSync(brain.statePath("logs/server.log"), "utf8");
  expect([log.match(/ info started /g).length, log.match(/path=\/commands\/search status=200/g).length]).toEqual([
    1, 20,
  ]);
});
