import { spawnSync } from "node:child_process";
import { messageOf } from "../../server/platform/errors.ts";
import { launcherPath } from "../../server/platform/installation.ts";
import { findProjectRoot, isInitialised } from "../../server/platform/project-root.ts";
import type { CommandDescription } from "../../server/protocol/catalogue.ts";
import { clip } from "../../server/render/budget.ts";
import { positionalsOf, readCatalogue } from "../catalogue.ts";
import { connect } from "../daemon/client.ts";

/** One run of the CLI. */
interface Run {
  args: string[];
  input?: string;
  /** What the command, unlike the automatic ones, does not set up by itself. */
  needs?: "project" | "daemon";
}

/** Less than the hook's own limit in hooks.json, so that there is an answer. */
const TIMEOUT_MS = 300_000;
const MAX_ECHO_LENGTH = 1000;

/** Quotes group words. Nothing else is special, so a Windows path keeps its backslashes. */
const WORD = /"([^"]*)"(?=\s|$)|'([^']*)'(?=\s|$)|(\S+)/g;

/** Those beside the automatic operations that make sense in a conversation. */
const PROCESS_COMMANDS = new Map<string, { summary: string; needs?: Run["needs"] }>([
  ["index", { summary: "index the project, or add a folder", needs: "daemon" }],
  ["status", { summary: "the daemon and its index" }],
  ["list", { summary: "the daemons of all projects" }],
  ["start", { summary: "start the daemon (the other commands do so by themselves)", needs: "project" }],
  ["stop", { summary: "stop it" }],
  ["doctor", { summary: "check the set-up, with a fix for each fault" }],
]);

/** Only a hook gets the text after `/brain` exactly as typed: a command file would hand it to a shell. */
export async function runTyped(typed: string, cwd: string): Promise<string> {
  const run = parseTyped(typed);
  const output = run ? await outputOf(run, cwd).catch((error) => `Error: ${messageOf(error)}`) : `Usage:\n${help()}`;
  return `Brain ran /brain ${clip(typed, MAX_ECHO_LENGTH)}\n\n${output}`;
}

async function outputOf({ args, input = "", needs }: Run, cwd: string): Promise<string> {
  if (needs === "project" && !isInitialised(findProjectRoot(cwd))) await outputOf({ args: ["init"] }, cwd);
  if (needs === "daemon") await connect("always", { cwd });
  const env = { ...process.env, NO_COLOR: "1" };
  const options = { cwd, env, input, encoding: "utf8", timeout: TIMEOUT_MS, windowsHide: true } as const;
  const { stdout, stderr, error } = spawnSync(process.execPath, [launcherPath(), ...args], options);
  const failure = error && `Error: the command did not finish (${error.message}). Run it in a terminal.`;
  return [stderr, stdout, failure].flatMap((part) => part?.trimEnd() || []).join("\n");
}

function help(): string {
  const everyday = operations().filter(({ group }) => group === "everyday");
  const others = operations().flatMap(({ name, group }) => (group === "everyday" ? [] : name.replace(/ .*/, "")));
  return [
    ...everyday.map((each) => `/brain ${[each.name, ...usageOf(each)].join(" ")}: ${each.summary}`),
    ...[...PROCESS_COMMANDS].map(([name, { summary }]) => `/brain ${name}: ${summary}`),
    `Also, as on the command line: ${[...new Set(others)].join(", ")}`,
  ].join("\n");
}

/** What to run for the text after `/brain`. Null calls for the help. */
function parseTyped(raw: string): Run | null {
  // No argument of a process can hold a NUL.
  const typed = raw.replaceAll("\0", " ").trim();
  if (typed === "note") return { args: ["notes"] };
  const [first, rest] = splitFirst(typed);
  const [second, afterSecond] = splitFirst(rest);
  const family = operations().filter(({ name }) => name.split(" ")[0] === first);
  const operation = family.find(({ name }) => name === first || name === `${first} ${second}`);
  const last = operation && positionalsOf(operation).at(-1);
  if (operation && last?.variadic && !last.parameter.several) {
    return withText(operation, operation.name === first ? rest : afterSecond);
  }
  const isKnown = family.length > 0 || PROCESS_COMMANDS.has(first);
  return isKnown ? { args: [...typed.matchAll(WORD)].map(unquoted), needs: PROCESS_COMMANDS.get(first)?.needs } : null;
}

/** Deleting from a team's database is left to a terminal. */
function operations(): CommandDescription[] {
  return readCatalogue().commands.filter(({ manual, group }) => !manual && group !== "team");
}

function usageOf(operation: CommandDescription): string[] {
  return positionalsOf(operation).map(({ parameter: { name, several }, required, variadic }) =>
    required ? (variadic && !several ? "TEXT" : name.toUpperCase()) : `[${name.toUpperCase()}]`,
  );
}

/** For a command that ends in free text, which arrives exactly as typed: only what may stand `instead` of it is a flag. */
function withText(operation: CommandDescription, typed: string): Run | null {
  const { flags, text } = takeFlags(typed, operation.instead ?? []);
  const args = [...operation.name.split(" "), ...flags, "--"];
  let rest = text;
  for (const { parameter, required, variadic } of positionalsOf(operation)) {
    if (rest === "") return required && flags.length === 0 ? null : { args };
    // An argument cannot be as long as a bug report can.
    if (variadic) return parameter.stdin ? { args: [...args, "-"], input: rest } : { args: [...args, rest] };
    const [word, remainder] = splitFirst(rest);
    args.push(word);
    rest = remainder;
  }
  return { args };
}

/** Takes these flags, each with one word or quotation, off the end of a text. */
function takeFlags(typed: string, names: string[]): { flags: string[]; text: string } {
  const words = [...typed.matchAll(WORD)];
  const flags: string[] = [];
  let end = typed.length;
  for (;;) {
    const [flag, value] = words.splice(-2);
    if (!flag || !value || !names.some((name) => flag[0] === `--${name}`)) break;
    flags.push(`${flag[0]}=${unquoted(value)}`);
    end = flag.index;
  }
  return { flags, text: typed.slice(0, end).trimEnd() };
}

/** The first word, and the rest exactly as it was typed. */
function splitFirst(text: string): [word: string, rest: string] {
  const [first] = text.matchAll(WORD);
  return first ? [unquoted(first), text.slice(first.index + first[0].length).trimStart()] : ["", ""];
}

function unquoted([, double, single, bare]: RegExpMatchArray): string {
  return double ?? single ?? bare ?? "";
}
