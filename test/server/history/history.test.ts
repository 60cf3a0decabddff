import { execFileSync } from "node:child_process";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { companionsOf } from "../../../server/history/co-change.ts";
import type { CodeHistory } from "../../../server/protocol/history.ts";
import { renderHistory } from "../../../server/render/history.ts";
import { renderImpact } from "../../../server/render/impact.ts";
import { renderOverviews } from "../../../server/render/symbols.ts";
import { createTestApp } from "../../support/app.ts";
import { explore, openSession } from "../../support/navigation.ts";
import { createFolder, createRepository, type Repository } from "../../support/repository.ts";

const total = (name: string, result: string): string => `export function ${name}(prices: number[]): number {
  let sum = 0;
  for (const price of prices) sum += price * exchangeRate;
  return ${result};
}
`;
const greet = (word: string): string => `export function greet(name: string): string {
  const greeting = "${word}, dear customer of our shop";
  const farewell = "and thank you for coming to see us";
  const question = "how may we help you on this fine day";
  const promise = "we will do whatever is in our power";
  return [greeting, name, farewell, question, promise].join();
}
`;
const ROUNDED = "Math.round(sum)";

const told = ({ commits }: CodeHistory): string[] =>
  commits.map(({ subject, change, moved_from }) => [subject, change, moved_from].filter(Boolean).join(" | "));
const reasonOf = ({ commits, reason_commit }: CodeHistory) => commits.find(({ commit }) => commit === reason_commit);

function commit(repository: Repository, message: string, files: Record<string, string | null>): void {
  for (const [path, text] of Object.entries(files)) {
    if (text === null) repository.remove(path);
    else repository.write(path, text);
  }
  repository.commit(message);
}

function shop(): Repository {
  const repository = createRepository({ "cart.ts": greet("Hello") });
  const cart = (...parts: string[]): string => parts.join("\n");
  commit(repository, "Add up\n\nPeople want a total.", { "cart.ts": cart(total("sum", "sum"), greet("Hello")) });
  commit(repository, "Round\n\nThe bank refuses fractions.", {
    "cart.ts": cart(total("sum", ROUNDED), greet("Hello")),
  });
  commit(repository, "Greet", { "cart.ts": cart(total("sum", ROUNDED), greet("Hi")) });
  commit(repository, "Rename it", { "cart.ts": cart(total("total", ROUNDED), greet("Hi")) });
  commit(repository, "Reorder", { "cart.ts": cart(greet("Hi"), total("total", ROUNDED)) });
  commit(repository, "Rename the file", {
    "cart.ts": null,
    "my bäsket.ts": cart(greet("Hi"), total("total", ROUNDED)),
  });
  commit(repository, "Split", { "my bäsket.ts": greet("Hi"), "money.ts": `// Money.\n\n${total("total", ROUNDED)}` });
  commit(repository, "Use tabs", { "money.ts": `// Money.\n\n${total("total", ROUNDED).replaceAll("  ", "\t")}` });
  return repository;
}

const open = (root: string) => openSession(createTestApp(root), root);

function cloneOf(repository: Repository, ...flags: string[]): string {
  const root = join(createFolder(), "clone");
  repository.git("clone", "--quiet", ...flags, pathToFileURL(repository.root).href, root);
  return root;
}

const OF_TOTAL = [
  "Use tabs | reformatted",
  "Split | moved | my bäsket.ts",
  "Reorder | moved | cart.ts",
  "Rename it | edited",
  "Round | edited",
  "Add up | added",
];

test("a function, a line and a file are followed through moves and renames", async () => {
  const { get, ask } = await open(shop().root);
  const ofSymbol = await get("/symbols/history", { name: "total" });
  expect(told(ofSymbol)).toEqual(OF_TOTAL);
  expect(ofSymbol).toMatchObject({ symbol: "total", line_range: [3, 7], uncommitted: null, left_out: null });
  expect(reasonOf(ofSymbol)).toMatchObject({ body: "People want a total.", file: "cart.ts", author: "Test" });

  const ofLine = await get("/symbols/history", { name: "money.ts:6" });
  expect(told(ofLine)).toEqual(OF_TOTAL.filter((line) => !line.startsWith("Rename it")));
  expect(renderHistory(ofLine)).toMatch(/ \d{4}-\d\d-\d\d Split {2}\(moved from my bäsket.ts\)\n/);
  expect(renderHistory(ofLine)).toMatch(/by Test\n> Round\n> The bank refuses fractions.$/);

  const ofFile = await get("/symbols/history", { name: "my bäsket.ts" });
  expect(told(ofFile).slice(0, 3)).toEqual(["Split | edited", "Rename the file | moved | cart.ts", "Reorder | edited"]);
  expect(told(ofFile).at(-1)).toBe("First commit | added");
  expect(told(await get("/symbols/history", { name: "greet" }))).toEqual(["Greet | edited", "First commit | added"]);

  const cut = await get("/symbols/history", { name: "total", limit: 2 });
  expect([told(cut), cut.reason_commit]).toEqual([OF_TOTAL.slice(0, 2), null]);
  expect(cut.left_out).toContain("raise the limit");
  expect((await ask("/symbols/history", { name: "money.ts:8" })).body.error).toContain("has 7 lines");
  expect((await ask("/symbols/history", { name: "nowhere" })).status).toBe(404);

  expect((await get("/symbols/overview", { name: "total" })).history).toBeUndefined();
  const both = await get("/symbols/overview", { name: "total, money.ts", parts: "history" });
  expect(both.answers.map(({ history }) => told(history))).toEqual([OF_TOTAL, ["Use tabs | edited", "Split | added"]]);
  expect(renderOverviews(both)).toContain("> People want a total.");
});

test("uncommitted edits, moves and additions are accounted for", async () => {
  const repository = shop();
  const { get } = await open(repository.root);
  const history = (name: string) => get("/symbols/history", { name });
  const committed = repository.read("money.ts");
  repository.write("money.ts", `export const fee = 1;\n\n${committed.replace("sum = 0", "sum = fee")}`);
  expect(await history("fee")).toMatchObject({ commits: [], uncommitted: "added", left_out: null });
  expect(await history("money.ts:6")).toMatchObject({ uncommitted: "edited", reason_commit: null });
  const shifted = await history("money.ts:8");
  expect([shifted.uncommitted, reasonOf(shifted)?.subject]).toEqual([null, "Round"]);

  repository.remove("money.ts");
  repository.write("sums.ts", committed.replace("total", "addUp").replaceAll("\n", "\r\n"));
  const moved = await history("addUp");
  expect([moved.uncommitted, told(moved)]).toEqual(["edited", OF_TOTAL]);
});

test("a copy is an addition, and an edit on a branch beside a move is kept", async () => {
  const repository = createRepository({ "a.ts": `${total("total", "sum")}\n${greet("Hello")}` });
  commit(repository, "Copy", { "b.ts": greet("Hello").replace("greet(", "welcome(") });
  repository.git("checkout", "--quiet", "-b", "side");
  commit(repository, "Round", { "a.ts": `${total("total", ROUNDED)}\n${greet("Hello")}` });
  repository.git("checkout", "--quiet", "main");
  commit(repository, "Rename", { "a.ts": `${total("addUp", "sum")}\n${greet("Hello")}` });
  repository.git("merge", "--quiet", "--message", "Merge", "side");
  const { get } = await open(repository.root);
  expect(told(await get("/symbols/history", { name: "welcome" }))).toEqual(["Copy | added"]);
  expect(told(await get("/symbols/history", { name: "addUp" }))).toEqual(
    expect.arrayContaining(["Round | edited", "Rename | edited", "First commit | added"]),
  );
});

test("messages are masked and safe to print, and git's configuration changes nothing", async () => {
  const repository = createRepository({ "app/a.ts": total("total", "sum"), ".gitattributes": "*.ts diff=odd\n" });
  const token = `ghp_${"aB3dE6gH9jK2mN5pQ8sT1vW4yZ7bC0eF3hJ6"}`;
  commit(repository, `Round \u001b[2J\n\nTried with ${token}\n@@ -1 +1 @@`, { "app/a.ts": total("total", ROUNDED) });
  const marker = repository.path("ran");
  const settings = { "diff.odd.textconv": `touch ${marker}`, "diff.external": `touch ${marker}`, "color.ui": "always" };
  for (const setting of Object.entries({ ...settings, "diff.noprefix": "true", "log.showRoot": "false" })) {
    repository.git("config", ...setting);
  }
  const { get } = await open(repository.root);
  const reply = await get("/symbols/history", { name: "app/a.ts:4" });
  expect(told(reply)).toEqual(["Round \ufffd[2J | edited", "First commit | added"]);
  expect(reply.commits[0].body).toMatch(/^Tried with \S*\*{20}/);
  expect(JSON.stringify(reply)).not.toContain(token.slice(8));
  expect(existsSync(marker)).toBe(false);
});

test("a shallow clone, a partial one, a long history and no git each say what is left out", async () => {
  const repository = shop();
  const shallow = await (await open(cloneOf(repository, "--depth=3"))).get("/symbols/history", { name: "total" });
  expect([told(shallow), shallow.reason_commit]).toEqual([OF_TOTAL.slice(0, 2), null]);
  expect(shallow.left_out).toContain("This clone is shallow");

  repository.git("config", "uploadpack.allowFilter", "true");
  const partial = cloneOf(repository, "--filter=blob:none");
  const objects = (): string => execFileSync("git", ["count-objects", "-v"], { cwd: partial, encoding: "utf8" });
  const before = objects();
  expect((await (await open(partial)).get("/symbols/history", { name: "total" })).left_out).toContain("git failed");
  expect(objects()).toBe(before);

  const deep = await (await open(repository.root)).get("/symbols/history", { name: "total", depth: 3 });
  expect(told(deep)).toEqual(OF_TOTAL.slice(0, 2));
  expect(deep.left_out).toContain("latest 3 commits");

  for (const [options, reason] of [
    [{ git: false }, "it is not in a git repository"],
    [{ commit: false }, "the repository has no commits"],
  ] as const) {
    const { get } = await explore({ Makefile: "all:\n" }, options);
    const reply = await get("/symbols/history", { name: "Makefile" });
    expect(reply).toMatchObject({ commits: [], left_out: `No history was read, since ${reason}.` });
  }
});

test("a subfolder has its own paths, and a skipped file says why it has no history", async () => {
  const repository = createRepository({ "top.txt": "0", "app/yarn.lock": "# lock\n" });
  for (const n of [1, 2, 3]) {
    commit(repository, `Step ${n}`, {
      "top.txt": `${n}`,
      "app/a.ts": total("total", `sum + ${n}`),
      "app/b.txt": `${n}`,
    });
  }
  const { get, ask } = await open(repository.root);
  expect((await ask("/symbols/history", { name: repository.path("app/yarn.lock") })).body.error).toContain("lock file");
  expect((await get("/symbols/history", { name: "total" })).commits[0].file).toBe("app/a.ts");
  expect(await companionsOf(repository.path("app"), ["a.ts"])).toEqual({
    usually_changed: [{ file: "b.txt", changes_with: "a.ts", together: 3, commits: 3 }],
  });
});

test("impact names the files that usually change with a diff's, and have not", async () => {
  const repository = createRepository({ "README.md": "# Shop\n" });
  for (const n of [1, 2, 3, 4]) {
    commit(repository, "Translate", { "en.json": `[${n}]`, "german.json": `[${n}, 0]`, "gone.json": `[${n}, 1]` });
    commit(repository, "Migrate", { "schema.sql": `-- ${n}`, [`migrations/${n}_step/up.sql`]: `-- step ${n}` });
  }
  commit(repository, "Tidy", { "german.json": null, "de.json": "[4, 0]", "gone.json": null });
  const { get } = await open(repository.root);
  repository.write("en.json", "[5]");
  repository.write("schema.sql", "-- 5");
  const reply = await get("/impact");
  expect(reply.usually_changed).toEqual([
    { file: "de.json", changes_with: "en.json", together: 4, commits: 4 },
    { file: "migrations/", changes_with: "schema.sql", together: 4, commits: 4 },
  ]);
  expect(renderImpact(reply)).toContain("a new file in migrations/  in 4 of the last 4 commits of schema.sql");
  expect((await get("/impact", { file: "en.json" })).usually_changed).toBeUndefined();

  repository.write("de.json", "[5, 0]");
  repository.write("migrations/5_step/up.sql", "-- step 5");
  expect((await get("/impact")).usually_changed).toEqual([]);

  repository.commit();
  const shallow = await (await open(cloneOf(repository, "--depth=2"))).get("/impact", { base: "HEAD~1" });
  expect(renderImpact(shallow)).toContain("known from only 2 commits, since the clone is shallow.");
});
