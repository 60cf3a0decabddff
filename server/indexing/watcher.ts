import {
  type FSWatcher,
  mkdirSync,
  unlinkSync,
  type WatchListener,
  type WatchOptions,
  watch,
  writeFileSync,
} from "node:fs";
import { join, posix } from "node:path";
import { codeOf, messageOf } from "../platform/errors.ts";
import { isWithin, toPosix } from "../platform/project-paths.ts";
import { EVENTS_ARE_ORDERED, WATCHING_DROPS_EVENTS } from "../platform/system.ts";
import { finishesBy } from "./serial-task.ts";

/** The kernel's queue holds 16,384 events by default, and Node does not report when it overflows. */
const BURST_SIZE = 4096;
/** A directory that is gone or unreadable is no failure: an event on its parent tells when that changes. */
const HARMLESS_CODES = ["ENOENT", "ENOTDIR", "EACCES", "EPERM"];

// One queue serves the whole process, so a burst in one project can lose another's events.
const queue = { eventsThisTurn: 0, bursts: 0, restarts: 0 };

/** Reports the paths at which something changed. */
export class Watcher {
  /** Why file events cannot be relied on, so that every read must scan. Null while they can. */
  failure: string | null = null;
  private readonly watches = new Map<string, FSWatcher>();
  private readonly cookies: Cookies;
  private burstsSeen = queue.bursts;
  private restartsSeen = queue.restarts;

  constructor(
    cookieFolder: string,
    private readonly onChange: (path: string) => void,
  ) {
    this.cookies = new Cookies(cookieFolder, (error) => this.fail(error));
  }

  /** True if the directory was not watched before. */
  watch(directory: string): boolean {
    if (this.failure || this.isWatching(directory)) return false;
    try {
      const options = { persistent: false, recursive: !EVENTS_ARE_ORDERED };
      const handle = openWatch(directory, options, (_, name) => this.report(directory, name));
      handle.on("error", () => this.report(directory, null));
      this.watches.set(directory, handle);
      return true;
    } catch (error) {
      if (!HARMLESS_CODES.includes(codeOf(error) ?? "")) this.fail(error);
      return false;
    }
  }

  isWatching(directory: string): boolean {
    if (EVENTS_ARE_ORDERED) return this.watches.has(directory);
    return [...this.watches.keys()].some((tree) => isWithin(tree, directory));
  }

  /** Waits until every change made so far has been reported. False if some may have been missed. */
  async catchUp(): Promise<boolean> {
    if (this.failure) return false;
    // Only a restart from before the cookie is known to be over when that arrives.
    const { restarts } = queue;
    const delivered = await this.cookies.roundTrip();
    const wasListening = this.restartsSeen === queue.restarts;
    if (delivered) this.restartsSeen = restarts;
    if (this.burstsSeen === queue.bursts) return delivered && wasListening;
    this.burstsSeen = queue.bursts;
    // A lost event may have been a directory's deletion, which leaves a dead watch.
    this.unwatchAll();
    return false;
  }

  unwatchAll(): void {
    for (const handle of this.watches.values()) handle.close();
    this.watches.clear();
  }

  close(): void {
    this.failure ??= "closed";
    this.unwatchAll();
    this.cookies.close();
  }

  private report(directory: string, name: string | null): void {
    countEvent();
    // An event on the watched directory itself carries that directory's name.
    const path = name === null || name === posix.basename(directory) ? directory : `${directory}/${toPosix(name)}`;
    // A watch follows its directory when that is moved, and dies with it; the rescan watches what is there now.
    if (this.watches.has(path)) this.unwatchTree(path);
    this.onChange(path);
  }

  private unwatchTree(top: string): void {
    for (const [directory, handle] of this.watches) {
      if (!isWithin(top, directory)) continue;
      handle.close();
      this.watches.delete(directory);
    }
  }

  private fail(error: unknown): void {
    const advice = ["ENOSPC", "EMFILE"].includes(codeOf(error) ?? "")
      ? "the system's limit on file watches is reached; raise fs.inotify.max_user_watches and restart Brain"
      : messageOf(error);
    this.failure = `File events are unavailable (${advice}). Each read scans for changes, which is slower.`;
    this.unwatchAll();
  }
}

function openWatch(path: string, options: WatchOptions, listener: WatchListener<string>): FSWatcher {
  const handle = watch(path, { ...options, encoding: "utf8" }, listener);
  if (WATCHING_DROPS_EVENTS) {
    queue.restarts++;
    handle.once("close", () => queue.restarts++);
  }
  return handle;
}

function countEvent(): void {
  if (queue.eventsThisTurn === 0) {
    setImmediate(() => {
      queue.eventsThisTurn = 0;
    });
  }
  queue.eventsThisTurn++;
  if (queue.eventsThisTurn === BURST_SIZE) queue.bursts++;
}

const COOKIE_TIMEOUT_MS = 500;

/** Writes a file and waits for its event. The queue is ordered, so by then every earlier event has been delivered. */
class Cookies {
  private handle: FSWatcher | null = null;
  private readonly awaited = new Map<string, () => void>();
  private count = 0;

  constructor(
    private readonly folder: string,
    onFailure: (error: unknown) => void,
  ) {
    try {
      mkdirSync(folder, { recursive: true });
      this.handle = openWatch(folder, { persistent: false }, (_, name) => this.awaited.get(name ?? "")?.());
      this.handle.on("error", onFailure);
    } catch (error) {
      onFailure(error);
    }
  }

  /** False if the cookie cannot be written, or is late. */
  async roundTrip(): Promise<boolean> {
    const name = `${process.pid}-${this.count++}`;
    const arrived = new Promise<void>((resolve) => this.awaited.set(name, resolve));
    try {
      writeFileSync(join(this.folder, name), "");
      unlinkSync(join(this.folder, name));
      return await finishesBy(arrived, performance.now() + COOKIE_TIMEOUT_MS);
    } catch {
      return false;
    } finally {
      this.awaited.delete(name);
    }
  }

  close(): void {
    this.handle?.close();
  }
}
