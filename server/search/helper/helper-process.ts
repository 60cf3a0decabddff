import { type ChildProcess, fork } from "node:child_process";
import { constants, setPriority } from "node:os";
import { entryPoint } from "../../platform/installation.ts";
import { nodeFlagsForLimits } from "../../platform/system.ts";
import type { SearchAnnotations } from "../annotations.ts";
import type { HelperAnswer, HelperMessage, HelperOptions, HelperTask, SearchJob } from "./protocol.ts";

/** It must have the next search at hand while the daemon is busy with one of its own. */
const SEARCHES_AHEAD = 3;
const ANSWER_TIMEOUT_MS = 30_000;

/** The daemon's end of one helper. */
export class HelperProcess {
  readonly exited: Promise<void>;
  private readonly child: ChildProcess;
  private readonly awaited: ((answer: HelperAnswer | null) => void)[] = [];
  private annotationsSent: SearchAnnotations | undefined;
  private isReady = false;

  constructor(options: HelperOptions, onReady: () => void) {
    this.child = fork(entryPoint("search-helper"), [JSON.stringify(options)], {
      execArgv: nodeFlagsForLimits(),
      serialization: "advanced",
      stdio: ["ignore", "ignore", "ignore", "ipc"],
    });
    if (this.child.pid) yieldToDaemon(this.child.pid);
    this.child.on("message", (message: HelperMessage) => {
      if (message !== "ready") return this.awaited.shift()?.(message);
      this.isReady = true;
      onReady();
    });
    this.exited = new Promise<unknown>((resolve) => this.child.on("error", resolve).on("close", resolve)).then(() => {
      this.isReady = false;
      for (const resolve of this.awaited.splice(0)) resolve(null);
    });
  }

  get hasRoom(): boolean {
    return this.isReady && this.awaited.length < SEARCHES_AHEAD;
  }

  /** Null if the search failed, or the helper died or hung. */
  async search({ annotations, ...job }: SearchJob, generation: number): Promise<HelperAnswer | null> {
    const sent = this.annotationsSent;
    const isSame =
      sent?.notes === annotations.notes && sent.marks === annotations.marks && sent.recency === annotations.recency;
    const task: HelperTask = {
      ...job,
      generation,
      annotations: isSame ? null : annotations,
    };
    this.annotationsSent = annotations;
    const watchdog = setTimeout(() => this.kill(), ANSWER_TIMEOUT_MS);
    this.child.send(task, () => {});
    return new Promise<HelperAnswer | null>((resolve) => this.awaited.push(resolve)).finally(() =>
      clearTimeout(watchdog),
    );
  }

  kill(): void {
    this.isReady = false;
    this.child.kill("SIGKILL");
  }
}

/** A new process compiles on several threads, which would take the daemon's core while it has the most to do. */
function yieldToDaemon(pid: number): void {
  try {
    setPriority(pid, constants.priority.PRIORITY_BELOW_NORMAL);
  } catch {
    // It has exited, or its priority is lower already.
  }
}
