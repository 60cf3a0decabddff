import { copyFileSync, existsSync, mkdirSync, renameSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { openMemory as openFile } from "../../../server/projects/memory-location.ts";
import { openMemoryDatabase } from "../../../server/store/memory/memory-database.ts";
import { functionText, openMemory } from "../../support/memory.ts";
import { createFolder, createRepository } from "../../support/repository.ts";

const RELEASED = join(import.meta.dirname, "../../fixtures/formats/memory-1.db");
const OLD_PLACE = ".claude/doc-serve/memory.db";

async function titlesIn(root: string): Promise<string[]> {
  const memory = openMemory(root);
  const { tasks } = await memory.ok("GET", "/tasks");
  await memory.app.close();
  return tasks.map(({ title }) => title).sort();
}

async function addTask(root: string, title: string): Promise<void> {
  const memory = openMemory(root);
  await memory.ok("POST", "/tasks", { title });
  await memory.app.close();
}

function leaveReleasedFile(root: string): void {
  mkdirSync(dirname(join(root, OLD_PLACE)), { recursive: true });
  copyFileSync(RELEASED, join(root, OLD_PLACE));
}

test("tasks and unsaved notes outlive git clean and a move", async () => {
  const repository = createRepository({ "a.ts": functionText("total") });
  const before = openMemory(repository.root);
  await before.note("total", "Unsaved");
  await before.ok("POST", "/tasks", { title: "Kept" });
  await before.app.close();
  repository.git("clean", "-xfd");
  const moved = `${repository.root}-moved`;
  renameSync(repository.root, moved);
  expect(await titlesIn(moved)).toEqual(["Kept"]);
  expect(await openMemory(moved).notes()).toEqual({ "a.ts::total": "Unsaved" });
});

test("projects in one repository keep their tasks apart, also through a rename", async () => {
  const repository = createRepository({ "a/x.ts": "", "b/x.ts": "" });
  await addTask(repository.path("a"), "Of a");
  await addTask(repository.path("b"), "Of b");
  renameSync(repository.path("a"), repository.path("c"));
  expect(await titlesIn(repository.path("c"))).toEqual(["Of a"]);
  expect(await titlesIn(repository.root)).toEqual([]);
});

test("two worktrees that start at once move a released file once", async () => {
  const repository = createRepository({ "a.ts": "" });
  const worktree = join(createFolder(), "tree");
  repository.git("worktree", "add", "-q", worktree);
  leaveReleasedFile(repository.root);
  expect(await Promise.all([repository.root, worktree].map(titlesIn))).toEqual([["Add sales tax"], ["Add sales tax"]]);
  expect(existsSync(repository.path(OLD_PLACE))).toBe(false);
});

test("a move that was killed before the old file went is finished, and undoes no later edit", async () => {
  const repository = createRepository();
  leaveReleasedFile(repository.root);
  const memory = openMemory(repository.root);
  const [{ id }] = (await memory.ok("GET", "/tasks")).tasks;
  await memory.ok("PATCH", `/tasks/${id}`, { title: "Edited since" });
  await memory.app.close();
  leaveReleasedFile(repository.root);
  expect(await titlesIn(repository.root)).toEqual(["Edited since"]);
});

test("an older Brain that has the file open can acknowledge no more writes", async () => {
  const repository = createRepository();
  leaveReleasedFile(repository.root);
  const older = openMemoryDatabase(repository.path(OLD_PLACE));
  onTestFinished(() => older.close());
  older.run("UPDATE tasks SET task = json_set(task, '$.title', 'Only in the log')");
  (await openFile(repository.root, { recover: false })).file.close();
  expect(() => older.run("UPDATE tasks SET status = 'complete'")).toThrow(/has moved/);
  expect(await titlesIn(repository.root)).toEqual(["Only in the log"]);
});

test("a worktree whose main checkout has moved says so, and loses nothing", async () => {
  const repository = createRepository({ "a.ts": "" });
  const worktree = join(createFolder(), "tree");
  repository.git("worktree", "add", "-q", worktree);
  await addTask(worktree, "Before");
  renameSync(repository.root, `${repository.root}-moved`);
  await addTask(worktree, "Meanwhile");
  const broken = openMemory(worktree);
  expect((await broken.ok("GET", "/tasks")).warnings).toEqual([expect.stringContaining("git worktree repair")]);
  await broken.app.close();
  renameSync(`${repository.root}-moved`, repository.root);
  expect(await titlesIn(worktree)).toEqual(["Before", "Meanwhile"]);
});
