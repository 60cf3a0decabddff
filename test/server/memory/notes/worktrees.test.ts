import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, it } from "vitest";
import { ANNOTATIONS, functionText, openMemory } from "../../../support/memory.ts";
import { createRepository } from "../../../support/repository.ts";

async function withCommittedNote() {
  const repo = createRepository({ "a.ts": functionText("total"), "b.ts": functionText("weight", "mass") });
  const main = openMemory(repo.root);
  await main.note("total", "Committed");
  await main.save();
  repo.commit();
  const root = repo.path(".claude/worktrees/a");
  const addWorktree = () => {
    repo.git("worktree", "add", "--detach", root);
    return openMemory(root);
  };
  return { repo, main, root, addWorktree };
}

it("shares notes and tasks at once, each checkout with its own places", async () => {
  const { repo, main, root, addWorktree } = await withCommittedNote();
  const worktree = addWorktree();
  await worktree.notes();
  writeFileSync(join(root, "a.ts"), functionText("sum"));
  writeFileSync(join(root, "new.ts"), functionText("volume", "litre"));
  await worktree.note("sum", "Edited");
  await worktree.note("volume", "New");
  await worktree.ok("POST", "/tasks", { title: "Shared" });
  expect(await worktree.notes()).toEqual({ "a.ts::sum": "Edited", "new.ts::volume": "New" });
  expect(await main.notes()).toEqual({ "a.ts::total": "Edited", "new.ts::volume": "absent: New" });
  expect((await main.ok("GET", "/tasks")).tasks).toMatchObject([{ title: "Shared" }]);
  await main.save();
  expect(JSON.parse(repo.read(ANNOTATIONS)).symbol_definitions).toEqual({ "a.ts::total": "Edited" });
});

it("does not let a new worktree's older file undo later changes", async () => {
  const { repo, main, addWorktree } = await withCommittedNote();
  await main.note("weight", "To be taken back");
  await main.save();
  repo.commit();
  await main.note("total", "Later");
  await main.ok("POST", "/notes/undefine", { target: "weight" });
  await main.save();
  expect(await addWorktree().notes()).toEqual({ "a.ts::total": "Later" });
  expect(await main.notes()).toEqual({ "a.ts::total": "Later" });
});

it("loses nothing when a worktree is removed and another takes its path", async () => {
  const { repo, main, root, addWorktree } = await withCommittedNote();
  const first = addWorktree();
  await first.note("weight", "Saved, never committed");
  await first.save();
  expect(readFileSync(join(root, ANNOTATIONS), "utf8")).toContain("never committed");
  await first.app.close();
  repo.git("worktree", "remove", "--force", root);
  const both = { "a.ts::total": "Committed", "b.ts::weight": "Saved, never committed" };
  expect(await addWorktree().notes()).toEqual(both);
  expect(await main.notes()).toEqual(both);
});

it("keeps a note in one checkout when another switches to a branch without it", async () => {
  const { main, root, addWorktree } = await withCommittedNote();
  const worktree = addWorktree();
  await worktree.notes();
  writeFileSync(join(root, ANNOTATIONS), "{}");
  expect(await worktree.notes()).toEqual({});
  expect(await main.notes()).toEqual({ "a.ts::total": "Committed" });
  expect(await main.save()).toMatchObject({ written: false });
});

it("gives six worktrees' lookalike functions a note each", async () => {
  const { repo, main } = await withCommittedNote();
  const names = ["user", "order", "item", "bill", "cart", "shop"];
  const worktrees = [];
  for (const name of names) {
    const root = repo.path(`../${name}`);
    repo.git("worktree", "add", "--detach", root);
    writeFileSync(join(root, "b.ts"), repo.read("b.ts") + functionText(`get_${name}`, "row"));
    const worktree = openMemory(root);
    expect((await worktree.notes("?state=current"))[`b.ts::get_${name}`]).toBeUndefined();
    await worktree.note(`get_${name}`, `Of ${name}`);
    worktrees.push(worktree);
  }
  for (const [position, name] of names.entries()) {
    const own = { "a.ts::total": "Committed", [`b.ts::get_${name}`]: `Of ${name}` };
    expect(await worktrees[position].notes("?state=current")).toEqual(own);
  }
  expect(await main.notes("?state=current")).toEqual({ "a.ts::total": "Committed" });
});

it.each([
  ["committed", (repo) => repo.git("commit", "--message", "Add", "b.ts")],
  ["stashed", (repo) => repo.git("stash", "push", "b.ts")],
])("keeps a note with its branch's %s code, and off another branch's lookalike", async (how, putAway) => {
  const { repo, main } = await withCommittedNote();
  const before = repo.read("b.ts");
  repo.git("switch", "--create", "users");
  repo.write("b.ts", before + functionText("get_user", "row"));
  await main.note("get_user", "Of users");
  putAway(repo);
  repo.git("switch", "--create", "orders", "main");
  repo.write("b.ts", before + functionText("get_order", "row"));
  expect(await main.notes("?file=b.ts")).toEqual({ "b.ts::get_user": "absent: Of users" });
  await main.note("get_order", "Of orders");
  await main.save();
  expect(repo.read(ANNOTATIONS)).not.toContain("Of users");
  repo.commit();
  repo.git("switch", "users");
  if (how === "stashed") repo.git("stash", "pop");
  expect(await main.notes("?file=b.ts&state=current")).toEqual({ "b.ts::get_user": "Of users" });
});

it("follows a rename of code that came in a squashed branch", async () => {
  const { repo, main } = await withCommittedNote();
  repo.git("switch", "--create", "users");
  repo.write("c.ts", functionText("get_user", "row"));
  await main.note("get_user", "Of users");
  repo.commit();
  repo.git("switch", "main");
  repo.git("merge", "--squash", "users");
  repo.commit("Squashed");
  repo.write("c.ts", functionText("find_user", "row"));
  expect(await main.notes("?file=c.ts")).toEqual({ "c.ts::find_user": "Of users" });
});

it("changes nothing here when another worktree checks out an older branch, or writes over its text", async () => {
  const { repo, main, root, addWorktree } = await withCommittedNote();
  repo.write(ANNOTATIONS, repo.read(ANNOTATIONS).replace('a.ts::total": "Committed', 'b.ts::weight": "Old'));
  repo.commit();
  repo.git("branch", "old");
  await main.note("total", "v1");
  await main.ok("POST", "/notes/undefine", { target: "weight" });
  await main.save();
  repo.write(ANNOTATIONS, repo.read(ANNOTATIONS).replace("v1", "v2"));
  repo.commit();
  const worktree = addWorktree();
  expect(await worktree.notes()).toEqual({ "a.ts::total": "v2" });
  repo.git("-C", root, "switch", "old");
  writeFileSync(join(root, ANNOTATIONS), '{"symbol_definitions": {"a.ts::total": "v1", "b.ts::weight": "Old"}}');
  expect(await worktree.notes()).toEqual({ "a.ts::total": "v1", "b.ts::weight": "Old" });
  expect(await main.save()).toMatchObject({ written: false });
  await main.note("total", "v3");
  await worktree.note("total", "v1, mended");
  expect(await main.notes()).toEqual({ "a.ts::total": "v3" });
  expect(await worktree.notes()).toEqual({ "a.ts::total": "v1, mended", "b.ts::weight": "Old" });
});

it("does not bring back in a new worktree a note that a teammate's commit removed", async () => {
  const { repo, main, addWorktree } = await withCommittedNote();
  repo.write(ANNOTATIONS, "{}");
  repo.commit();
  expect(await main.notes()).toEqual({});
  expect(await addWorktree().notes()).toEqual({});
});
