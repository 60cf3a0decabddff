import { closeSync, fstatSync, openSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { setTimeout as sleep } from "node:timers/promises";
import { HAS_POSIX_PROCESSES, hasOpen } from "./system.ts";

interface NativeLocks {
  /** A length of 0 is the whole file. */
  tryLock(descriptor: number, offset: number, length: number, options?: { shared: boolean }): boolean;
}

const native: NativeLocks = createRequire(import.meta.url)("fs-native-extensions");

/**
 * An exclusive lock that the system releases when its process dies. The file is never deleted:
 * a process that had opened the old file and one that made a new file would each hold a lock.
 */
export class FileLock {
  private released = false;

  private constructor(
    private readonly path: string,
    private readonly descriptor: number,
  ) {}

  /** With `byte`, only that one of the file. */
  static tryAcquire(path: string, byte?: number): FileLock | null {
    const descriptor = openSync(path, "a+", 0o600);
    let locked = false;
    try {
      locked = native.tryLock(descriptor, ...rangeOf(byte));
      return locked ? new FileLock(path, descriptor) : null;
    } finally {
      if (!locked) closeSync(descriptor);
    }
  }

  /** Null if someone else still holds it after `timeoutMs`. */
  static async acquire(path: string, timeoutMs: number): Promise<FileLock | null> {
    const deadline = Date.now() + timeoutMs;
    for (;;) {
      const lock = FileLock.tryAcquire(path);
      if (lock || Date.now() >= deadline) return lock;
      await sleep(15);
    }
  }

  /** Asks with a shared lock, so that two askers do not take each other for the holder. */
  static isHeld(path: string, byte?: number): boolean {
    if (!statSync(path, { throwIfNoEntry: false })) return false;
    const descriptor = openSync(path, "r");
    try {
      return !native.tryLock(descriptor, ...rangeOf(byte), { shared: true });
    } finally {
      closeSync(descriptor);
    }
  }

  /** False once the file was deleted or replaced, as by `git clean`: the lock then keeps nobody out. */
  isIntact(): boolean {
    try {
      const held = fstatSync(this.descriptor);
      const named = statSync(this.path);
      return !this.released && held.ino === named.ino && held.dev === named.dev;
    } catch {
      return false;
    }
  }

  release(): void {
    if (!this.released) closeSync(this.descriptor);
    this.released = true;
  }
}

function rangeOf(byte: number | undefined): [offset: number, length: number] {
  return byte === undefined ? [0, 0] : [byte, 1];
}

/** Where the system cannot say who holds a lock, the holder also locks the byte of its pid in a file beside it. */
export function signAsHolder(lockPath: string): FileLock | null {
  return HAS_POSIX_PROCESSES ? null : FileLock.tryAcquire(`${lockPath}.holder`, process.pid);
}

export function isHolder(pid: number, lockPath: string): boolean {
  return HAS_POSIX_PROCESSES ? hasOpen(pid, lockPath) : FileLock.isHeld(`${lockPath}.holder`, pid);
}
