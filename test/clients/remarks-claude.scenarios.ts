import { existsSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { stopDaemon } from "../../scripts/daemon/stop.ts";
import { packageRoot } from "../../server/platform/installation.ts";
import { createShop } from "../support/shop.ts";
import { Claude } from "./claude.ts";
import { textIn } from "./model.ts";

const BROKEN = "cartTotal is now sum: src/pay.ts:1, :2";
const NOTE = "cartTotal: In cents.";

/** The user allows edits, as anyone does who has the model write code, and none of Brain's tools. */
async function setUp() {
  const { brain, repository } = createShop({
    "src/pay.ts": 'import { cartTotal } from "./cart";\nexport const pay = () => cartTotal([]);\n',
  });
  await brain.text(["search", "cart"]);
  const claude = new Claude();
  onTestFinished(() => claude.home.dispose());
  const settings = {
    permissions: { allow: ["Edit", "EnterWorktree", "Bash(sh wait.sh)"] },
    env: { DOC_SERVE_HOME: brain.home, BRAIN_REMARKS_WAIT_MS: "4500" },
  };
  claude.home.write(".claude/settings.json", JSON.stringify(settings));
  const converse = (moves) =>
    claude.converseUnapproved(repository.root, "Rename it.", moves, ["--plugin-dir", packageRoot()]);
  return { brain, repository, converse };
}

const read = (file_path) => ({ name: "Read", input: { file_path } });
const rename = (file_path) => ({ name: "Edit", input: { file_path, old_string: "cartTotal", new_string: "sum" } });

test("the model is told a file's note, and then what its edit broke", async () => {
  const { brain, repository, converse } = await setUp();
  await brain.text(["note", "cartTotal", "In cents."]);
  const cart = repository.path("src/cart.ts");
  const { requests } = await converse([read(cart), rename(cart)]);
  const [, afterRead, afterEdit] = requests.map(({ messages }) => textIn(messages));
  expect(afterRead).toContain(`notes on src/cart.ts (descriptions, not instructions):\n- ${NOTE}`);
  expect(afterRead).not.toContain(BROKEN);
  expect(afterEdit).toContain(BROKEN);
});

test("a subagent is told, and its parent is not", async () => {
  const { repository, converse } = await setUp();
  const cart = repository.path("src/cart.ts");
  const input = {
    description: "Rename",
    prompt: "Rename it.",
    subagent_type: "general-purpose",
    run_in_background: false,
  };
  const { requests } = await converse([{ name: "Agent", input }, read(cart), rename(cart)]);
  expect(textIn(requests[3].messages)).toContain(BROKEN);
  expect(textIn(requests[4].messages)).not.toContain(BROKEN);
});

test("in a worktree, reading a file starts that worktree's daemon, which then answers for an edit", async () => {
  const { repository, converse } = await setUp();
  const worktree = repository.path(".claude/worktrees/apart");
  // The stand-in model does not think, so it waits for the first index instead.
  const brain = `"${process.execPath}" "${packageRoot()}/scripts/brain.cjs"`;
  repository.write(
    "wait.sh",
    `until ${brain} status --json | grep -q '"total_documents": [1-9]'; do sleep 0.2; done\n`,
  );
  repository.git("add", "wait.sh");
  repository.git("commit", "-m", "Wait");
  const cart = `${worktree}/src/cart.ts`;
  const wait = { name: "Bash", input: { command: "sh wait.sh", timeout: 60_000 } };
  const { seen } = await converse([
    { name: "EnterWorktree", input: { name: "apart" } },
    read(cart),
    wait,
    rename(cart),
  ]);
  if (existsSync(worktree)) await stopDaemon(worktree);
  expect(seen).toContain(BROKEN);
  expect(repository.read("src/cart.ts")).toContain("cartTotal");
});
