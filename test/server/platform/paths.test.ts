import { existsSync, mkdirSync, readdirSync, symlinkSync } from "node:fs";
import { dirname } from "node:path";
import { expect, test } from "vitest";
import { ensureStateFolder, projectIdOf, stateFolderOf } from "../../../server/platform/paths.ts";
import { createFolder, createRepository } from "../../support/repository.ts";

test("a project id is the start of the root's SHA-256", () => {
  expect(projectIdOf("abc")).toBe("p_ba7816bf");
});

test("the state folder leaves git status clean", () => {
  const repository = createRepository({ "a.txt": "a" });
  ensureStateFolder(stateFolderOf(repository.root));
  ensureStateFolder(stateFolderOf(repository.root));
  repository.write(".claude/doc-serve/index.db", "data");
  expect(repository.git("status", "--porcelain")).toBe("");
});

test.each([".claude", ".claude/doc-serve", ".claude/doc-serve/index.db", ".claude/doc-serve/logs/server.log"])(
  "a link at %s is refused, and nothing is written through it",
  (link) => {
    const repository = createRepository();
    const elsewhere = createFolder();
    mkdirSync(dirname(repository.path(link)), { recursive: true });
    symlinkSync(elsewhere, repository.path(link));
    expect(() => ensureStateFolder(stateFolderOf(repository.root))).toThrow(`${link} is a symbolic link`);
    expect(readdirSync(elsewhere)).toEqual([]);
  },
);

test("a start that comes after its project was deleted does not bring the project back", () => {
  const repository = createRepository();
  repository.remove(".");
  expect(() => ensureStateFolder(stateFolderOf(repository.root))).toThrow("ENOENT");
  expect(existsSync(repository.root)).toBe(false);
});
