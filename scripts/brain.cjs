#!/usr/bin/env node
// The launcher. No build output is committed and Claude Code runs no build script, so this file makes the package
// ready (dependencies, then a bundle) before it runs a command. It is on every command's path: keep the warm path short.
// It is CommonJS because starting Node's loader of ES modules takes as long as all else that it does.
"use strict";

const builtin = process.getBuiltinModule;
// Brain loads ES modules with `require`, which 21, and 22 before 22.12, cannot do.
const [major, minor] = process.versions.node.split(".").map(Number);
if (!(major > 22 || (major === 22 && minor >= 12) || (major === 20 && minor >= 19))) {
  fail(`Brain needs Node 20.19, 22.12 or a later release, and this is ${process.version}. See https://nodejs.org.`);
}
const fs = builtin("node:fs");
const { dirname, join, parse, resolve } = builtin("node:path");

const ROOT = dirname(__dirname);
const PACKAGED = join(ROOT, "dist", "packaged");
const SETUP_FILES = ["scripts/brain.cjs", "package.json", "package-lock.json"];
const DAY_MS = 24 * 60 * 60 * 1000;
/** Within the hook's own limit in hooks.json. */
const FIRST_BUNDLE_WAIT_MS = 7000;

/** Those for which both the database and the file lock come built. */
const PLATFORMS = ["linux-x64", "linux-arm64", "darwin-x64", "darwin-arm64", "win32-x64"];

/** Output file to source. CommonJS where it can be, which Node loads faster and in less memory. */
const ENTRIES = {
  "cli.cjs": "scripts/cli/main.ts",
  "hook.cjs": "scripts/hooks/main.ts",
  "daemon.cjs": "server/daemon/main.ts",
  "save-notes.cjs": "server/daemon/save-notes.ts",
  "briefing.cjs": "server/daemon/briefing.ts",
  "catalogue.cjs": "server/api/catalogue.ts",
  "indexing-worker.mjs": "server/indexing/worker/main.ts",
};

/** Packages of many small files that an entry always loads. Reading them as one file is several times cheaper. */
const INLINED = {
  "cli.cjs": ["commander"],
  "daemon.cjs": ["@hono/node-server", "hono", "lru-cache", "p-limit", "porter2", "yocto-queue", "zod"],
};

/** Where bundles are made, the file that names the current one, and the lock on making one. */
let DIST, MANIFEST, LOCK;

launch(...process.argv.slice(2)).catch((error) => fail(`Brain could not set itself up in ${ROOT}: ${error.message}`));

async function launch(command, argument) {
  refuseUnsupportedPlatform();
  DIST = distFolder();
  [MANIFEST, LOCK] = [join(DIST, "current.json"), join(DIST, "setup.lock")];
  if (command === "--bundle") return console.log(await readyBundle());
  if (command === "--package") return withLock(bundleForPackage);
  if (command !== "hook") return run(join(await readyBundle(), "cli.cjs"), command);

  // Only the hook behind a typed /brain command may wait for set-up. The others make do with the last bundle.
  const folder = argument === "command" ? await readyBundle() : (packagedBundle() ?? lastBundle()?.folder);
  if (folder) return run(join(folder, "hook.cjs"), argument);
  const options = { detached: true, stdio: "ignore", windowsHide: true };
  builtin("node:child_process").spawn(process.execPath, [__filename, "--bundle"], options).unref();

  // The first conversation after an install would have no hint. It waits for a bundle, but never for npm.
  if (argument !== "session-start" || !isInstalled("esbuild")) return;
  const deadline = Date.now() + FIRST_BUNDLE_WAIT_MS;
  while (!lastBundle() && Date.now() < deadline) await new Promise((resolve) => setTimeout(resolve, 50));
  const first = lastBundle();
  if (first) run(join(first.folder, "hook.cjs"), argument);
}

function refuseUnsupportedPlatform() {
  const platform = `${process.platform}-${process.arch}`;
  if (!PLATFORMS.includes(platform)) {
    const advice =
      platform === "win32-arm64" ? " On Windows on ARM, install Node for x64, which Windows emulates." : "";
    fail(`Brain does not run on ${platform}. It runs on ${PLATFORMS.join(", ")}.${advice}`);
  }
  // The report is slow, so it is asked only where musl is installed at all.
  const hasMusl = fs.existsSync(`/lib/ld-musl-${process.arch === "x64" ? "x86_64" : "aarch64"}.so.1`);
  if (process.platform === "linux" && hasMusl && !process.report.getReport().header.glibcVersionRuntime) {
    fail(
      "Brain does not run on Alpine or other systems with musl: its file lock needs glibc. Use an image such as node:22-slim.",
    );
  }
}

/** As `require`, but keeps the code that V8 compiled for a command, so that its next run parses nothing. */
function run(file, command = "help") {
  const cache = `${file}.${command.replace(/\W/g, "")}.cache`;
  const source = `(function (require, module, __filename) {${fs.readFileSync(file, "utf8")}\n})`;
  const cachedData = attempt(() => fs.readFileSync(cache));
  const script = new (builtin("node:vm").Script)(source, { filename: file, cachedData });
  if (!cachedData || script.cachedDataRejected) {
    process.once("exit", (code) => code === 0 && attempt(() => replaceFile(cache, script.createCachedData())));
  }
  // Skips taking the runtime apart.
  process.once("beforeExit", () => process.exit());
  script.runInThisContext()((name) => builtin(name) ?? require(name), {}, file);
}

function replaceFile(path, content) {
  fs.writeFileSync(`${path}.${process.pid}`, content);
  fs.renameSync(`${path}.${process.pid}`, path);
}

function fail(message) {
  if (process.argv.includes("--json")) console.log(JSON.stringify({ error: message }));
  else console.error(message);
  process.exit(1);
}

async function readyBundle() {
  return packagedBundle() ?? currentBundle() ?? (await withLock(async () => currentBundle() ?? (await setUp())));
}

/** npm packs no lockfile, so a folder without one is an installed package. */
function isCheckout() {
  return fs.existsSync(join(ROOT, "package-lock.json"));
}

/** An installed package's sources do not change. It may have come with a bundle. */
function packagedBundle() {
  return !isCheckout() && fs.existsSync(PACKAGED) ? PACKAGED : undefined;
}

async function bundleForPackage() {
  installDependencies();
  fs.rmSync(PACKAGED, { recursive: true, force: true });
  await bundle(PACKAGED);
}

/**
 * npm's global install from git fails for any package with a `prepare` or `prepack` script, so only a published package
 * holds a bundle. Any other makes its own, and if root installed it, does so in the user's home, among links to the rest.
 */
function distFolder() {
  const isWritable = attempt(() => fs.accessSync(ROOT, fs.constants.W_OK) ?? true);
  if (isWritable || fs.existsSync(PACKAGED) || isCheckout()) return join(ROOT, "dist");
  const home = process.env.DOC_SERVE_HOME || join(builtin("node:os").homedir(), ".doc-serve");
  const mirror = resolve(home, "installs", ROOT.replace(/\W+/g, "-"));
  const parts = ["models", "scripts", "server", "ui"];
  if (!parts.every((name) => fs.existsSync(join(mirror, name)))) {
    fs.mkdirSync(mirror, { recursive: true, mode: 0o700 });
    const modules = dirname(dirname(require.resolve("esbuild/package.json")));
    for (const [name, target] of [["node_modules", modules], ...parts.map((part) => [part, join(ROOT, part)])])
      attempt(() => fs.symlinkSync(target, join(mirror, name), "junction"));
  }
  return join(mirror, "dist");
}

function lastBundle() {
  try {
    const { name, sources } = JSON.parse(fs.readFileSync(MANIFEST, "utf8"));
    const folder = join(DIST, name);
    return fs.existsSync(folder) && isInstalled("esbuild") ? { folder, sources } : undefined;
  } catch {
    return undefined;
  }
}

function currentBundle() {
  const last = lastBundle();
  return last?.sources.every(([source, time]) => modifiedAt(`${ROOT}/${source}`) === time) ? last.folder : undefined;
}

function modifiedAt(path) {
  return fs.statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
}

/** In an installed package, npm may have put a dependency in any folder above. */
function isInstalled(name, folder = ROOT) {
  if (fs.existsSync(join(folder, "node_modules", name))) return true;
  return folder !== dirname(folder) && !isCheckout() && isInstalled(name, dirname(folder));
}

/** Each bundle gets a folder of its own, since a running daemon still starts workers from the one it came from. */
async function setUp() {
  installDependencies();
  const startedAt = Date.now();
  const name = `bundle-${startedAt}`;
  const inputs = await bundle(join(DIST, name));
  const files = [...inputs, ...Object.values(ENTRIES)];
  // Looking at every source would be a sixth of a command's time. An update replaces files, which shows on their folders.
  // Only where the tests are installed is anyone likely to edit one in place.
  const watched = isInstalled("vitest") ? files : files.map((file) => dirname(file));
  const sources = [...new Set([...watched, ...SETUP_FILES])].map((source) => {
    const time = modifiedAt(join(ROOT, source));
    const editedMeanwhile = time >= startedAt && time <= Date.now();
    return [source, editedMeanwhile ? -1 : time];
  });
  replaceFile(MANIFEST, JSON.stringify({ name, sources }));
  removeUnusedBundles(name);
  return join(DIST, name);
}

/** Installs beside node_modules and renames, so that an interrupted install leaves nothing that looks complete. */
function installDependencies() {
  const modules = join(ROOT, "node_modules");
  const { dependencies } = require("../package.json");
  const missing = Object.keys(dependencies).find((name) => !isInstalled(name)) ?? (isCheckout() && outdatedPackage());
  if (!missing) return;
  if (!isCheckout()) throw new Error(`its dependency ${missing} is missing. Install Brain again.`);
  if (fs.lstatSync(modules, { throwIfNoEntry: false })?.isSymbolicLink()) {
    throw new Error(`node_modules is a link to a folder that lacks ${missing}. Run \`npm ci\` where it points.`);
  }

  console.error("Installing Brain's dependencies (once for each version)...");
  const staging = join(DIST, "install");
  fs.rmSync(staging, { recursive: true, force: true });
  fs.mkdirSync(staging);
  for (const file of ["package.json", "package-lock.json"]) fs.copyFileSync(join(ROOT, file), join(staging, file));
  const development = fs.existsSync(join(modules, "vitest")) ? "--include=dev" : "--omit=dev";
  const args = [
    "ci",
    development,
    "--ignore-scripts",
    "--no-global",
    "--location=project",
    "--no-audit",
    "--no-fund",
    "--loglevel=error",
  ];
  // On Windows npm is a batch file, which needs a shell. The arguments are constants.
  const options = { cwd: staging, stdio: ["ignore", 2, 2], shell: process.platform === "win32", windowsHide: true };
  const { status, error } = builtin("node:child_process").spawnSync("npm", args, options);
  if (status !== 0) throw new Error(`npm failed (${error?.message ?? "see above"}). Run \`npm ci\` in that folder.`);
  fs.rmSync(modules, { recursive: true, force: true });
  fs.renameSync(join(staging, "node_modules"), modules);
  fs.rmSync(staging, { recursive: true });
}

/** A package that the lockfile names, and that is not installed in that version. npm writes its record of those last. */
function outdatedPackage() {
  const packagesIn = (file) => attempt(() => JSON.parse(fs.readFileSync(join(ROOT, file), "utf8")).packages);
  const installed = packagesIn("node_modules/.package-lock.json");
  if (!installed) return ".package-lock.json";
  return Object.entries(packagesIn("package-lock.json") ?? {}).find(
    ([path, { version, dev, optional, devOptional }]) => {
      const mayBeAbsent = !path || dev || optional || devOptional;
      return installed[path] ? installed[path].version !== version : !mayBeAbsent;
    },
  )?.[0];
}

/** Bundles every entry into `folder` and returns the source files that went in. */
async function bundle(folder) {
  const { build } = require("esbuild");
  const stamp = { BUNDLED_AT: String(Date.now()) };
  const commonJs = {
    format: "cjs",
    banner: { js: `"use strict"; const importMetaUrl = require("node:url").pathToFileURL(__filename).href;` },
    define: { ...stamp, "import.meta.url": "importMetaUrl" },
    // `run` offers only `require`.
    supported: { "dynamic-import": false },
  };
  // Without splitting, a package that only a lazily imported file needs would be loaded at start-up.
  const esModule = { format: "esm", splitting: true, define: stamp };
  const entries = Object.entries(ENTRIES).filter(([, source]) => fs.existsSync(join(ROOT, source)));
  const builds = entries.map(([file, source]) =>
    build({
      absWorkingDir: ROOT,
      entryPoints: { [parse(file).name]: source },
      outdir: folder,
      outExtension: { ".js": parse(file).ext },
      chunkNames: `${parse(file).name}-[name]-[hash]`,
      bundle: true,
      plugins: [inlineOnly(INLINED[file] ?? [])],
      platform: "node",
      target: "node20.19",
      metafile: true,
      logLevel: "silent",
      // Source text stays in memory, at two bytes a character if a comment has one beyond Latin-1.
      minifyWhitespace: true,
      ...(file.endsWith(".cjs") ? commonJs : esModule),
    }),
  );
  const inputs = (await Promise.all(builds)).flatMap(({ metafile }) => Object.keys(metafile.inputs));
  // The thin side reads the operations as data. Loading them would cost a command more than all else it does.
  const describer = join(folder, "catalogue.cjs");
  const catalogue = require(describer).describeOperations();
  fs.writeFileSync(join(folder, "catalogue.json"), JSON.stringify(catalogue));
  fs.rmSync(describer);
  const sources = inputs.filter((input) => /^(?:scripts|server)\//.test(input));
  const age = { names: countNames(catalogue), changed_at: lastChangeOf(sources) };
  fs.writeFileSync(join(folder, "age.json"), JSON.stringify(age));
  return sources;
}

function countNames({ commands, tools }) {
  const parameters = commands.flatMap((command) => command.parameters);
  return commands.length + tools.length + parameters.flatMap(({ name, aliases = [] }) => [name, ...aliases]).length;
}

/** A file's own time says when it was checked out or installed, so it counts only where git knows no better. */
function lastChangeOf(sources) {
  const options = { cwd: ROOT, encoding: "utf8", stdio: ["ignore", "pipe", "ignore"], windowsHide: true };
  const git = (...args) => builtin("node:child_process").execFileSync("git", ["--git-dir=.git", ...args], options);
  const committedAt = attempt(() => 1000 * Number(git("rev-list", "-1", "--timestamp", "HEAD").split(" ")[0]));
  const edited = attempt(() => git("diff", "--name-only", "-z", "HEAD", "--").split("\0")) ?? sources;
  const times = sources.filter((source) => edited.includes(source)).map((source) => modifiedAt(join(ROOT, source)));
  return Math.max(committedAt ?? 0, ...times);
}

/** An esbuild plugin that leaves every other package in node_modules. */
function inlineOnly(packages) {
  const setup = (build) => {
    build.onResolve({ filter: /^[@a-z]/ }, ({ path, kind, importer }) => {
      // Commander loads this at once, for a feature that Brain does not use.
      if (path === "node:child_process" && /commander.lib/.test(importer)) return { path, namespace: "empty" };
      const isInlined = kind === "entry-point" || packages.some((name) => `${path}/`.startsWith(`${name}/`));
      return isInlined ? undefined : { path, external: true };
    });
    // Zod's messages in fifty other languages.
    build.onResolve({ filter: /\/locales\/index\.js$/ }, ({ path }) => ({ path, namespace: "empty" }));
    build.onLoad({ filter: /./, namespace: "empty" }, () => ({ contents: "" }));
  };
  return { name: "inline-only", setup };
}

/** A long-running process claims its bundle with a `<pid>.claim` file: see server/platform/installation.ts. */
function removeUnusedBundles(current) {
  for (const name of fs.readdirSync(DIST).filter((name) => name.startsWith("bundle-") && name !== current)) {
    const folder = join(DIST, name);
    const claimed = fs
      .readdirSync(folder)
      .some((file) => file.endsWith(".claim") && isAlive(Number.parseInt(file, 10)));
    if (!claimed && Date.now() - modifiedAt(folder) > DAY_MS) fs.rmSync(folder, { recursive: true, force: true });
  }
}

/** The lock is a folder that holds its owner's pid. Renaming onto a folder succeeds only while that one is empty. */
async function withLock(work) {
  const ticket = `${LOCK}.${process.pid}`;
  const holdersOfLock = () => attempt(() => fs.readdirSync(LOCK)) ?? [];
  fs.mkdirSync(join(ticket, String(process.pid)), { recursive: true });
  for (let waited = 0; ; waited += 50) {
    attempt(() => fs.renameSync(ticket, LOCK));
    if (holdersOfLock().includes(String(process.pid))) break;
    for (const pid of holdersOfLock().filter((pid) => !isAlive(Number(pid))))
      attempt(() => fs.rmdirSync(join(LOCK, pid)));
    attempt(() => fs.rmdirSync(LOCK));
    if (waited === 3000) console.error("Waiting for another Brain command to finish setting up...");
    if (waited > 600_000) throw new Error(`another set-up has held ${LOCK} for ten minutes. Delete it and try again.`);
    await new Promise((resolve) => setTimeout(resolve, 50));
  }
  try {
    return await work();
  } finally {
    fs.rmdirSync(join(LOCK, String(process.pid)));
    attempt(() => fs.rmdirSync(LOCK));
  }
}

/** For steps that lose a race now and then, where losing is fine. */
function attempt(step) {
  try {
    return step();
  } catch {
    return undefined;
  }
}

function isAlive(pid) {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return error.code === "EPERM";
  }
}
