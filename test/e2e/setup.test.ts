import { existsSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { editJson, editToml } from "../../scripts/setup/edit.ts";
import { launcherPath } from "../../server/platform/installation.ts";
import { createFolder } from "../support/repository.ts";
import { createShop } from "../support/shop.ts";

const ADD = { section: "servers", name: "brain", entry: { command: "brain" } };
const REMOVE = { ...ADD, entry: null };

test.each([
  '{\n  // Ours\n  "servers": {\n    // First\n    "other": {\n      "url": "x"\n    } // Last\n  }\n}\n',
  '{\r\n\t"theme": "dark", /* why */\r\n}\r\n',
])("JSON comes back as it was: %j", (text) => {
  const added = editJson(text, ADD);
  expect(added).toContain('"command": "brain"');
  expect(editJson(added, ADD)).toBe(added);
  expect(editJson(added, REMOVE)).toBe(text);
});

test.each(['# Mine\nmodel = "a" # why\n\n[servers.other]\nurl = "x"\n', 'a = [\r\n  ["b"],\r\n]\r\n'])(
  "TOML comes back as it was: %j",
  (text) => {
    const added = editToml(text, ADD);
    expect(added).toMatch(/\[servers\.brain\]\s+command = "brain"/);
    expect(editToml(added, ADD)).toBe(added);
    expect(editToml(added, REMOVE)).toBe(text);
  },
);

test("JSON with only a comment, or null for its servers, gets the entry", () => {
  expect(editJson("// None yet", ADD)).toMatch(/^\/\/ None yet\n\{\s+"servers": \{\s+"brain"/);
  expect(editJson("// None yet", REMOVE)).toBe("// None yet");
  expect(JSON.parse(editJson('{"servers": null}', ADD))).toEqual({ servers: { brain: ADD.entry } });
});

test("TOML may quote the entry's name in either way, and hold a 64-bit number", () => {
  const edited = editToml("seed = 9007199254740993\n[servers.'brain']\ncommand = 'old'\n", ADD);
  expect(edited).toBe('seed = 9007199254740993\n\n[servers.brain]\ncommand = "brain"\n');
});

test.each([
  [editJson, '{"servers": {},\n"servers": {}}', '"servers" is given a second time at line 2'],
  [editJson, '{"servers": {"brain": {},\n"brain": {}}}', '"brain" is given a second time at line 2'],
  [editToml, "a = 1\nb = \u00a01\n", "at line 2"],
  [editToml, "servers = { other = {} }\n", "servers is an inline table"],
])("what cannot be edited is refused with its cause (%#)", (edit, text, cause) => {
  expect(() => edit(text, ADD)).toThrow(cause);
});

test("what the user has added to the entry stays", () => {
  expect(JSON.parse(editJson('{"servers":{"brain":{"command":"old","env":{"A":"1"}}}}', ADD))).toEqual({
    servers: { brain: { command: "brain", env: { A: "1" } } },
  });
  const edited = editToml('[servers.brain]\ncommand = "old"\n[servers.brain.env]\nA = "1"\n# Next\n[next]\n', ADD);
  expect(edited).toMatch(/# Next\n\[next\].*command = "brain".*A = "1"/s);
});

test.each([
  ["cursor", ".cursor/mcp.json"],
  ["vscode", ".vscode/mcp.json"],
  ["codex", ".codex/config.toml"],
  ["gemini", ".gemini/settings.json"],
  ["opencode", "opencode.json"],
])("%s is set up in %s, once, and undone", async (client, file) => {
  const { brain, repository } = createShop();
  expect(await brain.json(["setup", client])).toEqual({ client, file: repository.path(file), changed: true });
  expect(repository.read(file)).toContain(launcherPath());
  expect(await brain.json(["setup", client])).toMatchObject({ changed: false });
  await brain.text(["setup", client, "--remove"]);
  expect(existsSync(repository.path(file))).toBe(false);
});

test("--user writes under the home folder", async () => {
  const HOME = createFolder();
  await createShop().brain.text(["setup", "gemini", "--user"], { env: { HOME } });
  expect(JSON.parse(readFileSync(join(HOME, ".gemini/settings.json"), "utf8")).mcpServers.brain.args).toContain("mcp");
});

test("a damaged file and a link are left alone", async () => {
  const { brain, repository } = createShop({ "opencode.json": '{\n  "a": 1\n  "b": 2\n}' });
  expect(await brain.error(["setup", "opencode"])).toContain("line 3");
  symlinkSync(createFolder(), repository.path(".cursor"));
  expect(await brain.error(["setup", "cursor"])).toContain("symbolic link");
  expect(repository.git("diff")).toBe("");
});
