import { execFileSync } from "node:child_process";
import { chmodSync, existsSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { isLocked } from "../../scripts/daemon/lock-holder.ts";
import { stopDaemon } from "../../scripts/daemon/stop.ts";
import { packageRoot } from "../../server/platform/installation.ts";
import { createFolder, Repository } from "../support/repository.ts";
import { createShop } from "../support/shop.ts";
import { Claude } from "./claude.ts";
import { textIn } from "./model.ts";

const GIT_URL = "https://example.com/brain.git";
const AWKWARD = `it's "cartTotal" $(touch pwned) \`touch pwned\` {"a":1}`;
const tool = (name, input) => ({ name: `mcp__plugin_brain_brain__${name}`, input });
const shell = (command) => ({ name: "Bash", input: { command } });
const delegate = (options = {}) => ({
  name: "Agent",
  input: {
    description: "Look",
    prompt: "Look at the till.",
    subagent_type: "general-purpose",
    run_in_background: false,
    ...options,
  },
});
const LOOK_UP = tool("symbol", { name: "cartTotal" });
const NOTE = tool("annotate", { target: "cartTotal", note: "Prices are in cents." });
const HINT = "This project has Brain";
const REFUSED = /haven't granted it|requires approval/;

/** The working tree as a user would get it: committed, with no node_modules and no bundle. */
function copyOfPlugin(): Repository {
  const listing = execFileSync("git", ["ls-files", "-coz", "--exclude-standard"], { cwd: packageRoot() });
  const paths = String(listing).split("\0");
  const present = paths.filter((path) => path && existsSync(join(packageRoot(), path)));
  const copy = new Repository(
    Object.fromEntries(present.map((path) => [path, readFileSync(join(packageRoot(), path))])),
  );
  chmodSync(copy.path("bin/brain"), statSync(join(packageRoot(), "bin/brain")).mode);
  copy.commit();
  return copy;
}

const plugin = copyOfPlugin();
const claude = new Claude();
let installed: string;

beforeAll(async () => {
  claude.home.write(".gitconfig", `[url "file://${plugin.root}"]\n\tinsteadOf = ${GIT_URL}\n`);
  await claude.run(["plugin", "marketplace", "add", GIT_URL]);
  const started = performance.now();
  await claude.run(["plugin", "install", "brain@brain"]);
  console.log(`claude plugin install, from a full npm cache: ${((performance.now() - started) / 1000).toFixed(1)} s`);
  [{ installPath: installed }] = JSON.parse(await claude.run(["plugin", "list", "--json"]));
});

afterAll(() => {
  for (const folder of [plugin, claude.home]) folder.dispose();
});

// First, since the installed plugin has no bundle yet.
test("first use: a conversation and its subagent get the hint, and the project is left as it was", async () => {
  const { repository } = createShop();
  const { requests } = await claude.converseUnapproved(repository.root, "Delegate.", [delegate()]);
  const [parent, subagent] = requests.map(({ messages }) => textIn(messages));
  expect(parent).toContain(HINT);
  expect(subagent).not.toContain("Delegate.");
  expect(subagent).toContain(HINT);
  expect(repository.git("status", "--short", "--ignored")).toBe("");
  expect(isLocked(repository.root)).toBe(false);
  expect((await claude.converseUnapproved(claude.home.root, "Hello.")).seen).not.toContain(HINT);
});

test("first use: `brain` is on the shell's PATH, and runs once the user allows it", async () => {
  const { repository } = createShop();
  repository.write(".claude/settings.local.json", JSON.stringify({ permissions: { allow: ["Bash(brain symbol *)"] } }));
  const moves = ["which brain", "brain symbol cartTotal", "brain setup claude"].map(shell);
  const [found, answer, approval] = resultsOf(await claude.converseUnapproved(repository.root, "Look.", moves));
  expect(found).toContain(join(installed, "bin", "brain"));
  expect(answer).toContain("prices.reduce");
  expect(approval).toMatch(REFUSED);
});

test("first use: `setup claude` approves the reading tools and no other, until it is undone", async () => {
  const { repository, brain } = createShop();
  const talk = async () => resultsOf(await claude.converseUnapproved(repository.root, "Look.", [LOOK_UP, NOTE]));
  expect(await talk()).toEqual([expect.stringMatching(REFUSED), expect.stringMatching(REFUSED)]);
  await brain.text(["setup", "claude"]);
  expect(await talk()).toEqual([expect.stringContaining("prices.reduce"), expect.stringMatching(REFUSED)]);
  await brain.text(["setup", "claude", "--remove"]);
  expect(await talk()).toEqual([expect.stringMatching(REFUSED), expect.stringMatching(REFUSED)]);
});

test("first use: the hint and the approval hold in a worktree, and for a subagent in one of its own", async () => {
  const { repository, brain } = createShop();
  const worktree = join(createFolder(), "apart");
  repository.git("worktree", "add", worktree);
  onTestFinished(() => stopDaemonsOfWorktrees(repository));
  const before = await claude.converseUnapproved(worktree, "Look.", [LOOK_UP]);
  expect(before.seen).toContain(HINT);
  expect(resultsOf(before)[0]).toMatch(REFUSED);

  await brain.text(["setup", "claude"]);
  const approved = [expect.stringContaining("prices.reduce"), expect.stringMatching(REFUSED)];
  expect(resultsOf(await claude.converseUnapproved(worktree, "Look.", [LOOK_UP, NOTE]))).toEqual(approved);
  const moves = [delegate({ isolation: "worktree" }), LOOK_UP, NOTE, shell("which brain")];
  const { requests } = await claude.converseUnapproved(repository.root, "Delegate.", moves);
  expect(textIn(requests[1].messages)).toContain(HINT);
  expect(requests.slice(2, 5).map(lastResultIn)).toEqual([...approved, expect.stringContaining("bin/brain")]);
});

test("the manifests pass validation, with no warning but that they name no version", async () => {
  for (const path of [plugin.root, plugin.path(".claude-plugin/plugin.json")]) {
    const report = await claude.run(["plugin", "validate", path]);
    expect(report).toContain("Validation passed");
    for (const warnings of report.match(/Found \d+ warnings?:\s+.*/g))
      expect(warnings).toMatch(/1 warning:\s+.*No version/);
  }
});

test("an install from a git URL brings the dependencies", () => {
  expect(installed.startsWith(claude.home.root)).toBe(true);
  expect(existsSync(join(installed, "node_modules", ".package-lock.json"))).toBe(true);
});

test("/brain search takes awkward text, and returns real hits", async () => {
  const { repository } = createShop();
  const { seen } = await claude.converse(repository.root, `/brain search ${AWKWARD}`);
  expect(seen).toContain(`Brain ran /brain search ${AWKWARD}\n`);
  expect(seen).toMatch(/src\/cart\.ts:\d/);
  expect(repository.git("status", "--short")).toBe("");
});

test("/brain alone gives the help, and starts nothing", async () => {
  const { repository } = createShop();
  const { seen } = await claude.converse(repository.root, "/brain");
  expect(seen).toContain("/brain callers NAME");
  expect(existsSync(repository.path(".claude/doc-serve"))).toBe(false);
});

test("a skill's command starts the daemon", async () => {
  const { repository } = createShop();
  const { seen } = await claude.converse(repository.root, "Where are line items added up?", [
    { name: "Skill", input: { skill: "brain:brain-search" } },
    (skill) => ({ name: "Bash", input: { command: /^brain search .*$/m.exec(skill)?.[0] ?? "false" } }),
  ]);
  expect(seen).toMatch(/src\/cart\.ts:\d/);
  expect(isLocked(repository.root)).toBe(true);
});

test("a note left through MCP is saved by Stop, and reaches the next conversation", async () => {
  const { repository, brain } = createShop();
  const first = await claude.converse(repository.root, "Look around.", [
    tool("search", { query: "refund" }),
    tool("annotate", { target: "cartTotal", note: "Prices are in cents." }),
    tool("create_task", { title: "Round the totals" }),
  ]);
  expect(first.seen).toMatch(/docs\/refunds\.md:\d/);
  expect(first.requests).toHaveLength(4);
  const { symbol_definitions } = JSON.parse(repository.read(".coderlm/annotations.json"));
  expect(symbol_definitions).toEqual({ "src/cart.ts::cartTotal": "Prices are in cents." });

  await brain.killDaemon();
  const { seen } = await claude.converse(repository.root, "Carry on.");
  expect(seen).toContain("src/cart.ts::cartTotal: Prices are in cents.");
  expect(seen).toContain("[need to be done] Round the totals");
  await expect.poll(() => isLocked(repository.root)).toBe(true);
});

const WRITE_VOUCHER = {
  name: "Bash",
  input: { command: "echo 'export function redeemVoucher() {}' > src/voucher.ts" },
};

test("after EnterWorktree, the tools answer from the worktree", async () => {
  const { repository } = createShop();
  const moves = [
    { name: "EnterWorktree", input: { name: "vouchers" } },
    WRITE_VOUCHER,
    tool("search", { query: "redeem voucher" }),
    tool("impact", {}),
  ];
  const { requests } = await claude.converse(repository.root, "Work apart.", moves, [
    "--allowedTools",
    "EnterWorktree",
  ]);
  await stopDaemonsOfWorktrees(repository);
  expect(existsSync(repository.path("src/voucher.ts"))).toBe(false);
  for (const request of requests.slice(-2)) expect(lastResultIn(request)).toContain("src/voucher.ts");
});

test("a subagent in a worktree of its own gets answers from there, and its parent does not", async () => {
  const { repository } = createShop();
  const delegation = { description: "Add", prompt: "Add it.", subagent_type: "general-purpose", isolation: "worktree" };
  const lookUp = tool("symbol", { name: "redeemVoucher" });
  const moves = [
    { name: "Agent", input: { ...delegation, run_in_background: false } },
    WRITE_VOUCHER,
    lookUp,
    undefined,
    lookUp,
  ];
  const { requests } = await claude.converse(repository.root, "Delegate.", moves);
  await stopDaemonsOfWorktrees(repository);
  const [subagent, parent] = [3, 5].map((turn) => lastResultIn(requests[turn]));
  expect(subagent).toContain("src/voucher.ts");
  expect(parent).toMatch(/no symbol|not found/i);
});

/** What each move of a conversation without subagents led to. */
function resultsOf({ requests }): string[] {
  return requests.slice(1).map(lastResultIn);
}

function lastResultIn({ messages }): string {
  return textIn(messages.flatMap(({ content }) => content).findLast(({ type }) => type === "tool_result"));
}

async function stopDaemonsOfWorktrees(repository: Repository): Promise<void> {
  const roots = repository.git("worktree", "list", "--porcelain").match(/(?<=^worktree ).+/gm);
  for (const root of roots.slice(1)) await stopDaemon(root);
}

test("a plugin folder with no node_modules sets itself up", async () => {
  const newcomer = new Claude();
  onTestFinished(() => newcomer.home.dispose());
  const { repository } = createShop();
  expect(existsSync(plugin.path("node_modules"))).toBe(false);
  const { seen } = await newcomer.converse(repository.root, "/brain search refund", [], ["--plugin-dir", plugin.root]);
  expect(seen).toMatch(/docs\/refunds\.md:\d/);
});

// Last, since it moves the installed plugin.
test("a new commit reaches the installed plugin, and replaces its running daemon", async () => {
  const { repository } = createShop();
  await claude.converse(repository.root, "/brain search cart");
  const source = "server/render/search.ts";
  plugin.write(source, plugin.read(source).replaceAll("Found ", "Newly found "));
  plugin.commit();
  await claude.run(["plugin", "marketplace", "update", "brain"]);
  await claude.run(["plugin", "update", "brain@brain"]);
  expect((await claude.converse(repository.root, "/brain search cart")).seen).toContain("Newly found ");
});
