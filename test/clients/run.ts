import { execFileSync, spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { packageRoot } from "../../server/platform/installation.ts";

// `npm run test:clients` downloads the real clients, then runs their scenarios with no network but loopback.
// Leading arguments name the clients to run, and the rest go to vitest.
// CLIENTS_TEST_FOLDER names a folder that keeps the downloads for the next run.

const PACKAGES = {
  claude: "@anthropic-ai/claude-code@2.1.353",
  codex: "@openai/codex@0.177.3",
  gemini: "@google/gemini-cli@0.72.0",
};
const QUIET = ["--ignore-scripts", "--no-audit", "--no-fund", "--loglevel=error"];
const ISOLATE = ["--map-root-user", "--net", "sh", "-c", 'PATH="$PATH:/usr/sbin" ip link set lo up && exec "$@"', "sh"];

const args = process.argv.slice(2);
const named = args.filter((_, at) => args.slice(0, at + 1).every((word) => word in PACKAGES));
const clients = named.length > 0 ? named : Object.keys(PACKAGES);
const kept = process.env.CLIENTS_TEST_FOLDER;
const folder = realpathSync(kept ?? mkdtempSync(join(tmpdir(), "brain-clients-")));

function npm(cwd: string, ...args: string[]): void {
  const started = performance.now();
  execFileSync("npm", [...args, ...QUIET], { cwd, stdio: ["ignore", "ignore", "inherit"] });
  console.log(`npm ${args.join(" ")}: ${((performance.now() - started) / 1000).toFixed(1)} s`);
}

/** Fills a cache, from which the client and the launcher install offline. This is the install's own step, from nothing. */
function fetchDependencies(): void {
  const staging = join(folder, "staging");
  mkdirSync(staging, { recursive: true });
  for (const file of ["package.json", "package-lock.json"]) cpSync(join(packageRoot(), file), join(staging, file));
  npm(staging, "ci", "--include=dev", "--cache", join(folder, "npm-cache"));
  rmSync(staging, { recursive: true });
}

try {
  // A copy that was kept is brought to the pinned version.
  for (const client of clients) npm(folder, "install", "--prefix", join(folder, client), PACKAGES[client]);
  if (clients.includes("claude") && !existsSync(join(folder, "npm-cache"))) fetchDependencies();

  const vitest = [join(packageRoot(), "node_modules/vitest/vitest.mjs"), "run", "-c", "test/clients/vitest.config.ts"];
  vitest.push(...clients.map((client) => `${client}.scenarios`), ...args.slice(named.length));
  const canIsolate = spawnSync("unshare", [...ISOLATE, "true"]).status === 0;
  if (!canIsolate) console.warn("`unshare --net` or `ip` is not available, so the clients run with a network.");
  const [program, ...prefix] = canIsolate ? ["unshare", ...ISOLATE, process.execPath] : [process.execPath];
  const options = {
    cwd: packageRoot(),
    env: { ...process.env, CLIENTS_TEST_FOLDER: folder },
    stdio: "inherit",
  } as const;
  process.exitCode = spawnSync(program, [...prefix, ...vitest], options).status ?? 1;
} finally {
  if (!kept) rmSync(folder, { recursive: true, force: true });
}
