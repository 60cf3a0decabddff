import { type Command, type CommandOptions, InvalidArgumentError } from "commander";
import { findProjectRoot, projectRootAt } from "../../server/platform/project-root.ts";
import { splitAtCommas } from "../../server/text/comma-list.ts";

export interface CommonFlags {
  json?: boolean;
}

export interface ServerFlags extends CommonFlags {
  url?: string;
}

export interface ProjectFlags extends CommonFlags {
  path?: string;
}

const JSON_FLAG = ["--json", "print one JSON value"] as const;

/** Adds a command with `--json`, which every command takes. */
export function command(program: Command, usage: string, description: string, options?: CommandOptions): Command {
  return program
    .command(usage, options)
    .description(description)
    .option(...JSON_FLAG);
}

/** Adds the flags of a command that talks to a server. */
export function serverFlags(command: Command): Command {
  return command
    .option(...JSON_FLAG)
    .option("--url <url>", "the server (default: DOC_SERVE_URL, else this project's daemon)");
}

/** Adds a command that works on a project's state folder; `rootOf` reads its flag. */
export function projectCommand(
  program: Command,
  usage: string,
  description: string,
  options?: CommandOptions,
): Command {
  return command(program, usage, description, options).option(
    "-p, --path <folder>",
    "the project's root (default: found from the current folder)",
  );
}

export function rootOf({ path }: ProjectFlags): string {
  return path === undefined ? findProjectRoot(".") : projectRootAt(path);
}

/** The same, for a command that has something to say outside a project too. */
export function rootIfAny(flags: ProjectFlags): string | null {
  try {
    return rootOf(flags);
  } catch (error) {
    if (flags.path === undefined) return null;
    throw error;
  }
}

export function integer(min: number, max = Number.MAX_SAFE_INTEGER): (text: string) => number {
  const range = max === Number.MAX_SAFE_INTEGER ? `of at least ${min}` : `from ${min} to ${max}`;
  return (text) =>
    numberWhere(text, (value) => Number.isInteger(value) && value >= min && value <= max, `a whole number ${range}`);
}

export const portNumber = integer(0, 65_535);

export function number(min = 0, max = Infinity): (text: string) => number {
  const range = max === Infinity ? `of at least ${min}` : `from ${min} to ${max}`;
  return (text) => numberWhere(text, (value) => value >= min && value <= max, `a number ${range}`);
}

export function seconds(text: string): number {
  return numberWhere(text, (value) => value > 0 && value <= 86_400, "a number of seconds, up to a day's");
}

/** A list separated by commas, added to what the same flag gave before. */
export function list(text: string, earlier: string[] = []): string[] {
  return [...earlier, ...splitAtCommas(text)];
}

/** For a flag that may be given several times, with values that may hold commas. */
export function repeated(text: string, earlier: string[] = []): string[] {
  return [...earlier, text];
}

function numberWhere(text: string, isValid: (value: number) => boolean, expected: string): number {
  if (text.trim() !== "" && isValid(Number(text))) return Number(text);
  throw new InvalidArgumentError(`Give ${expected}.`);
}
