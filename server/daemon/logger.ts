import { closeSync, existsSync, fstatSync, mkdirSync, openSync, renameSync, writeSync } from "node:fs";
import { dirname } from "node:path";
import type { LogFields, Logger } from "../platform/logger.ts";
import { hideUrlPasswords } from "../platform/urls.ts";

const MAX_VALUE_LENGTH = 4000;

/** Writes one line for each event, `time level event key=value ...`, with `secrets` and URL passwords hidden. */
export function createLogger(write: (line: string) => void, secrets: (string | null)[]): Logger {
  const hidden = secrets.filter((secret): secret is string => Boolean(secret));

  function format(value: string): string {
    const censored = hidden.reduce((text, secret) => text.replaceAll(secret, "[hidden]"), value);
    const safe = hideUrlPasswords(censored).slice(0, MAX_VALUE_LENGTH);
    // JSON escapes line breaks and most control characters, but not those from DEL up.
    return /^[\w./:@-]+$/.test(safe) ? safe : JSON.stringify(safe).replace(/\p{Cc}/gu, "?");
  }

  const at =
    (level: string) =>
    (event: string, fields: LogFields = {}): void => {
      const pairs = Object.entries(fields).flatMap(([key, value]) =>
        value === undefined ? [] : ` ${key}=${format(String(value))}`,
      );
      write(`${new Date().toISOString()} ${level} ${format(event)}${pairs.join("")}\n`);
    };
  return { info: at("info"), warn: at("warn"), error: at("error") };
}

const MAX_LOG_BYTES = 5 * 1024 * 1024;
const OLD_LOGS_KEPT = 2;

/** An append-only file that moves to `<path>.1`, and then `.2`, when it is full. */
export class LogFile {
  private descriptor: number;
  private size: number;

  constructor(
    private readonly path: string,
    private readonly maxBytes = MAX_LOG_BYTES,
  ) {
    mkdirSync(dirname(path), { recursive: true });
    this.descriptor = openSync(path, "a", 0o600);
    this.size = fstatSync(this.descriptor).size;
  }

  /** Synchronous, so that the last lines survive a crash. */
  write(line: string): void {
    try {
      if (this.size + Buffer.byteLength(line) > this.maxBytes) this.rotate();
      this.size += writeSync(this.descriptor, line);
    } catch {
      // A full disk must not fail the request that was being logged.
    }
  }

  close(): void {
    closeSync(this.descriptor);
  }

  private rotate(): void {
    mkdirSync(dirname(this.path), { recursive: true });
    for (let age = OLD_LOGS_KEPT; age > 0; age--) {
      const newer = age === 1 ? this.path : `${this.path}.${age - 1}`;
      if (existsSync(newer)) renameSync(newer, `${this.path}.${age}`);
    }
    const full = this.descriptor;
    this.descriptor = openSync(this.path, "a", 0o600);
    this.size = 0;
    closeSync(full);
  }
}
