import { execFile } from "node:child_process";
import {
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
import { expect, onTestFinished, test } from "vitest";
import { createFolder } from "../support/repository.ts";
import { createShop } from "../support/shop.ts";

/** A checkout that has its dependencies and has never been run. Installing them is in tools/check-package.ts. */
function createCheckout() {
  const root = createFolder();
  for (const part of ["scripts", "server", "package.json", "package-lock.json"])
    cpSync(part, join(root, part), { recursive: true });
  symlinkSync(resolve("node_modules"), join(root, "node_modules"));
  return {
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
  symlinkSync(resolve("models"), path("models"));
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
