import type { IndexStatus } from "../../server/protocol/indexing.ts";
import { printable } from "../../server/render/terminal.ts";
import type { Connection } from "../daemon/connection.ts";
import { isTerminal, notify, STDERR, write } from "./output.ts";

export const PROGRESS_POLL_MS = 200;
const BAR_WIDTH = 24;
const CLEAR_LINE = "\r\u001b[2K";

/** Indexing progress on stderr: a bar on a terminal, and elsewhere a line for each quarter. */
export class ProgressBar {
  private readonly animated = isTerminal(STDERR) && process.env.TERM !== "dumb";
  private shownQuarter: number | undefined;

  show({ progress_percent, current_stage }: IndexStatus): void {
    const percent = Math.min(100, Math.max(0, Math.floor(progress_percent)));
    const stage = printable(current_stage ?? "indexing").slice(0, 40);
    const quarter = Math.floor(percent / 25);
    if (this.animated) {
      const bar = "█".repeat(Math.round((percent / 100) * BAR_WIDTH)).padEnd(BAR_WIDTH, "░");
      write(STDERR, `${CLEAR_LINE}${bar} ${String(percent).padStart(3)}% ${stage}`);
    } else if (quarter !== this.shownQuarter) {
      notify(`Progress: ${percent}% - ${stage}`);
    }
    this.shownQuarter = quarter;
  }

  clear(): void {
    if (this.animated && this.shownQuarter !== undefined) write(STDERR, CLEAR_LINE);
  }
}

/** Shows a terminal what a slow request is waiting for, until the returned function is called. */
export function followIndexing(connection: Connection): () => void {
  if (!isTerminal(STDERR)) return () => {};
  const bar = new ProgressBar();
  let stopped = false;
  const poll = async (): Promise<void> => {
    const status = await connection.request<IndexStatus>({ path: "/health/status", timeoutMs: 2000 }).catch(() => null);
    if (stopped) return;
    if (status?.indexing_in_progress) bar.show(status);
    timer.refresh();
  };
  const timer = setTimeout(poll, PROGRESS_POLL_MS);
  return () => {
    stopped = true;
    clearTimeout(timer);
    bar.clear();
  };
}
