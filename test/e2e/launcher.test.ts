import { execFile } from "node:child_process";
import {
  appendFileSync,
  chmodSync,
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from "node:fs";
import { join, resolve } from "node:path";
import { promisify } from "node:util";
import { expect, onTestFinished, test, vi } from "vitest";
import type { Brain } from "../support/brain.ts";
import { createRepository } from "../support/repository.ts";
import { createShop } from "../support/shop.ts";

/** A checkout that has its dependencies and has never been run. Installing them is in tools/check-package.ts. */
function createCheckout() {
  const repository = createRepository({}, { commit: false });
  const { root } = repository;
  for (const part of ["scripts", "server", "package.json", "package-lock.json"])
    cpSync(part, join(root, part), { recursive: true });
  symlinkSync(resolve("node_modules"), join(root, "node_modules"));
  symlinkSync(resolve("models"), join(root, "models"));
  return {
    repository,
    path: (name) => join(root, name),
    run: (...args) => promisify(execFile)(process.execPath, [join(root, "scripts/brain.cjs"), ...args]),
    bundles: () => readdirSync(join(root, "dist")).filter((name) => name.startsWith("bundle-")),
  };
}

test("commands that race bundle once, despite a dead lock holder, and again only after an edit", async () => {
  const { path, run, bundles } = createCheckout();
  mkdirSync(path("dist/setup.lock/99999999"), { recursive: true });
  for (const { stdout } of await Promise.all([1, 2, 3].map(() => run("list", "--json"))))
    expect(JSON.parse(stdout).total).toBe(0);
  expect(bundles()).toHaveLength(1);

  const cache = path(`dist/${bundles()[0]}/cli.cjs.list.cache`);
  expect(existsSync(cache)).toBe(true);
  writeFileSync(cache, "compiled by another Node");
  expect((await run("list")).stdout).toBe("No servers are running.\n");
  expect(bundles()).toHaveLength(1);

  const source = path("scripts/cli/lifecycle.ts");
  writeFileSync(source, readFileSync(source, "utf8").replace("No servers are running.", "Edited."));
  expect((await run("list")).stdout).toBe("Edited.\n");
});

/** Whether a command of that checkout replaces the project's daemon, or starts the first. */
async function takesOver({ path }, brain: Brain): Promise<boolean> {
  const pid = () => existsSync(brain.statePath("runtime.json")) && brain.runtime().pid;
  const before = pid();
  const options = { cwd: brain.folder, env: brain.env };
  await promisify(execFile)(process.execPath, [path("scripts/brain.cjs"), "tasks"], options);
  return pid() !== before;
}

test("of two installations, the one with the later commit runs the daemon, whichever was bundled last", async () => {
  const [newer, older] = ["2021-01-01T00:00Z", "2020-01-01T00:00Z"].map((date) => {
    const checkout = createCheckout();
    vi.stubEnv("GIT_COMMITTER_DATE", date);
    checkout.repository.commit();
    vi.unstubAllEnvs();
    return checkout;
  });
  const { brain } = createShop();
  await newer.run("--version");
  await takesOver(older, brain);
  expect([await takesOver(newer, brain), await takesOver(older, brain)]).toEqual([true, false]);
  // What the releases that compare bundles' times look at.
  expect(brain.runtime().build).toBeGreaterThan(Date.now());

  appendFileSync(older.path("server/daemon/main.ts"), "// An edit is later than any commit.\n");
  expect([await takesOver(older, brain), await takesOver(newer, brain)]).toEqual([true, false]);
  older.repository.git("checkout", "server");
  expect(await takesOver(older, brain), "an installation runs what it holds now").toBe(true);
});

test("without git, a Brain that lacks a command is the older, though it was installed and bundled later", async () => {
  const [newer, older] = [createCheckout(), createCheckout()];
  for (const { repository } of [newer, older]) repository.remove(".git");
  const source = "server/api/commands.ts";
  older.repository.write(source, older.repository.read(source).replace("(!command)", '(!command || name === "notes")'));
  const { brain } = createShop();
  await newer.run("--version");
  await takesOver(older, brain);
  expect([await takesOver(newer, brain), await takesOver(older, brain)]).toEqual([true, false]);
});

test("a source that does not compile is one JSON error that names it", async () => {
  const { path, run } = createCheckout();
  writeFileSync(path("scripts/cli/status.ts"), "export function {");
  const { code, stdout } = await run("list", "--json").catch((failure) => failure);
  expect([code, JSON.parse(stdout).error]).toEqual([1, expect.stringContaining("scripts/cli/status.ts:1")]);
});

test("a lockfile that names another version of a package is not taken for installed", async () => {
  const { path, run } = createCheckout();
  await run("list");
  const lock = JSON.parse(readFileSync(path("package-lock.json"), "utf8"));
  lock.packages["node_modules/zod"].version = "99.0.0";
  writeFileSync(path("package-lock.json"), JSON.stringify(lock));
  // Where node_modules is its own, the launcher installs at this point.
  await expect(run("list")).rejects.toThrow("a link to a folder that lacks node_modules/zod");
});

test("an installed package that cannot be written to bundles itself in the user's home", async () => {
  const { path } = createCheckout();
  rmSync(path("package-lock.json"));
  const { repository, brain } = createShop();
  chmodSync(path("."), 0o555);
  onTestFinished(() => chmodSync(path("."), 0o755));
  const asUser = process.getuid() === 0 ? ["setpriv", "--bounding-set=-all", "--inh-caps=-all"] : [];
  const [program, ...args] = [...asUser, process.execPath, path("scripts/brain.cjs"), "search", "cart total"];
  const { stdout } = await promisify(execFile)(program, args, { cwd: repository.root, env: brain.env });
  expect(stdout).toContain("src/cart.ts");
  expect(existsSync(path("dist"))).toBe(false);
});

test("doctor finds that the built-in word vectors are cut short, and says to reinstall", async () => {
  const { path } = createCheckout();
  rmSync(path("models"));
  mkdirSync(path("models"));
  writeFileSync(path("models/word-vectors.bin"), readFileSync("models/word-vectors.bin").subarray(0, 100_000));
  const { repository, brain } = createShop();
  const args = [path("scripts/brain.cjs"), "doctor", "--json"];
  const running = promisify(execFile)(process.execPath, args, { cwd: repository.root, env: brain.env });
  const { code, stdout } = await running.catch((failure) => failure);
  expect(code).toBe(1);
  expect(JSON.parse(stdout).checks.filter(({ status }) => status === "fault")).toContainEqual(
    expect.objectContaining({ message: expect.stringMatching(/word-vectors\.bin: the file is damaged\. Reinstall/) }),
  );
});
