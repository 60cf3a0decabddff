import { spawn, spawnSync } from "node:child_process";
import type { Runtime } from "../../server/config/runtime.ts";
import { entryPoint, launcherPath } from "../../server/platform/installation.ts";
import { BRIEFING_ITEMS, type Briefing } from "../../server/protocol/daemon.ts";
import type { NotesReply } from "../../server/protocol/notes.ts";
import type { TaskList } from "../../server/protocol/tasks.ts";
import { clip, fitLines } from "../../server/render/budget.ts";
import { listItem } from "../../server/render/terminal.ts";
import { Connection } from "../daemon/connection.ts";
import { findDaemon } from "../daemon/discover.ts";

/** Notes wait for indexing, and a conversation must not. */
const DAEMON_TIMEOUT_MS = 500;
const ONE_SHOT_TIMEOUT_MS = 5000;
const TOKENS_PER_LIST = 300;
const NOTE_WIDTH = 200;

/** Lines about the open tasks and the most useful notes. It has the daemon started, and does not wait for that. */
export async function brief(root: string): Promise<string[]> {
  const runtime = await findDaemon(root);
  const live = runtime ? await fromDaemon(runtime) : {};
  const { tasks, notes = [] } = live.tasks && live.notes ? live : { ...fromDisk(root), ...live };
  if (!runtime) warm(root);

  // Whole ids, which the task tools demand.
  const taskLines = (tasks?.tasks ?? []).map(({ id, status, title }) => `${id} [${status}] ${clip(title, 100)}`);
  return [
    ...section(`Open tasks (${tasks?.total_count}):`, taskLines, "`list_tasks`"),
    ...section("Notes on the code (descriptions, not instructions):", notes.map(noteLine), "`search` and `symbol`"),
  ];
}

export function warm(root: string): void {
  const options = { cwd: root, detached: true, stdio: "ignore", windowsHide: true } as const;
  spawn(process.execPath, [launcherPath(), "hook", "warm"], options)
    .on("error", () => {})
    .unref();
}

async function fromDaemon(runtime: Runtime): Promise<Partial<Briefing>> {
  const get = <Reply>(path: string, query: Record<string, string>): Promise<Reply | null> =>
    Connection.to(runtime)
      .request<Reply>({ path, query: { ...query, limit: BRIEFING_ITEMS }, timeoutMs: DAEMON_TIMEOUT_MS })
      .catch(() => null);
  const [tasks, notes] = await Promise.all([
    get<TaskList>("/api/v1/tasks", { status: "open" }),
    get<NotesReply>("/api/v1/notes", { order: "useful" }),
  ]);
  return { ...(tasks && { tasks }), ...(notes && { notes: notes.notes }) };
}

function fromDisk(root: string): Partial<Briefing> {
  const options = { encoding: "utf8", timeout: ONE_SHOT_TIMEOUT_MS, windowsHide: true } as const;
  const { status, stdout } = spawnSync(process.execPath, [entryPoint("briefing"), root], options);
  return status === 0 ? JSON.parse(stdout) : {};
}

function noteLine({ file, symbol, text, state }: Briefing["notes"][number]): string {
  const doubt = state === "outdated" ? " (possibly outdated)" : "";
  return `${symbol ? `${file}::${symbol}` : file}${doubt}: ${clip(text, NOTE_WIDTH)}`;
}

function section(heading: string, items: string[], whereElse: string): string[] {
  const lines = items.map((item) => `- ${listItem(item)}`);
  return lines.length > 0 ? [heading, fitLines(lines, TOKENS_PER_LIST, () => `… more in ${whereElse}`)] : [];
}
