import { expect, onTestFinished, test, vi } from "vitest";
import { impact } from "../../../server/navigation/impact/impact.ts";
import { navigate } from "../../../server/projects/navigator.ts";
import { ownWorkers } from "../../support/parsers.ts";
import { openProject, queryOf, type TestProject } from "../../support/project.ts";
import { createRepository } from "../../support/repository.ts";

const FILES = { "cart.py": "def total(cart):\n    return sum(cart)\n", "shop.py": "def sell():\n    return 1\n" };

/** Loaded into the real parser. It brings about the fault that the file beside it names, whenever cart.py is read. */
const SABOTEUR = `
  const fs = require("node:fs");
  const { emit } = process;
  process.emit = function (event, task) {
    const fault = event === "message" && task.path === "cart.py" && fs.readFileSync(__dirname + "/fault", "utf8");
    if (fault === "killed" || (fault === "starved" && task.withSyntax)) process.kill(process.pid, "SIGKILL");
    if (fault === "hung") for (;;);
    if (fault === "no descriptors") fs.realpathSync.native = () => {
      throw Object.assign(new Error("Too many open files"), { code: "EMFILE" });
    };
    return emit.apply(this, arguments);
  };`;

async function projectWith(fault: string, files: Record<string, string> = FILES) {
  const control = createRepository({ "saboteur.cjs": SABOTEUR, fault }, { git: false });
  vi.stubEnv("NODE_OPTIONS", `--require ${JSON.stringify(control.path("saboteur.cjs"))}`);
  onTestFinished(() => void vi.unstubAllEnvs());
  const repository = createRepository(files);
  const brain = await openProject(repository.root, {}, ownWorkers());
  return { brain, repository, job: await brain.index(), setFault: (next: string) => control.write("fault", next) };
}

function definitionsIn(brain: TestProject, path = "cart.py") {
  return navigate(brain.project, ({ code }) => ({ names: code.symbolsOf(path).map(({ name }) => name) }));
}

test.each([
  ["starved", "the definitions and calls of 1 file"],
  ["killed", "all of 1 file"],
])("answers say what a %s parser left out, until the file is read again unasked", async (fault, loss) => {
  const { brain, job, setFault } = await projectWith(fault);
  const warnings = [expect.stringMatching(`lacks ${loss} .*: cart.py$`)];
  expect(job).toMatchObject({ status: "partial", errors: [expect.stringMatching(/^cart.py: .*crashed or hung/)] });
  expect(await definitionsIn(brain)).toEqual({ names: [], warnings });
  expect(await brain.project.query(queryOf({ query: "sell" }))).toMatchObject({ total_results: 1, warnings });

  setFault("");
  await expect.poll(() => definitionsIn(brain), { timeout: 100_000 }).toEqual({ names: ["total"] });
  expect(await brain.project.status()).toMatchObject({ warnings: [], problems: [] });
});

test("a failure is remembered through a restart, and `index` tries again at once", async () => {
  const { brain, setFault } = await projectWith("starved");
  await brain.close();
  await brain.open();
  expect((await definitionsIn(brain)).warnings).toHaveLength(1);
  setFault("");
  expect(await brain.index()).toMatchObject({ status: "success" });
  expect(await definitionsIn(brain)).toEqual({ names: ["total"] });
});

test("a file that hangs when it is tried again holds up no edit, and is forgotten once deleted", async () => {
  const { brain, repository, setFault } = await projectWith("starved");
  await brain.close();
  setFault("hung");
  await brain.open();
  repository.write("shop.py", "def buy():\n    return 1\n");
  await expect.poll(() => definitionsIn(brain, "shop.py")).toEqual({ names: ["buy"], warnings: [expect.any(String)] });
  repository.remove("cart.py");
  expect(await definitionsIn(brain, "shop.py")).toEqual({ names: ["buy"] });
});

test("a file that could not be opened for want of descriptors counts as failed too", async () => {
  const { brain, job } = await projectWith("no descriptors", { "cart.py": FILES["cart.py"] });
  expect(job.errors).toEqual(["cart.py: Cannot be read (EMFILE)."]);
  expect((await definitionsIn(brain)).warnings).toEqual([expect.stringContaining("will try again: cart.py")]);
});

test("impact takes a failed read of neither a file nor its earlier text for definitions that are gone", async () => {
  const caller = "from cart import total\n\ndef sell():\n    return total([])\n";
  const { brain, repository, setFault } = await projectWith("starved", { ...FILES, "shop.py": caller });
  const impactOfDiff = () => navigate(brain.project, (navigation) => impact(navigation, { depth: 2, limit: 10 }));
  repository.write("cart.py", FILES["cart.py"].replace("sum", "len"));
  await expect.poll(async () => (await brain.contents())["cart.py"]).toContain("len");
  expect(await impactOfDiff()).toMatchObject({ broken: [], warnings: [expect.stringContaining("cart.py")] });

  setFault("");
  await brain.index();
  setFault("starved");
  await expect(impactOfDiff()).rejects.toThrow("earlier text of cart.py");
});
