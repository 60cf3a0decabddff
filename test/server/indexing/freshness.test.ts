import { existsSync, mkdirSync, renameSync, statSync, truncateSync, utimesSync } from "node:fs";
import { dirname } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { Database } from "../../../server/store/sqlite.ts";
import { indexedProject, openProject } from "../../support/project.ts";
import { createRepository } from "../../support/repository.ts";

test("a read sees the write before it, every time", async () => {
  const { repository, brain } = await indexedProject({ "a.ts": "" });
  for (let round = 10; round < 40; round++) {
    repository.write("a.ts", `export function step${round}() {}`);
    expect((await brain.search(`step${round}`))[0].metadata.symbol_name).toBe(`step${round}`);
  }
});

test("a deleted or renamed file leaves nothing behind", async () => {
  const { repository, brain } = await indexedProject({ "old/a.ts": "function needle() {}", "b.ts": "needle()" });
  renameSync(repository.path("old"), repository.path("new"));
  repository.remove("b.ts");
  expect(await brain.filesWith("needle")).toEqual(["new/a.ts"]);
  repository.remove("new");
  expect(await brain.project.status()).toMatchObject({
    total_documents: 0,
    total_chunks: 0,
    graph_index: { entity_count: 0 },
  });
});

test("a change to the ignore rules takes effect at once", async () => {
  const { repository, brain } = await indexedProject({ ".gitignore": "out/\n", "out/deep/a.ts": "needle" });
  repository.write(".gitignore", "");
  expect(await brain.filesWith("needle")).toEqual(["out/deep/a.ts"]);
  repository.write("out/deep/b.ts", "needle");
  expect(await brain.filesWith("needle")).toHaveLength(2);
  repository.write(".git/info/exclude", "out/\n");
  expect(await brain.filesWith("needle")).toEqual([]);
});

test("what changed while the project was closed is found on opening, even at the same size and time", async () => {
  const { repository, brain } = await indexedProject({ "a.ts": "const before = 1", "gone.ts": "const before = 2" });
  await brain.close();
  const { atime, mtime } = statSync(repository.path("a.ts"));
  repository.write("a.ts", "const needle = 1");
  utimesSync(repository.path("a.ts"), atime, mtime);
  repository.remove("gone.ts");
  await brain.open();
  expect(await brain.contents()).toEqual({ "a.ts": "const needle = 1" });
});

test("without file events answers stay fresh, and status says why they are slower", async () => {
  const repository = createRepository({ "a.ts": "one" });
  repository.write(".claude/doc-serve/cookies", "a file where the folder should be");
  const brain = await openProject(repository.root);
  await brain.index();
  repository.write("deep/b.ts", "needle");
  expect(await brain.filesWith("needle")).toEqual(["deep/b.ts"]);
  expect((await brain.project.status()).watcher).toEqual({
    state: "scanning",
    reason: expect.stringContaining("slower"),
  });
});

test("a burst of changes that overflows the event queue is not lost", async () => {
  const { repository, brain } = await indexedProject({ "a.txt": "", "b.txt": "", "last.txt": "" });
  for (let round = 0; round < 10_000; round++)
    for (const name of ["a.txt", "b.txt"]) utimesSync(repository.path(name), round, round);
  repository.write("last.txt", "needle");
  expect(await brain.filesWith("needle")).toEqual(["last.txt"]);
});

test("Brain's own writes, and a save with no change, cause no indexing", async () => {
  const { repository, brain } = await indexedProject({ "a.ts": "one" });
  const generation = () => brain.project.read(({ database }) => database.generation);
  const before = await generation();
  repository.write(".claude/doc-serve/logs/server.log", "a line");
  repository.write(".coderlm/other.json", "{}");
  repository.write("a.ts", "one");
  expect(await generation()).toBe(before);
});

test.each([
  [
    "is from another extractor",
    (file) => {
      const db = new Database(file);
      db.exec("UPDATE meta SET value = '0' WHERE key = 'extractor'; UPDATE file_contents SET text = x'00'");
      db.close();
    },
  ],
  ["is cut short", (file) => truncateSync(file, 20_000)],
  ["is no database", (file) => truncateSync(file, 7)],
])("an index that %s is rebuilt", async (_, spoil) => {
  const { brain } = await indexedProject({ "a.ts": "const needle = 1" });
  await brain.project.read(({ database }) => database.compact());
  await brain.close();
  spoil(brain.indexFile);
  await brain.open();
  expect(await brain.filesWith("needle")).toEqual(["a.ts"]);
});

test("reads during repeated indexing all succeed, and the write-ahead log stays small", async () => {
  const files = Object.fromEntries(Array.from({ length: 40 }, (_, n) => [`f${n}.txt`, `needle ${n} `.repeat(800)]));
  const { brain } = await indexedProject(files);
  for (let round = 0; round < 20; round++) {
    const { done } = await brain.project.index({ folder: brain.root, options: {}, force: true });
    const answers = await Promise.all(Array.from({ length: 10 }, () => brain.search("needle")));
    expect(answers.map((results) => results.length)).toEqual(Array(10).fill(5));
    await done;
  }
  expect(statSync(`${brain.indexFile}-wal`).size).toBeLessThan(12 * 1024 * 1024);
});

test("after any edits, renames, deletions and branch switches, the index equals the disk", async () => {
  const { repository, brain } = await indexedProject({ "a/one.txt": "start" });
  const folder = fc.constantFrom("a", "b", "a/c", "b/d/e");
  const file = fc.tuple(folder, fc.constantFrom("one.txt", "two.py")).map((parts) => parts.join("/"));
  const move = (from, to) => {
    if (!existsSync(repository.path(from)) || to.startsWith(from) || from.startsWith(to)) return;
    repository.remove(to);
    mkdirSync(dirname(repository.path(to)), { recursive: true });
    renameSync(repository.path(from), repository.path(to));
  };
  const switchTo = (branch) => {
    repository.commit();
    repository.git("checkout", "--quiet", branch);
  };
  repository.git("branch", "other");
  const step = fc.oneof(
    {
      weight: 4,
      arbitrary: fc.tuple(file, fc.nat(9)).map(
        ([path, n]) =>
          () =>
            repository.write(path, `text ${n}`),
      ),
    },
    fc.oneof(file, folder).map((path) => () => repository.remove(path)),
    fc.oneof(fc.tuple(file, file), fc.tuple(folder, folder)).map(
      ([from, to]) =>
        () =>
          move(from, to),
    ),
    fc.constantFrom("main", "other").map((branch) => () => switchTo(branch)),
  );
  for (const steps of fc.sample(fc.array(step, { minLength: 1, maxLength: 4 }), { seed: 7, numRuns: 120 })) {
    for (const act of steps) act();
    const indexed = await brain.contents();
    const listed = repository.git("ls-files", "-co", "--exclude-standard").split("\n");
    const onDisk = listed.filter((path) => path && existsSync(repository.path(path)));
    expect(indexed).toEqual(Object.fromEntries(onDisk.map((path) => [path, repository.read(path)])));
  }
});
