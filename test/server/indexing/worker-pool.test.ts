import { availableParallelism } from "node:os";
import { pathToFileURL } from "node:url";
import { expect, onTestFinished, test } from "vitest";
import { createLogger } from "../../../server/daemon/logger.ts";
import { OVER_MEMORY_CAP } from "../../../server/indexing/documents/memory-cap.ts";
import { WorkerPool } from "../../../server/indexing/worker/worker-pool.ts";
import { entryPoint } from "../../../server/platform/installation.ts";
import { isAlive } from "../../support/processes.ts";
import { createRepository } from "../../support/repository.ts";

// No known input makes a real grammar crash or hang, so this worker does it by the file's name.
const FAULTY_WORKER = `
  process.send("ready");
  let queue = Promise.resolve();
  process.on("message", ({ path, withSyntax }) => {
    queue = queue.then(() => {
      if (path === "fatal" || (withSyntax && path === "crash")) process.kill(process.pid, "SIGKILL");
      if (path === "greedy") process.stderr.write(${JSON.stringify(OVER_MEMORY_CAP)}) && process.exit(1);
      while (withSyntax && path === "hang");
      return new Promise((sent) => process.send({ kind: "skipped", warning: path + " " + withSyntax }, sent));
    });
  });`;

function openPool(options) {
  const pool = new WorkerPool(
    createLogger(() => {}, []),
    options,
  );
  onTestFinished(() => pool.close());
  return pool;
}

function poolOf(source, timeoutMs = 60_000) {
  const script = createRepository({ "worker.cjs": source }, { git: false }).path("worker.cjs");
  const pool = openPool({ script, timeoutMs });
  return (...paths) => Promise.all(paths.map(async (path) => (await pool.read({ path, withSyntax: true })).warning));
}

test.each([
  ["while it holds a file", `process.send("ready"); process.on("message", (task) => dieOnce() || answer(task));`],
  ["before it is ready", `dieOnce() || process.send("ready"); process.on("message", answer);`],
])("a worker that is killed once %s costs nothing", async (_, behaviour) => {
  const read = poolOf(`
    const fs = require("node:fs");
    const dieOnce = () => !fs.existsSync(__filename + ".died") && (fs.writeFileSync(__filename + ".died", ""), process.kill(process.pid, "SIGKILL"));
    const answer = ({ path, withSyntax }) => process.send({ kind: "skipped", warning: path + " " + withSyntax });
    ${behaviour}`);
  expect(await read("a", "b")).toEqual(["a true", "b true"]);
});

test("a crash costs one file's syntax", async () => {
  expect(await poolOf(FAULTY_WORKER)("a", "crash", "b")).toEqual(["a true", "crash false", "b true"]);
});

test("so does a hang", async () => {
  expect(await poolOf(FAULTY_WORKER, 4000)("hang", "b")).toEqual(["hang false", "b true"]);
});

test("a file that crashes even as text is skipped", async () => {
  expect(await poolOf(FAULTY_WORKER)("fatal", "b")).toEqual([expect.stringContaining("crashed or hung"), "b true"]);
});

test("a file that passes the cap on memory is told from a crash", async () => {
  expect(await poolOf(FAULTY_WORKER)("greedy", "b")).toEqual([expect.stringContaining("768 MB of memory"), "b true"]);
});

test("a worker that cannot start is an error, not a loop", async () => {
  await expect(poolOf("throw new Error('no grammar')")("a")).rejects.toThrow(/cannot start.*no grammar/s);
});

test("a file that hangs delays none of those behind it", async () => {
  const read = poolOf(FAULTY_WORKER);
  read("hang").catch(() => {});
  expect(await read("a", "b")).toEqual(["a true", "b true"]);
});

test("where every file stalls its worker, all are read, and no worker is replaced", async () => {
  const script = createRepository(
    {
      "worker.mjs": `import "${pathToFileURL(entryPoint("indexing-worker"))}"; (await import("node:fs")).appendFileSync(new URL("starts", import.meta.url), "x");`,
    },
    { git: false },
  );
  const pool = openPool({ script: script.path("worker.mjs"), stallMs: 1, idleMs: 600_000 });
  const names = Array.from({ length: 40 }, (_, n) => `f${n}`);
  const read = (name) => {
    const path = `${name}.py`;
    const text = `def ${name}(): pass\n`.repeat(200);
    return pool.read({
      path,
      folderPath: path,
      absolutePath: script.path(path),
      text,
      options: { include_code: true, chunk_size: 1000, chunk_overlap: 0 },
      withSyntax: true,
    });
  };
  const outcomes = await Promise.all(names.map(read));
  expect(outcomes.map(({ kind }) => kind)).toEqual(names.map(() => "indexed"));
  expect(script.read("starts").length).toBeLessThanOrEqual(2 * Math.min(availableParallelism(), 6));
});

test("workers leave when they are idle", async () => {
  const source = `process.send("ready"); process.on("message", () => process.send({ pid: process.pid }));`;
  const script = createRepository({ "worker.cjs": source }, { git: false }).path("worker.cjs");
  const pool = openPool({ script, idleMs: 10 });

  const { pid } = await pool.read({ path: "first" });
  await expect.poll(() => isAlive(pid)).toBe(false);
  expect((await pool.read({ path: "edited" })).pid).not.toBe(pid);
});
