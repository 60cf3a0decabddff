import { readFileSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { readDiff } from "../../../server/navigation/impact/git-diff.ts";
import { createFolder, createRepository } from "../../support/repository.ts";

const [BEFORE, AFTER] = ["a = 1\nb = 2\n", "a = 1\nb = 3\n"];
const SECOND_LINE = [{ line: 2, added: 1, removed: ["b = 2"] }];

test("an edit in a submodule is a change", async () => {
  const outer = createRepository({ "main.py": "" });
  outer.git(
    "-c",
    "protocol.file.allow=always",
    "submodule",
    "add",
    "-q",
    createRepository({ "a.py": BEFORE }).root,
    "lib",
  );
  outer.commit();
  outer.write("lib/a.py", AFTER);
  expect((await readDiff(outer.root)).files).toEqual([{ path: "lib/a.py", hunks: SECOND_LINE }]);
});

test("a file with the -diff attribute has changed only where it has", async () => {
  const repository = createRepository({ "a.py": BEFORE, ".gitattributes": "*.py -diff\n" });
  repository.write("a.py", AFTER);
  expect((await readDiff(repository.root)).files).toEqual([{ path: "a.py", hunks: SECOND_LINE }]);
});

test("a file that was only touched is no change, and git's index is not written", async () => {
  const repository = createRepository({ "a.py": BEFORE });
  const index = readFileSync(repository.path(".git/index"));
  utimesSync(repository.path("a.py"), 1000, 1000);
  expect((await readDiff(repository.root)).files).toEqual([]);
  expect(readFileSync(repository.path(".git/index"))).toEqual(index);
});

test("a shallow clone says that it cannot know where the branch parted", async () => {
  const origin = createRepository({ "a.py": BEFORE });
  origin.git("branch", "other");
  origin.write("a.py", AFTER);
  origin.commit();
  const clone = join(createFolder(), "clone");
  origin.git("clone", "-q", "--depth=1", "--no-single-branch", `file://${origin.root}`, clone);
  await expect(readDiff(clone, "origin/other")).rejects.toThrow("git fetch --unshallow");
});
