import { existsSync, readFileSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { readDiff } from "../../../server/navigation/impact/git-diff.ts";
import { ProjectPaths } from "../../../server/platform/project-paths.ts";
import { explore } from "../../support/navigation.ts";
import { createFolder, createRepository } from "../../support/repository.ts";

const diffOf = (root: string, base?: string) => readDiff(new ProjectPaths(root), [root], base);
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
  expect((await diffOf(outer.root)).files).toEqual([{ path: "lib/a.py", hunks: SECOND_LINE }]);
});

test("a file with the -diff attribute has changed only where it has", async () => {
  const repository = createRepository({ "a.py": BEFORE, ".gitattributes": "*.py -diff\n" });
  repository.write("a.py", AFTER);
  expect((await diffOf(repository.root)).files).toEqual([{ path: "a.py", hunks: SECOND_LINE }]);
});

test("a file that was only touched is no change, and git's index is not written", async () => {
  const repository = createRepository({ "a.py": BEFORE });
  const index = readFileSync(repository.path(".git/index"));
  utimesSync(repository.path("a.py"), 1000, 1000);
  expect((await diffOf(repository.root)).files).toEqual([]);
  expect(readFileSync(repository.path(".git/index"))).toEqual(index);
});

test("a shallow clone says that it cannot know where the branch parted", async () => {
  const origin = createRepository({ "a.py": BEFORE });
  origin.git("branch", "other");
  origin.write("a.py", AFTER);
  origin.commit();
  const clone = join(createFolder(), "clone");
  origin.git("clone", "-q", "--depth=1", "--no-single-branch", `file://${origin.root}`, clone);
  await expect(diffOf(clone, "origin/other")).rejects.toThrow("git fetch --unshallow");
});

test.each([
  ["GIT_DIFF_OPTS", "-u5"],
  ["GIT_EXTERNAL_DIFF", "false"],
  ["GIT_CONFIG_PARAMETERS", "'diff.algorithm=patience'"],
])("%s=%s gives the same diff", async (name, value) => {
  const repository = createRepository({ "a.py": "once\nx\nx\nx\nend\n" });
  repository.write("a.py", "x\nx\nx\nonce\nend\n");
  vi.stubEnv(name, value);
  onTestFinished(() => void vi.unstubAllEnvs());
  const hunks = [
    { line: 0, added: 0, removed: ["once"] },
    { line: 4, added: 1, removed: [] },
  ];
  expect((await diffOf(repository.root)).files).toEqual([{ path: "a.py", hunks }]);
});

test.each(["clean", "process"])("a filter's %s program is not run, and impact says so", async (kind) => {
  const files = { "a.py": BEFORE, "b.py": BEFORE, ".gitattributes": "a.py filter=my.Filter\nb.py filter=unknown\n" };
  const { get, repository } = await explore(files);
  repository.git("config", `filter.my.Filter.${kind}`, "touch .git/ran; cat");
  repository.git("config", "filter.my.Filter.required", "true");
  for (const path of ["a.py", "b.py"]) repository.write(path, AFTER);

  expect((await diffOf(repository.root)).files).toEqual([
    { path: "a.py", hunks: SECOND_LINE, skippedFilter: true },
    { path: "b.py", hunks: SECOND_LINE },
  ]);
  expect((await get("/impact", { format: "text" })).text).toMatch(/^Warning: .*clean filters.* in 1 file: a\.py\n/);
  expect(existsSync(repository.path(".git/ran"))).toBe(false);
});

test("a filter that cannot be switched off is refused, not run", async () => {
  const repository = createRepository({ "a.py": BEFORE, ".gitattributes": "a.py filter=a=b\n" });
  repository.git("config", "filter.a=b.clean", "touch .git/ran; cat");
  repository.write("a.py", AFTER);
  await expect(diffOf(repository.root)).rejects.toThrow("'a=b' cannot be switched off");
  expect(existsSync(repository.path(".git/ran"))).toBe(false);
});
