import { execFileSync } from "node:child_process";
import { existsSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import * as toml from "smol-toml";
import { expect, test } from "vitest";
import { editJson, editToml } from "../../scripts/setup/edit.ts";
import { serverCommand } from "../../scripts/setup/server-command.ts";
import { VARIABLES_IN_USE } from "../../server/config/config.ts";
import { launcherPath } from "../../server/platform/installation.ts";
import { createFolder } from "../support/repository.ts";
import { createShop } from "../support/shop.ts";

const ADD = { section: "servers", name: "brain", change: (current) => ({ ...current, command: "brain" }) };
const REMOVE = { ...ADD, change: () => undefined };
const OURS = { command: "node", args: [launcherPath(), "mcp", "--tools", "agent"] };
const WORKSPACE = `\${workspaceFolder}`;
const FILES = [
  ["cursor", ".cursor/mcp.json", "mcpServers"],
  ["vscode", ".vscode/mcp.json", "servers"],
  ["codex", ".codex/config.toml", "mcp_servers"],
  ["gemini", ".gemini/settings.json", "mcpServers"],
  ["opencode", "opencode.json", "mcp"],
];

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
  expect(JSON.parse(editJson('{"servers": null}', ADD))).toEqual({ servers: { brain: { command: "brain" } } });
});

test("TOML may quote the entry's name in either way, and hold a 64-bit number", () => {
  const edited = editToml("seed = 9007199254740993\n[servers.'brain']\ncommand = 'old'\n", ADD);
  expect(edited).toBe("seed = 9007199254740993\n[servers.'brain']\ncommand = \"brain\"\n");
});

test.each([
  [editJson, '{"servers": {},\n"servers": {}}', '"servers" is given a second time at line 2'],
  [editJson, '{"servers": {"brain": {},\n"brain": {}}}', '"brain" is given a second time at line 2'],
  [editToml, "a = 1\nb = \u00a01\n", "at line 2"],
  [editToml, "servers = { other = {} }\n", "servers is an inline table"],
])("what cannot be edited is refused with its cause (%#)", (edit, text, cause) => {
  expect(() => edit(text, ADD)).toThrow(cause);
});

test("only the keys that change are written, so the comments in an entry stay", () => {
  const json = '{"servers":{"brain":{"command":"old", // Mine\n"env":{"A":"1" /* why */}}}}';
  expect(editJson(json, ADD)).toBe(json.replace("old", "brain"));
  const toml = `[servers.brain] # Mine\r\ncommand = """\r\nold"""\r\ncwd = 'x' # why\r\n[servers.brain.env]\r\ncommand = "1"`;
  expect(editToml(toml, ADD)).toBe(toml.replace('"""\r\nold"""', '"brain"'));
});

test.each([
  { command: "npx", args: ["-y", "second-brain", "mcp"] },
  { command: "brain", args: ["serve"] },
  { command: "/opt/notes/brain", args: ["mcp"] },
  { command: "node", args: ["/opt/notes/brain.cjs", "mcp"] },
  { command: ["uvx", "brain", 1] },
  { url: "http://127.0.0.1:1/mcp" },
  {},
])("%j is another program's entry", (entry) => {
  expect(serverCommand(entry)).toBeNull();
});

test.each([
  ["node /gone/scripts/brain.cjs mcp --tools all --path /p", `node ${launcherPath()} mcp --tools all --path /p`],
  ["/opt/bin/node --no-warnings /gone/scripts/brain.mjs mcp", `/opt/bin/node --no-warnings ${launcherPath()} mcp`],
  [`node ${WORKSPACE}/tools/scripts/brain.cjs mcp`],
  ["wsl node /elsewhere/scripts/brain.cjs mcp"],
  ["npx -y brain-plugin@0.1.0 mcp --tools=agent"],
  ["cmd /c C:\\npm\\brain.cmd mcp --tools agent"],
])("the user's command stays, but for a clone that has moved: %s", (written, wanted = written) => {
  const [command, ...args] = written.split(" ");
  expect(serverCommand({ command, args }).join(" ")).toBe(wanted);
  expect(serverCommand({ command: [command, ...args] }).join(" ")).toBe(wanted);
});

test("`brain` on the PATH is written as that, and a hand-written `brain mcp` is then ours", async () => {
  const { brain, repository } = createShop({
    "opencode.json": '{"mcp":{"brain":{"type":"local","command":["brain","mcp"]}}}',
  });
  const bin = createFolder();
  symlinkSync(launcherPath(), join(bin, "brain"));
  const env = { PATH: bin };
  expect(await brain.json(["setup", "opencode"], { env })).toMatchObject({ changed: false });
  await brain.text(["setup", "gemini"], { env });
  expect(JSON.parse(repository.read(".gemini/settings.json")).mcpServers.brain.command).toBe("brain");
});

test.each(FILES)("%s keeps another server named brain, and takes Brain beside it", async (client, file, section) => {
  const settings = { [section]: { brain: { command: "uvx", args: ["second-brain"] } } };
  const text = client === "codex" ? toml.stringify(settings) : JSON.stringify(settings, null, 2);
  const { brain, repository } = createShop({ [file]: text });
  expect(await brain.error(["setup", client, "--remove"])).toContain("does not run Brain");
  const wayOut = /--name [\w-]+/.exec(await brain.error(["setup", client]))[0].split(" ");
  expect(repository.read(file)).toBe(text);
  await brain.text(["setup", client, ...wayOut]);
  expect(repository.read(file)).toContain(launcherPath());
  await brain.text(["setup", client, ...wayOut, "--remove"]);
  expect(repository.read(file)).toBe(text);
});

test("Codex's entry gains the variables and the wait, and keeps what the user chose", async () => {
  const chosen = `args = ['${launcherPath()}', "mcp"] # All tools\nrequired = false\nstartup_timeout_ms = 9000\n`;
  const { brain, repository } = createShop({
    ".codex/config.toml": `[mcp_servers.brain]\ncommand = "node"\nenv_vars = [\n  "MINE",\n]\n${chosen}`,
  });
  expect(await brain.text(["setup", "codex"])).toContain("Updated Brain in");
  const text = repository.read(".codex/config.toml");
  expect(text).toContain(chosen);
  expect(text).not.toContain("startup_timeout_sec");
  expect(toml.parse(text).mcp_servers.brain.env_vars).toEqual(["MINE", ...VARIABLES_IN_USE]);
});

test("every variable of Brain's own that its code names is among those that are passed on", () => {
  // Only Claude Code runs the hooks, and it withholds nothing from them.
  const folders = ["server", "scripts", ":!scripts/hooks"];
  const found = execFileSync("git", ["grep", "-ohwE", "(BRAIN|DOC_SERVE)_[A-Z_]+", ...folders]);
  expect(VARIABLES_IN_USE).toEqual(expect.arrayContaining([...new Set(String(found).trim().split("\n"))]));
});

test("Gemini CLI's entry refers to the variables that it withholds, and holds no value of theirs", async () => {
  const mine = { ...OURS, trust: true, env: { BRAIN_TOKEN: "$MY_TOKEN" } };
  const { brain, repository } = createShop({
    ".gemini/settings.json": JSON.stringify({ mcpServers: { brain: mine } }),
  });
  await brain.text(["setup", "gemini"], { env: { OPENAI_API_KEY: "made-up" } });
  expect(JSON.parse(repository.read(".gemini/settings.json")).mcpServers.brain).toMatchObject({
    ...mine,
    env: { ...mine.env, OPENAI_API_KEY: "$OPENAI_API_KEY", DATABASE_URL: "$DATABASE_URL" },
  });
});

test.each(FILES)("%s is set up in %s, once, and undone", async (client, file) => {
  const { brain, repository } = createShop();
  expect(await brain.json(["setup", client])).toEqual({ client, file: repository.path(file), changed: true });
  expect(repository.read(file)).toContain(launcherPath());
  expect(await brain.json(["setup", client])).toMatchObject({ changed: false });
  await brain.text(["setup", client, "--remove"]);
  expect(existsSync(repository.path(file))).toBe(false);
});

test.each([
  ["gemini", "HOME", ".gemini/settings.json"],
  ["gemini", "GEMINI_CLI_HOME", ".gemini/settings.json"],
  ["codex", "CODEX_HOME", "config.toml"],
  ["opencode", "XDG_CONFIG_HOME", "opencode/opencode.json"],
])("%s --user writes under %s", async (client, variable, file) => {
  const folder = createFolder();
  const env = { HOME: createFolder(), GEMINI_CLI_HOME: "", [variable]: folder };
  await createShop().brain.text(["setup", client, "--user"], { env });
  expect(readFileSync(join(folder, file), "utf8")).toContain(launcherPath());
});

test.each(FILES.slice(0, 2))("%s is told the workspace only in a project's file", async (client, file, section) => {
  const { brain, repository } = createShop();
  await brain.text(["setup", client]);
  expect(repository.read(file)).toContain(WORKSPACE);
  const options = { env: { HOME: createFolder(), XDG_CONFIG_HOME: "" } };
  const own = await brain.json(["setup", client, "--user"], options);
  // What an earlier release wrote there is mended.
  if (client === "vscode") writeFileSync(own.file, repository.read(file));
  await brain.text(["setup", client, "--user"], options);
  expect(JSON.parse(readFileSync(own.file, "utf8"))[section].brain).toEqual({ type: "stdio", ...OURS });
});

test("a damaged file and a link are left alone", async () => {
  const { brain, repository } = createShop({ "opencode.json": '{\n  "a": 1\n  "b": 2\n}' });
  expect(await brain.error(["setup", "opencode"])).toContain("line 3");
  symlinkSync(createFolder(), repository.path(".cursor"));
  expect(await brain.error(["setup", "cursor"])).toContain("symbolic link");
  expect(repository.git("diff")).toBe("");
});
