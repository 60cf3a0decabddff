import { spawnSync } from "node:child_process";
import { accessSync, constants, existsSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import manifest from "../../package.json" with { type: "json" };
import { loadConfiguration } from "../../server/config/config.ts";
import { readRuntime } from "../../server/config/runtime.ts";
import type { Settings } from "../../server/config/settings.ts";
import { messageOf } from "../../server/platform/errors.ts";
import { shipsDatabases } from "../../server/platform/git.ts";
import { packageRoot } from "../../server/platform/installation.ts";
import { cannotWrite, homeFolder, refuseLinkedStateFolder, stateFolderOf } from "../../server/platform/paths.ts";
import { refuseIfUntrusted, runGit } from "../../server/platform/programs.ts";
import { programPath } from "../../server/platform/system.ts";
import type { Health } from "../../server/protocol/daemon.ts";
import type { IndexStatus } from "../../server/protocol/indexing.ts";
import { unmetRequests } from "./client.ts";
import { Connection } from "./connection.ts";
import { findDaemon, isOutdated } from "./discover.ts";
import { loadDaemonEntry } from "./spawn.ts";

export interface Finding {
  name: string;
  status: "ok" | "warning" | "fault";
  message: string;
  /** Null where there is nothing to fix, or the message says how. */
  fix: string | null;
}

type Verdict = Omit<Finding, "name">;

/** Returns null where it does not apply. What it throws is a fault, whose message names the fix. */
type Check = (root: string | null) => Promise<Verdict | null> | Verdict | null;

const ok = (message: string): Verdict => ({ status: "ok", message, fix: null });
const warning = (message: string, fix: string | null = null): Verdict => ({ status: "warning", message, fix });
const fault = (message: string, fix: string | null = null): Verdict => ({ status: "fault", message, fix });

/** Packages with a binary for each platform, which can be present and still not load. */
const NATIVE_PACKAGES = ["libsql", "fs-native-extensions"];

const CHECKS: Record<string, Check> = {
  // The launcher has refused any that cannot work.
  node: () => ok(process.version),

  dependencies: () => {
    const require = createRequire(import.meta.url);
    const fix = `Run \`npm ci --ignore-scripts\` in ${packageRoot()}, or install Brain again.`;
    const names = Object.keys(manifest.dependencies);
    const missing = names.filter(
      (name) => !require.resolve.paths(name)?.some((folder) => existsSync(join(folder, name))),
    );
    if (missing.length) return fault(`Missing: ${missing.join(", ")}`, fix);
    try {
      for (const name of NATIVE_PACKAGES) require(name);
    } catch (error) {
      return fault(messageOf(error).split("\n")[0] ?? "", fix);
    }
    return ok(`${names.length} packages`);
  },

  git: () => {
    const { status, stdout } = spawnSync(programPath("git"), ["--version"], { encoding: "utf8", windowsHide: true });
    return status === 0
      ? ok(stdout.trim())
      : warning("git was not found", "Install git, so that Brain sees the files that git does.");
  },

  project: async (root) => {
    if (!root) return warning("No project here", "Run this inside a project's folder to check that too.");
    const folder = stateFolderOf(root);
    refuseLinkedStateFolder(folder);
    try {
      accessSync(existsSync(folder) ? folder : root, constants.W_OK);
    } catch (error) {
      throw cannotWrite(folder, error);
    }
    refuseIfUntrusted(await runGit(root, ["rev-parse"]));
    if (!shipsDatabases(root)) return ok(root);
    return warning(
      `Git tracks databases in ${folder}. Brain leaves them unopened, and keeps its own under ${homeFolder()}`,
      "If they are yours, untrack them with `git rm --cached`.",
    );
  },

  config: (root) => {
    const { settings, warnings } = loadConfiguration(root);
    return warnings.length ? warning(warnings.join(" ")) : ok(`${settings.mode} mode, ${settings.store} store`);
  },

  providers: async (root) => {
    const settings = settingsIfValid(root);
    if (!settings) return null;
    const warnings = await loadDaemonEntry().checkProviders(settings);
    if (warnings.length) return warning(warnings.join(" "));
    return ok(`embeddings: ${settings.embedding_provider}, summaries: ${settings.summary_provider ?? "none"}`);
  },

  database: async (root) => {
    const settings = settingsIfValid(root);
    return settings?.store === "postgres" ? ok(await loadDaemonEntry().checkDatabase(settings)) : null;
  },

  daemon: async (root) => {
    if (!root) return null;
    const runtime = await findDaemon(root);
    if (runtime) {
      const { status, message } = await Connection.to(runtime).request<Health>({ path: "/health" });
      const unmet = unmetRequests(runtime);
      if (status === "degraded") return fault(message, "`brain logs --errors` has the details.");
      if (isOutdated(runtime)) return warning("It runs an older Brain", "The next command restarts it.");
      return unmet.length
        ? warning(unmet.join(" "))
        : ok(`${runtime.base_url}, pid ${runtime.pid}, ${runtime.mode} mode`);
    }
    // Loaded only here: it needs a native package, whose failure the doctor must live to report.
    const { isLocked } = await import("./lock-holder.ts");
    if (isLocked(root))
      return fault("It holds the lock but does not answer", "If that lasts, run `brain stop --force`.");
    if (readRuntime(stateFolderOf(root)) === "missing") return ok("Not running; `brain search` starts it");
    return warning("The last daemon ended without tidying up", "Run `brain start`. `brain logs --errors` may say why.");
  },

  index: async (root) => {
    const status = await indexStatusOf(root);
    if (!status) return null;
    const summary = `${status.total_documents} files, ${status.total_chunks} chunks`;
    if (status.last_error) return fault(status.last_error, "Remove the cause, then run `brain index --wait`.");
    if (status.indexed_folders.length === 0) return warning("Nothing is indexed", "Run `brain index --wait`.");
    if (status.warnings?.length) return warning(status.warnings.join(" "), "Run `brain index --wait FOLDER`.");
    if (status.indexing_in_progress) return ok(`${summary}, ${Math.floor(status.progress_percent)}% done`);
    if (status.problem_count === 0) return ok(summary);
    return warning(`${summary}; ${status.problem_count} skipped or partly understood`, "`brain status` names them.");
  },

  watcher: async (root) => {
    const watcher = (await indexStatusOf(root))?.watcher;
    if (!watcher || watcher.state === "off") return null;
    if (watcher.state === "watching") return ok("Watching for changes");
    return warning(
      `Answers stay fresh by scanning, which is slower: ${watcher.reason}`,
      "If Linux ran out of watches, raise fs.inotify.max_user_watches with sysctl, then run `brain stop`.",
    );
  },

  // Last, since the others look at the daemon as they found it. Loaded only here, for its native package.
  search: async (root) => ok(await (await import("./trial.ts")).trySearch(root)),
};

/** Leaves nothing running that was not. */
export async function runChecks(root: string | null): Promise<Finding[]> {
  const findings: Finding[] = [];
  for (const [name, check] of Object.entries(CHECKS)) {
    try {
      const verdict = await check(root);
      if (verdict) findings.push({ name, ...verdict });
    } catch (error) {
      findings.push({ name, ...fault(messageOf(error)) });
    }
  }
  return findings;
}

/** A broken config has its own finding. */
function settingsIfValid(root: string | null): Settings | null {
  try {
    return loadConfiguration(root).settings;
  } catch {
    return null;
  }
}

async function indexStatusOf(root: string | null): Promise<IndexStatus | null> {
  const runtime = root ? await findDaemon(root).catch(() => null) : null;
  return runtime && Connection.to(runtime).request<IndexStatus>({ path: "/health/status" });
}
