import { type Runtime, readRuntime } from "../../server/config/runtime.ts";
import { type CodeAge, codeAge, VERSION } from "../../server/platform/installation.ts";
import { parseJsonObject } from "../../server/platform/json.ts";
import { stateFolderOf } from "../../server/platform/paths.ts";
import { isLoopbackUrl } from "../../server/platform/urls.ts";
import { INSTANCE_HEADER } from "../../server/protocol/daemon.ts";
import { sendToDaemon } from "./http.ts";

const HEALTH_TIMEOUT_MS = 2000;

/** The daemon of a project, or for null the shared one, if it is running and answers. Starts and changes nothing. */
export async function findDaemon(root: string | null): Promise<Runtime | null> {
  const runtime = readRuntime(stateFolderOf(root));
  // A copy of a project holds the original's runtime.json, and a cloned one may hold anything.
  if (typeof runtime !== "object" || runtime.project_root !== root || !isLoopbackUrl(runtime.base_url)) return null;
  return (await answersAs(runtime).catch(() => false)) ? runtime : null;
}

/** Whoever is on the port sees the token only after showing that it knows the instance id. */
async function answersAs({ base_url, instance_id, token }: Runtime): Promise<boolean> {
  const url = new URL("/health", base_url);
  const probe = { method: "GET", timeoutMs: HEALTH_TIMEOUT_MS, maxReplyBytes: 64 * 1024 };
  let reply = await sendToDaemon(url, probe);
  if (reply.status === 401 && reply.headers[INSTANCE_HEADER] === instance_id)
    reply = await sendToDaemon(url, { ...probe, token });
  return parseJsonObject(reply.text)?.instance_id === instance_id;
}

/** Whether the daemon runs an earlier version than this command, or earlier code of the same version. */
export function isOutdated({ version = "0", code }: Runtime): boolean {
  const [theirs, ours] = [partsOf(version), partsOf(VERSION)];
  const differences = ours.map((part, index) => (theirs[index] ?? 0) - part);
  return (differences.find(Boolean) ?? compareCode(code, codeAge())) < 0;
}

/** One installation runs what it holds now, even an earlier commit. Between two, when each was bundled says nothing. */
function compareCode(theirs: CodeAge | undefined, ours: CodeAge | undefined): number {
  if (!ours) return 0;
  if (!theirs) return -1;
  if (theirs.installation === ours.installation) return theirs.bundled_at - ours.bundled_at;
  return theirs.names - ours.names || theirs.changed_at - ours.changed_at;
}

function partsOf(version: string): number[] {
  return version.split(".", 3).map((part) => Number.parseInt(part, 10));
}
