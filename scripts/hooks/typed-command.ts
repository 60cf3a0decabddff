import type { CommandDescription } from "../../server/protocol/catalogue.ts";
import { positionalsOf, readCatalogue } from "../catalogue.ts";

/** One run of the CLI. */
export interface Run {
  args: string[];
  input?: string;
  /** What the command, unlike the automatic ones, does not set up by itself. */
  needs?: "project" | "daemon";
}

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

export function help(): string {
  const everyday = operations().filter(({ group }) => group === "everyday");
  const others = operations().flatMap(({ name, group }) => (group === "everyday" ? [] : name.replace(/ .*/, "")));
  return [
    ...everyday.map((each) => `/brain ${[each.name, ...usageOf(each)].join(" ")}: ${each.summary}`),
    ...[...PROCESS_COMMANDS].map(([name, { summary }]) => `/brain ${name}: ${summary}`),
    `Also, as on the command line: ${[...new Set(others)].join(", ")}`,
  ].join("\n");
}

/** What to run for the text after `/brain`. Null calls for the help. */
export function parseTyped(raw: string): Run | null {
  // No argument of a process can hold a NUL.
  const typed = raw.replaceAll("\0", " ").trim();
  if (typed === "note") return { args: ["notes"] };
  const [first, rest] = splitFirst(typed);
  const [second, afterSecond] = splitFirst(rest);
  const family = operations().filter(({ name }) => name.split(" ")[0] === first);
  const operation = family.find(({ name }) => name === first || name === `${first} ${second}`);
  if (operation && positionalsOf(operation).at(-1)?.variadic) {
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
  return positionalsOf(operation).map(({ parameter: { name }, required, variadic }) =>
    required ? (variadic ? "TEXT" : name.toUpperCase()) : `[${name.toUpperCase()}]`,
  );
}

/** For a command that ends in free text, which arrives exactly as typed: nothing in it is a flag. */
function withText(operation: CommandDescription, typed: string): Run | null {
  const args = [...operation.name.split(" "), "--"];
  let rest = typed;
  for (const { parameter, required, variadic } of positionalsOf(operation)) {
    if (rest === "") return required ? null : { args };
    // An argument cannot be as long as a bug report can.
    if (variadic) return parameter.stdin ? { args: [...args, "-"], input: rest } : { args: [...args, rest] };
    const [word, remainder] = splitFirst(rest);
    args.push(word);
    rest = remainder;
  }
  return { args };
}

/** The first word, and the rest exactly as it was typed. */
function splitFirst(text: string): [word: string, rest: string] {
  const [first] = text.matchAll(WORD);
  return first ? [unquoted(first), text.slice(first.index + first[0].length).trimStart()] : ["", ""];
}

function unquoted([, double, single, bare]: RegExpMatchArray): string {
  return double ?? single ?? bare ?? "";
}
