import { join } from "node:path";
import { expect, test } from "vitest";
import { mainRootOf } from "../../../server/platform/git.ts";
import { createFolder, createRepository } from "../../support/repository.ts";

test("a worktree, and a package in it, lead to the same place in the main checkout", () => {
  const main = createRepository({ "packages/a/file": "" });
  const worktree = join(createFolder(), "wörk tree");
  main.git("worktree", "add", "--quiet", "-b", "other", worktree);
  expect(mainRootOf(worktree)).toBe(main.root);
  expect(mainRootOf(join(worktree, "packages/a"))).toBe(main.path("packages/a"));
});

test("a bare repository stands in for the main checkout", () => {
  const [source, folder] = [createRepository({ file: "" }), createFolder()];
  source.git("clone", "--quiet", "--bare", ".", join(folder, "bare.git"));
  source.git("-C", join(folder, "bare.git"), "worktree", "add", "--quiet", "../a");
  expect(mainRootOf(join(folder, "a"))).toBe(join(folder, "bare.git"));
});

test("a main checkout, a submodule, a broken .git file and a plain folder are their own", () => {
  const main = createRepository({ file: "" });
  main.git("-c", "protocol.file.allow=always", "submodule", "--quiet", "add", createRepository().root, "worktrees/sub");
  const broken = createRepository({ ".git": "gitdir: ../gone/worktrees/a\n" }, { git: false });
  for (const root of [main.root, main.path("worktrees/sub"), broken.root, createFolder()])
    expect(mainRootOf(root)).toBe(root);
});
