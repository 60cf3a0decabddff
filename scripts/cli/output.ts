import { fstatSync, writeSync } from "node:fs";
import { codeOf } from "../../server/platform/errors.ts";
import { toJsonText } from "../../server/platform/state-file.ts";
import { CONSOLE_NEEDS_STREAM } from "../../server/platform/system.ts";
import { type Palette, palette, printable } from "../../server/render/terminal.ts";

export const STDOUT = 1;
export const STDERR = 2;
type Stream = typeof STDOUT | typeof STDERR;

/** Prints `value` for `--json`, and otherwise `text`, which must already have passed outside text through `printable`. */
export function print({ json }: { json?: boolean }, value: unknown, text: (paint: Palette) => string): void {
  write(STDOUT, json ? terminalSafeJson(value) : `${text(palette(hasColour()))}\n`);
}

/** A remark for the person at the terminal. It goes to stderr, so stdout stays the answer alone. */
export function notify(message: string): void {
  write(STDERR, `${printable(message)}\n`);
}

export function printFailure(message: string, json: boolean, details?: object): void {
  if (json) write(STDOUT, terminalSafeJson({ error: message, ...details }));
  else write(STDERR, `${palette(hasColour(STDERR)).red("Error:")} ${printable(message)}\n`);
}

/** Rows with their columns lined up. The cells are made printable. */
export function table(rows: (string | number | null)[][]): string {
  const cells = rows.map((row) => row.map((cell) => printable(String(cell ?? "-"))));
  const widths = cells[0]?.map((_, column) => Math.max(...cells.map((row) => row[column]?.length ?? 0))) ?? [];
  const lineOf = (row: string[]): string => row.map((cell, column) => cell.padEnd(widths[column] ?? 0)).join("  ");
  return cells.map((row) => lineOf(row).trimEnd()).join("\n");
}

export function hasColour(stream: Stream = STDOUT): boolean {
  const { NO_COLOR, FORCE_COLOR, TERM } = process.env;
  if (NO_COLOR) return false;
  return FORCE_COLOR ? FORCE_COLOR !== "0" : TERM !== "dumb" && isTerminal(stream);
}

export function isTerminal(descriptor: number): boolean {
  return fstatSync(descriptor).isCharacterDevice() && process.getBuiltinModule("node:tty").isatty(descriptor);
}

/** Writes directly: setting up `process.stdout` costs more than printing an answer does. */
export function write(stream: Stream, text: string): void {
  if (CONSOLE_NEEDS_STREAM) return void process[stream === STDOUT ? "stdout" : "stderr"].write(text);
  for (let rest = Buffer.from(text); rest.length > 0; ) {
    try {
      rest = rest.subarray(writeSync(stream, rest));
    } catch (error) {
      // The reader has seen enough, as `head` does.
      if (codeOf(error) === "EPIPE") process.exit();
      if (codeOf(error) !== "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 2);
    }
  }
}

/** JSON escapes the C0 controls but not the C1 ones, which some terminals obey too. */
function terminalSafeJson(value: unknown): string {
  return toJsonText(value).replace(/[\u007f-\u009f]/g, (control) => `\\u00${control.charCodeAt(0).toString(16)}`);
}
