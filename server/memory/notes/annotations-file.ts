import { lstatSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { BrainError, codeOf, messageOf } from "../../platform/errors.ts";
import { syncFolder } from "../../platform/system.ts";
import { type Annotations, parseAnnotations } from "./annotations-format.ts";

const MAX_MEGABYTES = 64;
const DRAFT = /^annotations\.json\.\d+\.tmp$/;

/** A checkout's .coderlm/annotations.json. It comes with a clone, so it may be anything. */
export class AnnotationsFile {
  readonly path: string;

  constructor(root: string) {
    this.path = join(root, ".coderlm", "annotations.json");
  }

  /** Changes when the file does. */
  stamp(): string {
    try {
      const stats = lstatSync(this.path, { bigint: true, throwIfNoEntry: false });
      return stats ? `${stats.ino} ${stats.size} ${stats.mtimeNs} ${stats.ctimeNs}` : "missing";
    } catch (error) {
      return messageOf(error);
    }
  }

  /** Null if there is none. */
  read(): Annotations | null {
    const bytes = this.attempt("read", () => {
      const folder = lstatSync(dirname(this.path), { throwIfNoEntry: false });
      if (folder && !folder.isDirectory()) throw refusal(`${dirname(this.path)} is a link or a file, not a folder`);
      const stats = lstatSync(this.path, { throwIfNoEntry: false });
      if (stats && !stats.isFile()) throw refusal(`${this.path} is a link or some other special file`);
      if (stats && stats.size > MAX_MEGABYTES * 1024 * 1024) throw refusal(`${this.path} is over ${MAX_MEGABYTES} MB`);
      return stats && readFileSync(this.path);
    });
    return bytes ? parseAnnotations(bytes, this.path) : null;
  }

  /** Whatever happens, the file holds the old text or the new. Callers hold memory.db's lock. */
  write(text: string): void {
    const folder = dirname(this.path);
    const draft = `${this.path}.${process.pid}.tmp`;
    if (Buffer.byteLength(text) > MAX_MEGABYTES * 1024 * 1024) {
      throw new BrainError("too_large", `${this.path} would be over ${MAX_MEGABYTES} MB. Take some notes back first.`);
    }
    this.attempt("write", () => {
      mkdirSync(folder, { recursive: true });
      for (const name of readdirSync(folder)) if (DRAFT.test(name)) rmSync(join(folder, name));
      try {
        writeFileSync(draft, text, { flag: "wx", flush: true });
        renameSync(draft, this.path);
      } finally {
        rmSync(draft, { force: true });
      }
      // If a power cut undid the rename, the old file would look like a teammate's deletion of the newest notes.
      syncFolder(folder);
    });
  }

  /** Keeps the bytes as they are now, beside the file. */
  keepCopy(): void {
    const copy = `${this.path}.${new Date().toISOString().replace(/\D/g, "")}.original`;
    this.attempt("copy", () => writeFileSync(copy, readFileSync(this.path), { flag: "wx", flush: true }));
  }

  private attempt<Result>(verb: string, work: () => Result): Result {
    try {
      return work();
    } catch (error) {
      if (error instanceof BrainError) throw error;
      throw new BrainError(
        "unavailable",
        `Cannot ${verb} ${this.path} (${codeOf(error) ?? messageOf(error)}). Your notes are safe in memory.db. ` +
          "Check the permissions and the free space there, then run `brain annotations save`.",
      );
    }
  }
}

function refusal(problem: string): BrainError {
  return new BrainError("conflict", `${problem}, so Brain neither reads nor writes it. Move it away and try again.`);
}
