import { existsSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { parse } from "jsonc-parser";
import { expect, test } from "vitest";
import { editJsonList } from "../../scripts/setup/edit.ts";
import { editInstructions } from "../../scripts/setup/instructions.ts";
import { createFolder } from "../support/repository.ts";
import { createShop } from "../support/shop.ts";

const SETTINGS = ".claude/settings.local.json";
const READING = ["search", "symbol", "impact", "trace", "routes", "unused", "map", "get_task", "list_tasks"];
const RULES = READING.map((name) => `mcp__plugin_brain_brain__${name}`);
const ADD = { section: "permissions", name: "allow", items: ["a", "b"], remove: false };
const REMOVE = { ...ADD, remove: true };

test.each([
  '{\n  "permissions": {\n    "allow": [\n      "Bash(ls *)"\n    ],\n    "deny": []\n  }\n}\n',
  '{"permissions": {"allow": ["Read", "Edit"]}, "model": "x"}',
  '{\r\n\t"permissions": {\r\n\t\t"allow": [\r\n\t\t\t// Mine\r\n\t\t\t"Read" // why\r\n\t\t]\r\n\t}\r\n}\r\n',
  '{\n  "permissions": {\n    "deny": [\n      "a"\n    ]\n  }\n}\n',
  '{\n  "model": "x"\n}\n',
])("settings come back as they were: %j", (text) => {
  const added = editJsonList(text, ADD);
  expect(parse(added).permissions.allow).toEqual(["a", "b", ...(parse(text).permissions?.allow ?? [])]);
  expect(editJsonList(added, ADD)).toBe(added);
  expect(editJsonList(added, REMOVE)).toBe(text);
  expect(editJsonList(text, REMOVE)).toBe(text);
});

test.each(["", '{"permissions": null}', '{"permissions": {"allow": null}}', '{"permissions": {"allow": []}}'])(
  "settings with no rules get them: %j",
  (text) => expect(JSON.parse(editJsonList(text, ADD))).toEqual({ permissions: { allow: ["a", "b"] } }),
);

test("rules are taken out wherever the client has moved them", () => {
  const edited = editJsonList('{"permissions": {"allow": ["x", "b", "y", "a", "b"]}}', REMOVE);
  expect(JSON.parse(edited).permissions.allow).toEqual(["x", "y"]);
});

test.each(["[]", '{"permissions": []}', '{"permissions": {"allow": "Read"}}'])("%s is refused", (text) => {
  expect(() => editJsonList(text, ADD)).toThrow("permissions.allow cannot be a list");
});

test("setup claude approves the reading tools and no other, once, for every worktree", async () => {
  const { brain, repository } = createShop();
  const cwd = join(createFolder(), "apart");
  repository.git("worktree", "add", cwd);
  const file = repository.path(SETTINGS);
  expect(await brain.json(["setup", "claude"], { cwd })).toEqual({ client: "claude", file, changed: true });
  expect(JSON.parse(repository.read(SETTINGS)).permissions.allow.sort()).toEqual(RULES.toSorted());
  expect(await brain.text(["setup", "claude"])).toContain("already approved");
  await brain.text(["setup", "claude", "--remove"]);
  expect(existsSync(file)).toBe(false);
});

test("setup claude --user follows CLAUDE_CONFIG_DIR, and keeps the user's own rules", async () => {
  const env = { CLAUDE_CONFIG_DIR: createFolder() };
  const file = join(env.CLAUDE_CONFIG_DIR, "settings.json");
  const own = JSON.stringify({ permissions: { allow: ["mcp__plugin_brain_brain__annotate"] } }, null, 2);
  writeFileSync(file, own);
  const { brain } = createShop();
  await brain.text(["setup", "claude", "--user"], { env });
  expect(JSON.parse(readFileSync(file, "utf8")).permissions.allow).toHaveLength(RULES.length + 1);
  await brain.text(["setup", "claude", "--user", "--remove"], { env });
  expect(readFileSync(file, "utf8")).toBe(own);
});

test.each(["", "# Rules\n", "# Rules", "# Rules\r\n\r\nBe kind.\r\n", "Marked by `<!-- brain:start -->`.\n\n"])(
  "instructions come back as they were: %j",
  (text) => {
    const added = editInstructions(text, false);
    expect(added.startsWith(text)).toBe(true);
    expect(added).toMatch(/^## Finding code with Brain\r?$/m);
    expect(editInstructions(added, false)).toBe(added);
    expect(editInstructions(added, true)).toBe(text);
  },
);

test("an older section is replaced where it stands, and one that has lost a mark is refused", () => {
  const text = "# Rules\n\n<!-- brain:start -->\nOld.\n<!-- brain:end -->\n\n## More\n";
  expect(editInstructions(text, false)).toBe(`# Rules\n\n${editInstructions("", false)}\n## More\n`);
  expect(editInstructions(text, true)).toBe("# Rules\n\n## More\n");
  expect(() => editInstructions("<!-- brain:start -->\nMine.\n", true)).toThrow("<!-- brain:end -->");
});

test("--instructions works alone or with a client, and only it touches AGENTS.md", async () => {
  const { brain, repository } = createShop();
  const file = repository.path("AGENTS.md");
  expect(await brain.error(["setup"])).toContain("Name a client (claude, cursor");
  expect(await brain.json(["setup", "--instructions"])).toEqual({ instructions: { file, changed: true } });
  const both = await brain.json(["setup", "cursor", "--instructions"]);
  expect(both).toMatchObject({ client: "cursor", changed: true, instructions: { changed: false } });
  await brain.text(["setup", "cursor", "--remove"]);
  expect(repository.read("AGENTS.md")).toContain("`impact`");
  await brain.text(["setup", "--instructions", "--remove"]);
  expect(repository.git("status", "--short")).toBe("");
});

test("AGENTS.md may be a link to the project's own Markdown, and to nothing else", async () => {
  const { brain, repository } = createShop({ "CLAUDE.md": "# Rules\n" });
  symlinkSync("CLAUDE.md", repository.path("AGENTS.md"));
  await brain.text(["setup", "--instructions"]);
  expect(repository.read("CLAUDE.md")).toContain("brain:start");
  for (const target of [repository.path("CLAUDE.md"), "src/cart.ts", "gone.md"]) {
    const other = createShop();
    symlinkSync(target, other.repository.path("AGENTS.md"));
    expect(await other.brain.error(["setup", "claude", "--instructions"])).toContain("symbolic link");
    expect(existsSync(other.repository.path(SETTINGS))).toBe(false);
  }
});
