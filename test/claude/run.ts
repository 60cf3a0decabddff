import { execFileSync, spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { packageRoot } from "../../server/platform/installation.ts";

// `npm run test:claude` downloads what the scenarios need, then runs them with no network but loopback.
// CLAUDE_TEST_FOLDER names a folder that keeps the downloads for the next run. Arguments go to vitest.

const CLIENT = "@anthropic-ai/claude-code@2.1.353";
const QUIET = ["--ignore-scripts", "--no-audit", "--no-fund", "--loglevel=error"];
const ISOLATE = ["--map-root-user", "--net", "sh", "-c", 'PATH="$PATH:/usr/sbin" ip link set lo up && exec "$@"', "sh"];

const kept = process.env.CLAUDE_TEST_FOLDER;
const folder = realpathSync(kept ?? mkdtempSync(join(tmpdir(), "brain-claude-")));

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
  if (!existsSync(join(folder, "node_modules"))) npm(folder, "install", "--prefix", folder, CLIENT);
  if (!existsSync(join(folder, "npm-cache"))) fetchDependencies();

  const vitest = [join(packageRoot(), "node_modules/vitest/vitest.mjs"), "run", "-c", "test/claude/vitest.config.ts"];
  const canIsolate = spawnSync("unshare", [...ISOLATE, "true"]).status === 0;
  if (!canIsolate) console.warn("`unshare --net` or `ip` is not available, so the client runs with a network.");
  const [program, ...prefix] = canIsolate ? ["unshare", ...ISOLATE, process.execPath] : [process.execPath];
  const options = {
    cwd: packageRoot(),
    env: { ...process.env, CLAUDE_TEST_FOLDER: folder },
    stdio: "inherit",
  } as const;
  process.exitCode = spawnSync(program, [...prefix, ...vitest, ...process.argv.slice(2)], options).status ?? 1;
} finally {
  if (!kept) rmSync(folder, { recursive: true, force: true });
}
