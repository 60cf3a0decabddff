import { readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, it } from "vitest";
import { Database } from "../../../../server/store/sqlite.ts";
import { functionText, openMemory } from "../../../support/memory.ts";
import { createRepository } from "../../../support/repository.ts";

const PAGE = 4096;

/** A closed project with one saved note, one unsaved, and tasks that fill many pages. */
async function usedProject() {
  const repo = createRepository({ "a.ts": functionText("total") });
  const memory = openMemory(repo.root);
  await memory.note("a.ts", "Saved");
  await memory.save();
  await memory.note("total", "Unsaved");
  await Promise.all(
    Array.from({ length: 100 }, (_, number) => memory.ok("POST", "/tasks", { title: `Task ${number}` })),
  );
  await memory.app.context.pool.use(repo.root, ({ memory }) => memory.file.db.exec("PRAGMA wal_checkpoint(TRUNCATE)"));
  await memory.app.close();
  const path = repo.path(".git/brain/memory.db");
  // A new file, as the next process would see it: this one's SQLite may still have the old one's pages.
  const replace = (bytes: Uint8Array) => {
    for (const suffix of ["", "-wal", "-shm"]) rmSync(path + suffix, { force: true });
    writeFileSync(path, bytes);
  };
  const keptAside = () => readdirSync(dirname(path)).filter((name) => /^memory\.damaged-\d+\.db$/.test(name));
  return { repo, path, replace, keptAside };
}

it("keeps an unreadable file aside, and reads saved notes back", async () => {
  const { repo, path, replace, keptAside } = await usedProject();
  const garbage = Buffer.alloc(3 * PAGE, "not a database ");
  replace(garbage);
  const memory = openMemory(repo.root);
  expect(await memory.notes()).toEqual({ "a.ts": "Saved" });
  expect((await memory.app.get("/health")).body).toMatchObject({
    status: "degraded",
    message: expect.stringContaining(`${keptAside()}`),
  });
  expect(keptAside().map((name) => readFileSync(join(dirname(path), name)))).toEqual([garbage]);
});

it.each([
  ["a bad page", (bytes: Buffer) => bytes.fill(0xab, ...pageAround(bytes.lastIndexOf('"Task 50"')))],
  ["its end cut off", (bytes: Buffer) => bytes.subarray(0, -2 * PAGE)],
])("rescues what can be read from a file with %s", async (_, damage) => {
  const { repo, path, replace, keptAside } = await usedProject();
  replace(damage(readFileSync(path)));
  const memory = openMemory(repo.root);
  expect(await memory.notes()).toEqual({ "a.ts": "Saved", "a.ts::total": "Unsaved" });
  const { total_count } = await memory.ok("GET", "/tasks");
  expect(total_count).toBeGreaterThan(70);
  expect((await memory.ok("GET", "/notes")).warnings).toEqual([
    expect.stringContaining(`2 notes and ${total_count} tasks`),
  ]);
  expect(keptAside()).toHaveLength(1);
});

it("leaves a newer Brain's file alone", async () => {
  const { repo, path, keptAside } = await usedProject();
  const db = new Database(path);
  db.exec("PRAGMA user_version = 99; PRAGMA wal_checkpoint(TRUNCATE)");
  db.close();
  const before = readFileSync(path);
  expect((await openMemory(repo.root).call("GET", "/tasks")).body).toEqual({
    status: 503,
    error: expect.stringContaining("newer Brain"),
  });
  expect([readFileSync(path).equals(before), keptAside()]).toEqual([true, []]);
});

it("refuses writes on a full disk, goes on reading, and recovers when there is room", async () => {
  const repo = createRepository({ "a.ts": functionText("total") });
  const memory = openMemory(repo.root);
  await memory.note("total", "Before");
  const limitPages = (count: number) =>
    memory.app.context.pool.use(repo.root, ({ memory }) => memory.file.db.exec(`PRAGMA max_page_count = ${count}`));
  await limitPages(1);
  const long = "x".repeat(5000);
  const full = { status: 503, error: expect.stringContaining("The disk is full") };
  expect((await memory.call("POST", "/notes/redefine", { target: "total", definition: long })).body).toEqual(full);
  expect((await memory.call("POST", "/tasks", { title: "No room", notes: long })).body).toEqual(full);
  expect(await memory.notes()).toEqual({ "a.ts::total": "Before" });
  await limitPages(100_000);
  await memory.note("total", long);
  expect(await memory.notes()).toEqual({ "a.ts::total": long });
});

it("acknowledges nothing once the file has been deleted under it", async () => {
  const repo = createRepository();
  const memory = openMemory(repo.root);
  await memory.ok("GET", "/tasks");
  repo.remove(".git/brain/memory.db");
  expect((await memory.call("POST", "/tasks", { title: "Lost" })).body.error).toContain("deleted or replaced");
});

function pageAround(offset: number): [number, number] {
  const start = offset - (offset % PAGE);
  return [start, start + PAGE];
}
