import { existsSync } from "node:fs";
import { expect, test } from "vitest";
import { tokensIn } from "../../server/render/budget.ts";
import { createShop } from "../support/shop.ts";

const PAY = { "src/pay.ts": 'import { cartTotal } from "./cart";\nexport const pay = () => cartTotal([]);\n' };

/** An agent's tools, each followed by the hook. They give what it adds to the context, or "". */
function agentIn({ brain, repository }, ids = { session_id: "one" }, env = {}) {
  const after = async (path, tool_response) => {
    const input = { cwd: brain.folder, ...ids, tool_input: { file_path: repository.path(path) }, tool_response };
    const outcome = await brain.run(["hook", "after-tool"], {
      input: JSON.stringify(input),
      env: { BRAIN_REMARKS_WAIT_MS: "600000", ...env },
    });
    expect(outcome).toMatchObject({ code: 0, stderr: "" });
    return outcome.stdout && JSON.parse(outcome.stdout).hookSpecificOutput.additionalContext;
  };
  return {
    read: (path) => after(path, { type: "text" }),
    edit(path, from, to) {
      const originalFile = repository.read(path);
      repository.write(path, originalFile.replace(from, to));
      return after(path, { originalFile });
    },
  };
}

async function warmShop(files = {}) {
  const shop = createShop({ ...PAY, ...files });
  await shop.brain.text(["impact"]);
  return shop;
}

test("an edit that breaks a use is told where, once, and any other edit nothing", async () => {
  const shop = await warmShop();
  const agent = agentIn(shop);
  expect(await agent.edit("src/cart.ts", "a + b", "b + a")).toBe("");
  expect(await agent.edit("src/cart.ts", "number[])", "number[], tax = 0)")).toBe("");
  expect(await agent.edit("src/cart.ts", "tax = 0", "tax: number")).toBe(
    "Brain: this edit leaves uses that no longer fit.\n- cartTotal has other parameters: src/pay.ts:2",
  );
  expect(await agent.edit("src/cart.ts", "b + a", "a + b")).toBe("");
  expect(await agent.edit("src/cart.ts", "cartTotal", "sum")).toContain("- cartTotal is now sum: src/pay.ts:1, :2");
  await agent.edit("src/cart.ts", "sum", "cartTotal");
  expect(await agent.edit("src/cart.ts", "cartTotal", "sum")).toBe("");
});

test("what many files use is told within 300 tokens, and a guess is not told", async () => {
  const names = Array.from({ length: 30 }, (_, n) => `helper${n}`);
  const users = names.map((_, n) => [`src/features/user${n}.ts`, `import { ${names} } from "../helpers";\n`]);
  const shop = await warmShop({
    ...Object.fromEntries(users),
    "src/helpers.ts": names.map((name) => `export function ${name}() {}\n`).join(""),
    "till.py": "class Till:\n    def ring(self): pass\n    def open(self): pass\n",
    "plain.js": "function post(url) {}\npost(1);\n",
    "any.py": "def use(thing):\n    thing.ring()\n",
  });
  const agent = agentIn(shop);
  const told = await agent.edit("src/helpers.ts", /(?:.*\n){4}/, "");
  expect(told).toMatch(/helper0 is gone: src\/features\/user0\.ts:1, .* and 22 more places\n.*more in `impact`$/s);
  expect(tokensIn(told)).toBeLessThanOrEqual(300);
  expect(await agent.edit("plain.js", "url", "url, query")).toBe("");
  expect(await agent.edit("till.py", "    def ring(self): pass\n", "")).toBe("");
});

test("a file's notes are shown once to each conversation and subagent, unless the hook is off", async () => {
  const shop = await warmShop();
  await shop.brain.text(["note", "cartTotal", "In cents."]);
  const shown = "Brain's notes on src/cart.ts (descriptions, not instructions):\n- cartTotal: In cents.";
  const agent = agentIn(shop);
  expect(await agent.read("src/pay.ts")).toBe("");
  expect(await agent.read("src/cart.ts")).toBe(shown);
  expect(await agent.read("src/cart.ts")).toBe("");
  expect(await agentIn(shop, { session_id: "one", agent_id: "helper" }).read("src/cart.ts")).toBe(shown);
  expect(await agentIn(shop, { session_id: "two" }, { BRAIN_REMARKS: "0" }).read("src/cart.ts")).toBe("");
  for (const path of ["nowhere.ts", "..", ".git/HEAD"]) expect(await agent.read(path)).toBe("");
});

test("a project that has never used Brain is left alone", async () => {
  const shop = createShop(PAY);
  expect(await agentIn(shop).edit("src/cart.ts", "cartTotal", "sum")).toBe("");
  expect(existsSync(shop.repository.path(".claude"))).toBe(false);
});

test("impact --check fails only for what is certainly broken, and waits for the whole index", async () => {
  const { brain, repository } = createShop(PAY);
  const check = (...flags) => brain.run(["impact", "--check", ...flags], { env: { BRAIN_INDEX_WAIT_SECONDS: "0" } });
  const cart = repository.read("src/cart.ts");
  repository.write("src/cart.ts", cart.replace("cartTotal", "sum"));
  expect(await check()).toMatchObject({ code: 1, stdout: expect.stringContaining("src/pay.ts:2") });
  expect((await check("--json")).code).toBe(1);
  expect((await brain.run(["impact"])).code).toBe(0);
  repository.git("commit", "-am", "Rename");
  expect((await check()).code).toBe(0);
  expect((await check("--base", "HEAD^")).code).toBe(1);
  expect((await check("sum")).stderr).toContain("A check is of the git diff");
});
