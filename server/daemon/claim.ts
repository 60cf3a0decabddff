import { rmSync } from "node:fs";
import { register, unregister } from "../config/registry.ts";
import { type Runtime, readRuntime } from "../config/runtime.ts";
import { BrainError, messageOf } from "../platform/errors.ts";
import { FileLock, signAsHolder } from "../platform/file-lock.ts";
import type { Logger } from "../platform/logger.ts";
import {
  cannotWrite,
  ensureStateFolder,
  projectIdOf,
  type StateFiles,
  stateFilesIn,
  stateFolderOf,
} from "../platform/paths.ts";
import { readStateFile, toJsonText, writeStateFile } from "../platform/state-file.ts";

/** Long enough to outlast a client that is only asking whether the lock is held. */
const LOCK_WAIT_MS = 500;

export class AlreadyRunning extends BrainError {
  constructor(root: string | null) {
    super("conflict", `A daemon is already running for ${root ?? "shared projects"}. \`brain stop\` stops it.`);
  }
}

/** A daemon's hold on a state folder: the lock, and the files that lead clients to the lock's holder. */
export class Claim {
  private readonly published = new Map<string, string>();

  private constructor(
    /** Null for the home folder, which the shared daemon claims. */
    readonly root: string | null,
    readonly files: StateFiles,
    private readonly lock: FileLock,
    private readonly signature = signAsHolder(files.lock),
  ) {}

  static async take(root: string | null): Promise<Claim> {
    const folder = stateFolderOf(root);
    ensureStateFolder(folder);
    // Throws on a newer Brain's runtime.json, which must not be overwritten.
    readRuntime(folder);
    const files = stateFilesIn(folder);
    const lock = await FileLock.acquire(files.lock, LOCK_WAIT_MS).catch((error) => {
      throw cannotWrite(folder, error);
    });
    if (!lock) throw new AlreadyRunning(root);
    const claim = new Claim(root, files, lock);
    claim.write(files.pid, `${process.pid}\n`);
    return claim;
  }

  /** Call once the socket is bound. */
  async publish(runtime: Runtime, log: Logger): Promise<void> {
    const { root } = this;
    if (root) await register(root).catch((error) => log.warn("registry_failed", { error: messageOf(error) }));
    this.write(
      this.files.runtime,
      toJsonText({ ...runtime, project_root: root, project_id: root && projectIdOf(root) }),
    );
  }

  /** False once the state folder, or the whole project, has been deleted or moved. */
  isIntact(): boolean {
    return this.lock.isIntact();
  }

  /** Restores files that were damaged or deleted: while the lock is held, nobody else can replace them. */
  repair(log: Logger): void {
    for (const [path, text] of this.published) {
      try {
        if (readStateFile(path)?.toString() === text) continue;
        writeStateFile(path, text);
        log.warn("state_file_restored", { path });
      } catch {
        // Tried again in a second, which is too often to log.
      }
    }
  }

  async release(): Promise<void> {
    const intact = this.isIntact();
    try {
      // Once the lock is gone, whatever is at these paths belongs to a successor.
      if (intact) for (const path of this.published.keys()) rmSync(path, { force: true });
      if (this.root && (intact || !FileLock.isHeld(this.files.lock))) await unregister(this.root);
    } catch {
      // What is left behind is recognised as stale by the next command.
    } finally {
      this.signature?.release();
      this.lock.release();
    }
  }

  private write(path: string, text: string): void {
    writeStateFile(path, text);
    this.published.set(path, text);
  }
}
