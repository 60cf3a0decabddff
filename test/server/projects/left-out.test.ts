import { expect, test } from "vitest";
import { explore } from "../../support/navigation.ts";
import { createRepository, type Repository } from "../../support/repository.ts";

const PARTIAL = expect.stringContaining(
  "This checkout is partial, so the answer lacks 2 files and any uses there: docs",
);

test("answers say that a checkout is sparse, for as long as it is", async () => {
  const { get, ask, repository } = await explore({
    "lib/sums.py": "def third(n):\n    return n / 3\n",
    "docs/deep/chart.py": "from lib.sums import third\nthird(9)\n",
    "docs/index.md": "Charts\n",
  });
  repository.git("sparse-checkout", "set", "lib");
  expect((await get("/unused")).warnings).toEqual([PARTIAL]);
  const { text } = await get("/symbols/overview", { name: "third", format: "text" });
  expect(text).toEqual(PARTIAL);
  expect(text).not.toContain("No uses");
  expect((await ask("/symbols/overview", { name: "chart" })).body.error).toEqual(PARTIAL);

  repository.git("sparse-checkout", "disable");
  // A file that git is told to pass over, and one that the user deleted, make no checkout partial.
  repository.git("update-index", "--skip-worktree", "docs/deep/chart.py");
  repository.remove("docs/index.md");
  const reply = await get("/symbols/callers", { symbol: "third" });
  expect([reply.count, reply.warnings]).toEqual([1, undefined]);
});

const TILL = { "till.py": "def ring_up():\n    return 1\n", "shop.py": "from till import ring_up\nring_up()\n" };

function cloneInto(outer: Repository, path: string): void {
  outer.git("clone", "--quiet", createRepository(TILL).root, path);
}

test.each(["till", "clones/till"])("the ignored clone %s is named when nothing is found", async (path) => {
  const { get, ask, repository, app } = await explore({ ".gitignore": "/till/\n/clones/\n/trees/\n", "a.md": "Hi\n" });
  cloneInto(repository, path);
  repository.git("worktree", "add", "--quiet", "trees/other");
  await app.index();
  const hint = expect.stringContaining(`not indexed: ${path}. \`brain index ${path}\` adds one.`);
  expect((await ask("/symbols/overview", { name: "ring_up" })).body.error).toEqual(hint);
  expect((await get("/symbols/search", { q: "ring_up" })).warnings).toEqual([hint]);
  for (const mode of ["bm25", "hybrid"]) {
    expect((await app.post("/query", { query: "ring_up", mode })).body.warnings).toEqual([hint]);
  }

  await app.index(repository.path(path));
  expect((await get("/symbols/search", { q: "nothing" })).warnings).toBeUndefined();
});

test.each([
  ["an ignored clone that was added", { ".gitignore": "till/\n" }, true],
  ["an untracked clone that was added", { "a.md": "Hi\n" }, true],
  ["a clone in a plain folder", {}, false],
])("impact sees an edit in %s", async (_, files, git) => {
  const { get, repository, app } = await explore(files, { git });
  cloneInto(repository, "till");
  if (git) await app.index(repository.path("till"));
  repository.write("till/till.py", TILL["till.py"].replace("ring_up", "charge"));
  expect(await get("/impact")).toMatchObject({
    broken: [{ symbol: "ring_up", file: "till/till.py", change: "renamed" }],
    untraced_files: [],
  });
});

test("a repository beside the project that lacks the base gives its uncommitted changes, and is named", async () => {
  const { get, repository, app } = await explore({ "a.md": "Hi\n" });
  repository.git("branch", "release");
  const other = createRepository(TILL);
  await app.index(other.root);
  other.write("till.py", TILL["till.py"].replace("1", "2"));
  const { nodes, warnings } = await get("/impact", { base: "release" });
  expect(nodes[0]).toMatchObject({ file: other.path("till.py"), label: "ring_up" });
  expect(warnings).toEqual([expect.stringContaining(`${other.root} lacks that base`)]);
});
