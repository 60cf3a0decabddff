import { basename } from "node:path";
import { registeredRoots } from "../../server/config/registry.ts";
import { type Runtime, readRuntime } from "../../server/config/runtime.ts";
import { stateFolderOf } from "../../server/platform/paths.ts";
import { findDaemon } from "./discover.ts";
import { isLocked } from "./lock-holder.ts";

interface Instance {
  project_root: string;
  project_name: string;
  base_url: string | null;
  pid: number | null;
  mode: Runtime["mode"] | null;
  /** `unhealthy` holds its lock but did not answer; `stale` is gone without having tidied up. */
  status: "running" | "unhealthy" | "stale";
  started_at: string | null;
}

export function listInstances(): Promise<Instance[]> {
  return Promise.all(registeredRoots().sort().map(describeInstance));
}

/** Never throws: one project's unreadable state must not hide the others. */
async function describeInstance(root: string): Promise<Instance> {
  let recorded: Partial<Runtime> = {};
  let status: Instance["status"] = "stale";
  try {
    if (isLocked(root)) status = "unhealthy";
    const runtime = readRuntime(stateFolderOf(root));
    if (typeof runtime === "object") recorded = runtime;
    if (status === "unhealthy" && (await findDaemon(root))) status = "running";
  } catch {
    // Reported with what was learnt so far.
  }
  const { base_url = null, pid = null, mode = null, started_at = null } = recorded;
  return { project_root: root, project_name: basename(root), base_url, pid, mode, status, started_at };
}
