import assert from "node:assert/strict";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { $ } from "zx";
import manifest from "../package.json" with { type: "json" };

// Installs Brain in each way that a user can, from the files of this work tree, and searches a project with it.

const PLUGIN_PARTS = ["plugin.json", ".claude-plugin", "bin", "commands", "skills", "hooks", "models"].filter(
  existsSync,
);

const AS_PUBLISHED = "a tarball as it is published, without scripts";
const ADDED_PACKAGE = "fast-check";

const scratch = mkdtempSync(join(tmpdir(), "brain-package-"));
const env = { ...process.env, DOC_SERVE_HOME: join(scratch, "home"), npm_config_prefer_offline: "true" };
const inFolder = (cwd: string) => $({ cwd, env, quiet: true });

try {
  const source = await snapshot();
  const url = `git+${pathToFileURL(source)}`;
  const clone = join(scratch, "clone");
  await inFolder(scratch)`git clone ${source} ${clone}`;
  await searchWith("a fresh clone", join(clone, "scripts", "brain.cjs"));

  const tarball = join(scratch, `${manifest.name}-${manifest.version}.tgz`);
  await inFolder(clone)`npm pack --pack-destination ${scratch}`;
  await checkInstall("a tarball, globally", [tarball, "--global"]);
  await checkInstall("a git URL, globally", [url, "--global"]);
  await checkInstall("a git URL, without scripts", [url, "--ignore-scripts"]);

  await inFolder(clone)`npm run prepublishOnly && npm pack --pack-destination ${scratch}`;
  await checkInstall(AS_PUBLISHED, [tarball, "--ignore-scripts"]);

  await checkUpdate(source, clone);
  await changeLockfile(clone);
  await searchWith("a clone whose lockfile has changed", join(clone, "scripts", "brain.cjs"));
  assert.ok(existsSync(join(clone, "node_modules", ADDED_PACKAGE)), "the new dependency was not installed");
} finally {
  rmSync(scratch, { recursive: true, force: true, maxRetries: 5 });
}

/** Without the tests' packages, the launcher looks only at the folders of its sources. */
async function checkUpdate(source: string, clone: string): Promise<void> {
  const file = join(source, "scripts", "cli", "lifecycle.ts");
  writeFileSync(file, readFileSync(file, "utf8").replace("No servers are running.", "Updated."));
  await inFolder(source)`git -c user.name=CI -c user.email=ci@example.com commit --all --message update`;
  await inFolder(clone)`git pull`;
  assert.equal((await inFolder(clone)`node scripts/brain.mjs list`).stdout, "Updated.\n");
}

/** A repository of the work tree as it is, committed or not. */
async function snapshot(): Promise<string> {
  const folder = join(scratch, "source");
  const { stdout } = await inFolder(resolve())`git ls-files -z --cached --others --exclude-standard`;
  for (const file of stdout.split("\0").filter(existsSync)) cpSync(file, join(folder, file));
  await inFolder(
    folder,
  )`git init && git add --all && git -c user.name=CI -c user.email=ci@example.com commit -m Snapshot`;
  return folder;
}

/** As a pull may: a development dependency, which the clone lacks, becomes one that Brain needs. */
async function changeLockfile(clone: string): Promise<void> {
  assert.ok(!existsSync(join(clone, "node_modules", ADDED_PACKAGE)));
  await inFolder(clone)`npm install --package-lock-only --save-prod --no-audit --no-fund ${ADDED_PACKAGE}`;
}

async function checkInstall(label: string, args: string[]): Promise<void> {
  const prefix = mkdtempSync(join(scratch, "install-"));
  await inFolder(prefix)`npm install --prefix ${prefix} --no-audit --no-fund ${args}`;
  const isGlobal = args.includes("--global");
  const bins = join(prefix, isGlobal ? "bin" : "node_modules/.bin");
  const installed = join(prefix, isGlobal ? "lib" : "", "node_modules", manifest.name);
  for (const part of PLUGIN_PARTS) assert.ok(existsSync(join(installed, part)), `${label}: ${part} is missing`);
  for (const name of Object.keys(manifest.bin)) {
    assert.equal((await inFolder(prefix)`${join(bins, name)} --version`).stdout.trim(), manifest.version);
  }
  assert.equal((await inFolder(prefix)`${join(installed, "bin", "brain")} --version`).stdout.trim(), manifest.version);
  await searchWith(label, join(bins, "brain"));
  const builtAtRunTime = readdirSync(join(installed, "dist")).some((name) => name.startsWith("bundle-"));
  assert.ok(!builtAtRunTime || label !== AS_PUBLISHED, `${label}: the package held no bundle`);
  rmSync(prefix, { recursive: true });
}

async function searchWith(label: string, brain: string): Promise<void> {
  const project = mkdtempSync(join(scratch, "project-"));
  mkdirSync(join(project, "src"));
  writeFileSync(join(project, "src", "cart.py"), "def cart_total(prices):\n    return sum(prices)\n");
  const run = inFolder(project);
  try {
    const [hit] = JSON.parse((await run`${brain} search cart total --json`).stdout).results;
    assert.equal(hit?.metadata.symbol_name, "cart_total", `${label}: the file was not parsed`);
    assert.ok(hit.vector_score > 0, `${label}: the file was not embedded`);
    await run`${brain} doctor`;
  } finally {
    await run`${brain} stop --force`.nothrow();
  }
  console.log(`Works from ${label}`);
}
