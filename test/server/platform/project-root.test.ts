import { symlinkSync } from "node:fs";
import { join } from "node:path";
import { afterEach, expect, test, vi } from "vitest";
import { findProjectRoot } from "../../../server/platform/project-root.ts";
import { createFolder, createRepository } from "../../support/repository.ts";

const CONFIG = ".claude/doc-serve/config.json";

afterEach(() => vi.unstubAllEnvs());

test.each([
  ["the git top level", true, ["a/b/file"], ""],
  ["git before the markers", true, ["a/pyproject.toml", "a/.claude/settings.json", "a/b/file"], ""],
  ["an initialised folder before git", true, [`a/${CONFIG}`, CONFIG, "a/b/file"], "a"],
  ["the nearest .claude", false, [".claude/settings.json", "a/.claude/settings.json", "a/b/file"], "a"],
  ["pyproject.toml", false, ["pyproject.toml", "a/b/file"], ""],
  ["an initialised folder before a nearer marker", false, [CONFIG, "a/pyproject.toml", "a/b/file"], ""],
  ["the current folder", false, ["a/b/file"], "a/b"],
])("finds %s", (_, git, files, root) => {
  const repository = createRepository(Object.fromEntries(files.map((file) => [file, "{}"])), { git, commit: false });
  expect(findProjectRoot(repository.path("a/b"))).toBe(repository.path(root));
});

test("does not leave a work tree for an initialised folder above it", () => {
  const repository = createRepository({ [CONFIG]: "{}" });
  repository.git("worktree", "add", "--quiet", "--no-checkout", ".claude/worktrees/a");
  expect(findProjectRoot(repository.path(".claude/worktrees/a"))).toBe(repository.path(".claude/worktrees/a"));
});

test("resolves links", () => {
  const repository = createRepository({ "src/file": "" });
  const link = join(createFolder(), "link");
  symlinkSync(repository.path("src"), link);
  expect(findProjectRoot(link)).toBe(repository.root);
});

test("passes over a home folder that is a repository and has .claude", () => {
  const home = createRepository({ ".claude/settings.json": "{}", "notes/file": "" });
  vi.stubEnv("HOME", home.root);
  expect(findProjectRoot(home.path("notes"))).toBe(home.path("notes"));
  for (const folder of [home.root, "/", "/tmp"]) expect(() => findProjectRoot(folder)).toThrow("No project found");
});
