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
