import { spawnSync } from "node:child_process";
import { entryPoint } from "../../server/platform/installation.ts";
import { Connection } from "../daemon/connection.ts";
import { findDaemon } from "../daemon/discover.ts";

const DAEMON_TIMEOUT_MS = 2000;
const ONE_SHOT_TIMEOUT_MS = 12_000;

/** The daemon is asked first, since it moves notes to where their code is now. If a save fails, the marker stays. */
export async function saveNotes(root: string): Promise<void> {
  if (await savedByDaemon(root).catch(() => false)) return;
  const options = { stdio: "ignore", timeout: ONE_SHOT_TIMEOUT_MS, windowsHide: true } as const;
  spawnSync(process.execPath, [entryPoint("save-notes"), root], options);
}

/** Also true if it refused a damaged file, as the one-shot entry would. */
async function savedByDaemon(root: string): Promise<boolean> {
  const runtime = await findDaemon(root);
  if (!runtime) return false;
  const request = { path: "/api/v1/annotations/save", body: {}, timeoutMs: DAEMON_TIMEOUT_MS };
  const { status } = await Connection.to(runtime).exchange(request);
  return status === 200 || status === 409;
}
