import { execFileSync } from "node:child_process";
import { generateKeyPairSync } from "node:crypto";
import { symlinkSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { describe, expect, test } from "vitest";
import { FolderWalker } from "../../../server/indexing/walk/folder-walker.ts";
import { indexedProject, openProject } from "../../support/project.ts";
import { createRepository } from "../../support/repository.ts";

const { privateKey } = generateKeyPairSync("ed25519", { privateKeyEncoding: { type: "pkcs8", format: "pem" } });

test("indexes the files that git sees, untracked ones too", async () => {
  const { repository, brain } = await indexedProject({
    ".gitignore": "plugins/*\n!plugins/app\n*.log\n",
    ".dockerignore": "*\n",
    "plugins/app/a.ts": "a",
    "plugins/other/b.ts": "b",
    "src/.gitignore": "made.ts\n",
    "src/made.ts": "c",
    "src/kept.log": "d",
  });
  repository.git("add", "--force", "src/kept.log");
  repository.write("src/new.ts", "e");
  const seenByGit = repository.git("ls-files", "-co", "--exclude-standard").split("\n").sort();
  expect(seenByGit).toEqual(expect.arrayContaining(["src/kept.log", "src/new.ts", "plugins/app/a.ts"]));
  expect(await brain.paths()).toEqual(seenByGit);
  expect(repository.git("status", "--porcelain")).not.toContain(".claude");
});

test("counts each skipped file by its reason", async () => {
  const { brain } = await indexedProject(
    {
      "logo.PNG": "x",
      "data.raw": Buffer.of(1, 0, 0, 2, 0, 0),
      ".env.local": "TOKEN=1",
      "deploy/id_rsa": "x",
      "account.json": JSON.stringify({ private_key: privateKey }),
      "package-lock.json": "{}",
      "app.min.js": "x",
      "bundle.js": "function a(){return 1};".repeat(300),
      "big.txt": "word ".repeat(3000),
      "main.py": "print(1)",
    },
    { max_file_size: 10_000 },
  );
  const { skipped_files, problems } = await brain.project.status();
  expect(skipped_files).toEqual({ binary: 2, secret: 3, lockfile: 1, minified: 2, too_large: 1 });
  expect(problems).toEqual([{ path: "big.txt", message: expect.stringContaining("max_file_size") }]);
  expect(await brain.paths()).toEqual(["main.py"]);
});

test("a private key inside code is masked", async () => {
  const { brain } = await indexedProject({ "tls.py": `SERVER_KEY = """${privateKey}"""\n` });
  const [hit] = await brain.search("SERVER_KEY");
  expect(hit.text).toContain("BEGIN PRIVATE KEY-----\n****");
  expect(hit.text).not.toContain(privateKey.split("\n")[1].slice(-20));
});

describe.each([
  ["a git repository", {}],
  ["a repository with no commits", { commit: false }],
  ["a folder without git", { git: false }],
])("in %s", (_, options) => {
  test("awkward names are indexed", async () => {
    const names = ["-rf.py", "a b/[id]*.ts", "合約/ÉTÉ.PY", "cafe\u0301.go", ":(glob)x.js", 'quo"te\n.md'];
    const files = Object.fromEntries(names.map((name) => [name, "needle"]));
    const repository = createRepository({}, { ...options, name: "Proyectos De César" });
    const brain = await openProject(repository.root);
    await brain.index();
    expect(await brain.search("needle")).toEqual([]);
    for (const [name, text] of Object.entries(files)) repository.write(name, text);
    expect(await brain.filesWith("needle")).toEqual(names.sort());
  });

  test("links are not followed, and a pipe is not read", async () => {
    const outside = createRepository({ "private.ts": "needle" }, { git: false });
    const repository = createRepository({ "real.ts": "needle" }, options);
    symlinkSync(outside.path("private.ts"), repository.path("file.ts"));
    symlinkSync(outside.root, repository.path("folder"));
    symlinkSync("loop", repository.path("loop"));
    symlinkSync(".", repository.path("self"));
    execFileSync("mkfifo", [repository.path("pipe.ts")]);
    const brain = await openProject(repository.root);
    await brain.index();

    expect(await brain.filesWith("needle")).toEqual(["real.ts"]);
    const { skipped_files, problems } = await brain.project.status();
    expect(skipped_files).toMatchObject({ outside_link: 2, link: 2 });
    expect(problems).toContainEqual({
      path: "folder",
      message: expect.stringContaining("`brain index` on it adds it"),
    });
    await brain.index({}, repository.path("folder"));
    expect(await brain.filesWith("needle")).toEqual([outside.path("private.ts"), "real.ts"]);
  });
});

test("goes into submodules, but not into a worktree inside the project", async () => {
  const library = createRepository({ "lib.ts": "needle" });
  const { repository, brain } = await indexedProject({ "app.ts": "needle" });
  repository.git("-c", "protocol.file.allow=always", "submodule", "add", library.root, "vendor/lib");
  repository.git("worktree", "add", ".claude/worktrees/a");
  expect(await brain.filesWith("needle")).toEqual(["app.ts", "vendor/lib/lib.ts"]);
  repository.write("vendor/lib/more.ts", "needle");
  expect(await brain.filesWith("needle")).toContain("vendor/lib/more.ts");
});

test.each([
  [{ exclude_patterns: ["**/fixtures/**"] }, ["a.py", "b.go", "docs/c.md"]],
  [{ include_patterns: ["*.py"] }, ["a.py", "src/fixtures/d.py"]],
  [{ recursive: false }, ["a.py", "b.go"]],
  [{ include_code: false }, ["docs/c.md"]],
  [{ supported_languages: ["Go"] }, ["b.go", "docs/c.md"]],
])("indexing again with %j leaves %j", async (options, expected) => {
  const { brain } = await indexedProject({ "a.py": "a", "b.go": "b", "docs/c.md": "c", "src/fixtures/d.py": "d" });
  await brain.index(options);
  expect(await brain.paths()).toEqual(expected);
});

test("an excluded folder is not walked, so nothing in it is watched", async () => {
  const repository = createRepository({ "src/a.py": "a", "src/fixtures/deep/b.py": "b" });
  const watched = [];
  const watcher = { watch: (directory) => void watched.push(directory) };
  const folder = { path: repository.root, options: { recursive: true } };
  const files = await new FolderWalker(folder, ["**/fixtures/**"], watcher).walk([repository.root]);
  expect(files).toEqual([repository.path("src/a.py")]);
  expect(watched).toEqual([repository.root, repository.path("src")]);
});

test("files that vanish during indexing leave no trace and no error", async () => {
  const doomed = Object.fromEntries(Array.from({ length: 300 }, (_, n) => [`old/${n}.md`, `needle ${n}`]));
  const repository = createRepository({ ...doomed, "kept.md": "needle" }, { commit: false });
  const brain = await openProject(repository.root);
  const { done } = await brain.project.index({ folder: repository.root, options: {} });
  for (const path of Object.keys(doomed)) {
    repository.remove(path);
    await setTimeout(1);
  }
  expect(await done).toMatchObject({ status: "success", errors: [] });
  expect(await brain.paths()).toEqual(["kept.md"]);
  expect((await brain.project.status()).skipped_files).toEqual({});
});

test("more files than max_files is refused with the way out", async () => {
  const brain = await openProject(createRepository({ a: "a", b: "b", c: "c" }).root, { max_files: 2 });
  expect(await brain.index()).toMatchObject({ status: "failed", errors: [expect.stringContaining("raise max_files")] });
});

test("a syntax error costs only the part that did not parse", async () => {
  const { brain } = await indexedProject({ "a.py": "def sound():\n    pass\n\ndef (((wreckage\n" });
  expect((await brain.search("sound"))[0].metadata.symbol_name).toBe("sound");
  expect(await brain.filesWith("wreckage")).toEqual(["a.py"]);
  expect((await brain.project.status()).problems[0].message).toContain("line 4");
});

test("a pattern may separate its folders as Windows does", async () => {
  const files = { "web/vendor/a.js": "a", "web/gen/b.js": "b", "web/c.js": "c", "[id].js": "d" };
  const { brain } = await indexedProject(files, {
    exclude_patterns: ["web\\vendor\\**", ".\\web\\gen\\", "\\[id\\].js"],
  });
  expect(await brain.paths()).toEqual(["web/c.js"]);
});
