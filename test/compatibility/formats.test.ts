import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, onTestFinished, test } from "vitest";
import { configPathOf, loadConfiguration } from "../../server/config/config.ts";
import { packageRoot } from "../../server/platform/installation.ts";
import { openMemoryDatabase } from "../../server/store/memory/memory-database.ts";
import { Database } from "../../server/store/sqlite.ts";
import { ANNOTATIONS, openMemory } from "../support/memory.ts";
import { createRepository } from "../support/repository.ts";

// Users have files like these. Never change a fixture: when a format changes, add the next one beside it.
const fixture = (name: string) => readFileSync(join(import.meta.dirname, "../fixtures/formats", name));

const CART = fixture("cart.ts").toString();
const NOTES = { "src/cart.ts": "Prices are in €, before tax.", "src/cart.ts::total": "Rounds once, at the end." };

const MEMORY = ".git/brain/memory.db";

function withMaskedMemory(change = "") {
  const repository = createRepository({ "db.py": fixture("db.py") });
  repository.write(MEMORY, fixture("memory-1-masked.db"));
  const db = new Database(repository.path(MEMORY));
  db.exec(`${change}; PRAGMA journal_mode = DELETE`);
  db.close();
  return repository;
}

test("memory.db of format 1 gives its notes, marks and tasks, and takes more", async () => {
  const repository = createRepository({ "src/cart.ts": CART });
  repository.write(".claude/doc-serve/memory.db", fixture("memory-1.db"));
  repository.write(ANNOTATIONS, fixture("annotations-1.json"));
  const memory = openMemory(repository.root);
  expect(await memory.notes()).toEqual(NOTES);
  expect(await memory.marks()).toEqual({ "src/cart.ts": ["config"] });
  expect((await memory.ok("GET", "/tasks?branch=tax")).tasks).toMatchObject([
    { title: "Add sales tax", notes: "合計 must not change.", status: "in-progress", commit: "a".repeat(40) },
  ]);
  await memory.ok("POST", "/tasks", { title: "Another" });
  expect((await memory.ok("GET", "/tasks")).tasks).toHaveLength(2);
});

test("a note in memory.db of format 1 follows a rename by what was stored of its code", async () => {
  const repository = createRepository({ "src/cart.ts": CART.replace("total", "amountDue") });
  repository.write(".claude/doc-serve/memory.db", fixture("memory-1.db"));
  const notes = await openMemory(repository.root).notes();
  expect(notes["src/cart.ts::amountDue"]).toContain("Rounds once");
});

// The first release hashed code with its secrets. The second hashed it masked, and took `sign` for a secret.
test("notes on code with secrets stay current, whatever the release that wrote them masked", async () => {
  const notes = { "db.py": "Of the file", "db.py::connect": "Third", "db.py::sign": "Of sign" };
  const unmasked = createRepository({
    "db.py": fixture("db.py"),
    [ANNOTATIONS]: fixture("annotations-1-unmasked.json"),
  });
  expect(await openMemory(unmasked.root).notes()).toEqual({ ...notes, "db.py::pool": "Of the pool" });

  const masked = withMaskedMemory();
  const memory = openMemory(masked.root);
  expect(await memory.notes()).toEqual(notes);
  masked.write("db.py", `import os\n${fixture("db.py")}`);
  expect(await memory.notes()).toEqual({ ...notes, "db.py": "outdated: Of the file" });
});

test("the earlier texts in memory.db of format 1 can be listed and restored", async () => {
  const memory = openMemory(withMaskedMemory().root);
  const { versions } = await memory.ok("GET", "/notes/history?target=connect");
  expect(versions.map(({ text }) => text)).toEqual(["Third", 'Second, with "quotes" and 合計', "First"]);
  await memory.ok("POST", "/notes/restore", { target: "connect", version: versions[2].version });
  expect((await memory.notes())["db.py::connect"]).toBe("First");
});

test("a note of format 1 that only another checkout's file had lost is still shown", async () => {
  const repository = withMaskedMemory("UPDATE notes SET content = json_set(content, '$.removed', 'in_file')");
  repository.write(ANNOTATIONS, '{"symbol_definitions": {"db.py::connect": "Third"}}');
  expect(await openMemory(repository.root).notes()).toEqual({ "db.py::connect": "Third" });
});

test("a migration that is killed is done again, and loses nothing", async () => {
  // Enough notes that the migration has to write to the log before it commits.
  const repository = withMaskedMemory(`WITH RECURSIVE n (i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n WHERE i < 4000)
    INSERT INTO notes SELECT id || i, revision, json_set(content, '$.text', hex(zeroblob(1000))), last_place FROM notes, n`);
  const path = repository.path(MEMORY);
  const module = pathToFileURL(join(packageRoot(), "server/store/memory/memory-database.ts"));
  const script = `import { openMemoryDatabase } from "${module}"; openMemoryDatabase(process.argv[1]); setInterval(() => {}, 1000)`;
  const child = spawn(process.execPath, ["--import", "tsx", "--input-type=module", "--eval", script, path]);
  onTestFinished(() => void child.kill("SIGKILL"));
  await expect.poll(() => statSync(`${path}-wal`, { throwIfNoEntry: false })?.size, { interval: 1 }).toBeTruthy();
  child.kill("SIGKILL");
  await once(child, "exit");
  const db = openMemoryDatabase(path);
  onTestFinished(() => db.close());
  expect(db.first("SELECT count(*) AS texts FROM note_texts")).toEqual({ texts: 5 * 4001 });
});

test("memory.db of format 2 gives each checkout its own text, and every earlier one", async () => {
  const repository = createRepository({ "src/cart.ts": CART });
  repository.write(MEMORY, fixture("memory-2.db"));
  const memory = openMemory(repository.root);
  expect(await memory.notes()).toEqual({ "src/cart.ts::total": "From a teammate" });
  const { versions } = await memory.ok("GET", "/notes/history?target=total");
  expect(versions.map(({ text }) => text)).toEqual(["From a teammate", "Second", "First"]);
});

test("annotations.json of format 1 is read as current, and saved unchanged", async () => {
  const repository = createRepository({ "src/cart.ts": CART, [ANNOTATIONS]: fixture("annotations-1.json") });
  const memory = openMemory(repository.root);
  expect(await memory.notes()).toEqual(NOTES);
  expect(await memory.marks()).toEqual({ "src/cart.ts": ["config"] });
  await memory.note("total", "For a moment");
  await memory.save();
  await memory.note("total", NOTES["src/cart.ts::total"]);
  await memory.save();
  expect(repository.read(ANNOTATIONS)).toBe(fixture("annotations-1.json").toString());
});

test("every setting in config.json of format 1 is honoured", () => {
  writeFileSync(configPathOf(null), fixture("config-1.json"));
  onTestFinished(() => rmSync(configPathOf(null)));
  const settings = JSON.parse(fixture("config-1.json").toString());
  expect(loadConfiguration(null)).toMatchObject({ settings, warnings: [] });
});
