import { execFileSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { isLocked } from "../../scripts/daemon/lock-holder.ts";
import { stopDaemon } from "../../scripts/daemon/stop.ts";
import { packageRoot } from "../../server/platform/installation.ts";
import { Repository } from "../support/repository.ts";
import { createShop } from "../support/shop.ts";
import { Claude } from "./claude.ts";
import { textIn } from "./model.ts";

const GIT_URL = "https://example.com/brain.git";
const AWKWARD = `it's "cartTotal" $(touch pwned) \`touch pwned\` {"a":1}`;
const tool = (name, input) => ({ name: `mcp__plugin_brain_brain__${name}`, input });

/** The working tree as a user would get it: committed, with no node_modules and no bundle. */
function copyOfPlugin(): Repository {
  const listing = execFileSync("git", ["ls-files", "-coz", "--exclude-standard"], { cwd: packageRoot() });
  const paths = String(listing).split("\0");
  const present = paths.filter((path) => path && existsSync(join(packageRoot(), path)));
  return new Repository(Object.fromEntries(present.map((path) => [path, readFileSync(join(packageRoot(), path))])));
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
  expect(seen).not.toContain("This project has Brain");
  expect(existsSync(repository.path(".claude/doc-serve"))).toBe(false);
});

test("a skill's script starts the daemon", async () => {
  const { repository } = createShop();
  const { seen } = await claude.converse(repository.root, "Where are line items added up?", [
    { name: "Skill", input: { skill: "brain:brain-search" } },
    (skill) => ({ name: "Bash", input: { command: /^node ".*" search .*$/m.exec(skill)?.[0] ?? "false" } }),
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

test("a subagent gets the hint", async () => {
  const { repository, brain } = createShop();
  await brain.text(["tasks"]);
  const delegation = { description: "Look", prompt: "Look at the till.", subagent_type: "general-purpose" };
  const { requests } = await claude.converse(repository.root, "Delegate.", [{ name: "Agent", input: delegation }]);
  const own = requests.map(({ messages }) => textIn(messages)).find((text) => !text.includes("Delegate."));
  expect(own).toContain("Look at the till.");
  expect(own).toContain("This project has Brain");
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
