import { statSync } from "node:fs";
import { BrainError, codeOf, messageOf } from "../../platform/errors.ts";
import { isDamage } from "../index/index-file.ts";
import type { Database } from "../sqlite.ts";
import { openMemoryDatabase } from "./memory-database.ts";
import { recoverMemory } from "./memory-recovery.ts";

/** memory.db, which several processes may share. It turns the driver's failures into advice. */
export class MemoryFile {
  readonly db: Database;
  private readonly inode: number | undefined;

  /** Recovers a damaged file, which the constructor leaves alone. */
  static async open(path: string): Promise<MemoryFile> {
    try {
      return new MemoryFile(path);
    } catch (error) {
      if (!(error instanceof BrainError) || !isDamage(error.cause)) throw error;
    }
    const recovery = await recoverMemory(path).catch((error) => {
      throw explained(error, path);
    });
    return new MemoryFile(path, recovery);
  }

  constructor(
    readonly path: string,
    /** What was done about a damaged file, if this process found one. */
    readonly recovery: string | null = null,
  ) {
    this.db = this.read(() => openMemoryDatabase(path));
    this.inode = this.inodeOnDisk();
  }

  read<Result>(work: () => Result): Result {
    try {
      return work();
    } catch (error) {
      throw explained(error, this.path);
    }
  }

  /** All of `work` or none of it, on disk before this returns. Other processes wait meanwhile. */
  write<Result>(work: () => Result): Result {
    // SQLite would go on writing to a file that no longer has a name.
    if (this.inodeOnDisk() !== this.inode) {
      throw new BrainError(
        "unavailable",
        `${this.path} was deleted or replaced while Brain had it open, so nothing was stored. Run \`brain stop\` and try again.`,
      );
    }
    return this.read(() => this.db.transaction(work));
  }

  close(): void {
    this.db.close();
  }

  private inodeOnDisk(): number | undefined {
    return statSync(this.path, { throwIfNoEntry: false })?.ino;
  }
}

function explained(error: unknown, path: string): unknown {
  const advice = error instanceof BrainError ? null : adviceFor(error);
  if (!advice) return error;
  return new BrainError("unavailable", `Cannot use ${path}: ${messageOf(error)}. ${advice}`, { cause: error });
}

function adviceFor(error: unknown): string | null {
  const code = codeOf(error) ?? "";
  if (isDamage(error)) return "Run `brain stop`: the next start keeps the damaged file aside and recovers what it can.";
  if (/^(SQLITE_FULL|ENOSPC|EDQUOT)/.test(code)) {
    return "The disk is full. Earlier notes and tasks are safe; free some space and try again.";
  }
  if (code === "EBUSY") return "Close any other program that has it open, and try again.";
  if (code.startsWith("SQLITE_BUSY")) return "Another process has held it for ten seconds. Try again.";
  const isAboutDisk =
    /^(SQLITE_(IOERR|READONLY|CANTOPEN)|EACCES|EROFS)/.test(code) || /Unable to open/.test(messageOf(error));
  return isAboutDisk ? "Check the free space and the permissions there, then try again." : null;
}
