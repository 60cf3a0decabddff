import { expect, test } from "vitest";
import { explore, SHOP } from "../../support/navigation.ts";

const labelsIn = ({ nodes }) => nodes.map(({ label, depth }) => `${depth} ${label}`);
const testsIn = ({ test_files }) => test_files.flatMap(({ tests }) => tests.map(({ name }) => name));

test("impact follows callers to the tests, within its limits", async () => {
  const { get } = await explore();
  const reply = await get("/impact", { symbol: "round" });
  expect(labelsIn(reply)).toEqual(["0 round", "1 Cart.total", "2 checkout", "3 pay"]);
  expect(testsIn(reply)).toEqual(["starts at zero", "asks for payment"]);
  expect(reply.truncated).toBe(false);
  expect(labelsIn(await get("/impact", { file: "src/money/round.ts", depth: 1 }))).toEqual(["0 round", "1 Cart.total"]);
  expect(await get("/impact", { symbol: "round", limit: 1 })).toMatchObject({ truncated: true, nodes: { length: 2 } });
  expect((await get("/impact", { symbol: "checkout", format: "mermaid" })).text).toBe(`flowchart RL
  classDef changed stroke-width:3px
  n0["checkout<br>src/checkout.ts:3"]:::changed
  t0(["test/checkout.test.ts"]) --> n0
  n1["pay<br>test/checkout.test.ts:4"]
  n1 --> n0`);
});

test("recursion ends, a closure stands for its function, and a guess stays a guess", async () => {
  const { get } = await explore({
    "a.py": `class Mailer:
    def send(self):
        ping()

def ping():
    pong()

def pong():
    def later():
        ping()

def notify(anything):
    anything.send()

def main():
    notify(1)
`,
  });
  const { nodes } = await get("/impact", { symbol: "ping" });
  expect(nodes.map(({ label, confidence }) => `${label} ${confidence}`)).toEqual([
    "ping resolved",
    "Mailer.send resolved",
    "pong resolved",
    "notify possible",
    "main possible",
  ]);
});

test("the diff has staged, unstaged and untracked changes, whatever git is configured to print", async () => {
  const odd = 'src/a "b" é.ts';
  const { get, repository } = await explore({
    ...SHOP,
    [odd]: "export function odd() {\n  return 1;\n}\n",
    "ci.yml": "a: 1\n",
  });
  expect((await get("/impact", { format: "text" })).text).toMatch(/^No code differs/);
  for (const setting of ["diff.noprefix=true", "color.ui=always", "diff.context=9"])
    repository.git("config", ...setting.split("="));
  repository.write("src/checkout.ts", repository.read("src/checkout.ts").replace("Pay", "Owe"));
  repository.git("add", "--all");
  repository.write(odd, "export function odd() {\n}\n");
  repository.write("src/new.ts", "export function fresh() {}\n");
  repository.write("ci.yml", "a: 2\n");

  const reply = await get("/impact");
  expect(labelsIn(reply)).toEqual(["0 odd", "0 checkout", "0 fresh", "1 pay"]);
  expect([testsIn(reply), reply.untraced_files]).toEqual([["asks for payment"], ["ci.yml"]]);
});

test("a renamed or deleted definition leads to what still uses it", async () => {
  const { get, repository } = await explore();
  repository.write(
    "src/money/round.ts",
    repository.read("src/money/round.ts").replace("function round", "function toCents"),
  );
  expect(labelsIn(await get("/impact", { depth: 1 }))).toEqual(["0 round (renamed)", "0 toCents", "1 Cart.total"]);
  repository.remove("src/money/round.ts");
  expect(testsIn(await get("/impact"))).toEqual(["starts at zero", "asks for payment"]);
});

test("a base compares with where the branch left it", async () => {
  const { get, ask, repository } = await explore();
  repository.git("switch", "--quiet", "--create", "topic");
  repository.write("test/cart.test.ts", repository.read("test/cart.test.ts").replace("toBe", "toEqual"));
  repository.commit();
  repository.git("switch", "--quiet", "main");
  repository.write("src/later.ts", "export function later() {}\n");
  repository.commit();
  repository.git("switch", "--quiet", "topic");

  const reply = await get("/impact", { base: "main" });
  expect([reply.nodes, reply.untraced_files, testsIn(reply)]).toEqual([[], [], ["starts at zero"]]);
  for (const query of [{ base: "nowhere" }, { base: "--output=x" }, { base: "main", symbol: "round" }]) {
    expect((await ask("/impact", query)).status).toBe(400);
  }
});

test("before the first commit everything is new, and outside git there is no diff", async () => {
  const files = { "a.py": "def alpha():\n    pass\n" };
  expect(labelsIn(await (await explore(files, { commit: false })).get("/impact"))).toEqual(["0 alpha"]);
  expect((await (await explore(files, { git: false })).ask("/impact")).body.error).toContain("not a git repository");
});
