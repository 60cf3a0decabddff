import { closeSync, fstatSync, openSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { setTimeout as sleep } from "node:timers/promises";

interface NativeLocks {
  tryLock(descriptor: number, options?: { shared: boolean }): boolean;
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

  static tryAcquire(path: string): FileLock | null {
    const descriptor = openSync(path, "a+", 0o600);
    let locked = false;
    try {
      locked = native.tryLock(descriptor);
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
  static isHeld(path: string): boolean {
    if (!statSync(path, { throwIfNoEntry: false })) return false;
    const descriptor = openSync(path, "r");
    try {
      return !native.tryLock(descriptor, { shared: true });
    } finally {
      closeSync(descriptor);
    }
  }

  /** False once the file was deleted or replaced, as by `git clean`: the lock then keeps nobody out. */
  isIntact(): boolean {
    try {
      const [held, named] = [fstatSync(this.descriptor), statSync(this.path)];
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
