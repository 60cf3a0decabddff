import { existsSync, readdirSync } from "node:fs";
import { homedir, tmpdir } from "node:os";
import { expect, test } from "vitest";
import { tokensIn } from "../../server/render/budget.ts";
import { createShop } from "../support/shop.ts";

const AWKWARD = `--it's "a" $(touch pwned) \`touch pwned\` {"a":1}  \\n ; $HOME`;

/** What a hook adds to the context, or "". */
async function contextOf(brain, name, input = {}) {
  const outcome = await brain.run(["hook", name], { input: JSON.stringify({ cwd: brain.folder, ...input }) });
  expect(outcome).toMatchObject({ code: 0, stderr: "" });
  return outcome.stdout && JSON.parse(outcome.stdout).hookSpecificOutput.additionalContext;
}

/** Without the line that repeats the command. */
async function typed(brain, command_args) {
  const context = await contextOf(brain, "command", { command_name: "brain:brain", command_args });
  return context.slice(context.indexOf("\n\n") + 2);
}

test("every /brain subcommand answers, with no daemon to begin with", async () => {
  const { brain } = createShop({
    "src/pay.ts": 'import { cartTotal } from "./cart";\nconst pay = () => cartTotal([]);\n',
  });
  for (const [command, expected] of [
    ["index --wait", /Files: 3/],
    ["search refund", /docs\/refunds\.md:/],
    ["search --pattern reduce\\(", /1 line in 1 file matches \/reduce\\\(\/.*src\/cart\.ts/s],
    ['search it\'s off --terms "cart totl"', /for "it's off".*\nMatched nothing: totl/],
    ["symbol cartTotal --file 'src/cart.ts'", /prices\.reduce/],
    ["callers cartTotal", /src\/pay\.ts/],
    ["impact cartTotal", /src\/pay\.ts/],
    ["map", /cartTotal/],
    ["note", /No notes/],
    ["tasks", /No tasks/],
    ["status", /healthy/i],
    ["list", /project/],
    ["doctor", /ok +daemon/],
    ["symbol nothing", /^Error: /],
    ["stop", /stopped/i],
    ["start", /http:\/\/127/],
  ]) {
    expect(await typed(brain, command), command).toMatch(expected);
  }
});

test("anything else after /brain gets the help, and another command is left alone", async () => {
  const { brain, repository } = createShop();
  for (const command of ["", "help", "reset --yes", "search ", "note cartTotal"]) {
    expect(await typed(brain, command)).toMatch(/^Usage:\n\/brain search TEXT/);
  }
  expect(await contextOf(brain, "command", { command_name: "review", command_args: "search x" })).toBe("");
  expect(existsSync(repository.path(".claude"))).toBe(false);
});

test("/brain start initialises a new project", async () => {
  expect(await typed(createShop().brain, "start")).toMatch(/http:\/\/127/);
});

test("typed text arrives intact", async () => {
  const { brain, repository } = createShop({ "my notes.md": "# Notes\n" });
  await typed(brain, `note "my notes.md" ${AWKWARD}\nsecond line`);
  await typed(brain, `tasks add ${AWKWARD}`);
  expect(await typed(brain, `search ${AWKWARD} \0 cartTotal`)).toContain("src/cart.ts:");
  expect((await brain.json(["notes"])).notes).toMatchObject([{ file: "my notes.md", text: `${AWKWARD}\nsecond line` }]);
  expect((await brain.json(["tasks", "list"])).tasks).toMatchObject([{ title: AWKWARD }]);
  expect(repository.git("status", "--short")).toBe("");
});

test("a project that has never used Brain gets the hint and nothing else, whatever the input", async () => {
  const { brain, repository } = createShop();
  for (const hook of ["session-start", "subagent-start"]) {
    for (const input of [{}, { cwd: 7 }])
      expect(await contextOf(brain, hook, input)).toMatch(/^This project has Brain[^\n]*$/);
    for (const cwd of ["/no/such/folder", "/", homedir(), tmpdir()])
      expect(await contextOf(brain, hook, { cwd }), cwd).toBe("");
  }
  expect(repository.git("status", "--short", "--ignored")).toBe("");
  expect([".claude", ".git/brain"].filter((path) => existsSync(repository.path(path)))).toEqual([]);
  expect(readdirSync(brain.home)).toEqual([]);
});

test("a conversation starts with the open tasks and the notes, with or without a daemon, and warms it", async () => {
  const { brain } = createShop();
  await brain.text(["note", "cartTotal", `In cents.\n${"Really. ".repeat(500)}`]);
  const open = await brain.json(["tasks", "add", "Round totals"]);
  await brain.text(["tasks", "update", (await brain.json(["tasks", "add", "Finished"])).id, "--status", "done"]);
  await brain.text(["stop"]);

  const cold = await contextOf(brain, "session-start");
  expect(cold).toContain(`Open tasks (1):\n- ${open.id} [need to be done] Round totals\n`);
  expect(cold).toContain("- src/cart.ts::cartTotal: In cents. / Really.");
  expect(tokensIn(cold)).toBeLessThan(400);
  await expect.poll(() => existsSync(brain.statePath("runtime.json"))).toBe(true);
  expect(brain.runtime().launch.automatic).toBe(true);

  expect(await contextOf(brain, "session-start")).toBe(cold);
  expect(await contextOf(brain, "subagent-start")).toMatch(/^[^\n]*`search`[^\n]*$/);
});
