// The command with which a client starts Brain, and how to tell it from another program's.

import { existsSync, realpathSync } from "node:fs";
import { delimiter, isAbsolute, join, win32 } from "node:path";
import manifest from "../../package.json" with { type: "json" };
import { launcherPath } from "../../server/platform/installation.ts";
import type { Entry } from "./edit.ts";

const LAUNCHER = /(?:^|[\\/])scripts[\\/]brain\.[cm]js$/;
const PROGRAM_NAMES = [manifest.name, ...Object.keys(manifest.bin)];

/**
 * The words that an entry should run, or null if it runs another program. The way to Brain is brought up to date where
 * `setup` could have written it. The user's own Node, wrapper and flags stay.
 */
export function serverCommand(entry: Entry | undefined): string[] | null {
  if (!entry) return [...wayToBrain(), "mcp", "--tools", "agent"];
  const words = [entry.command, entry.args ?? []].flat();
  if (!words.every((word) => typeof word === "string")) return null;
  const at = words.findIndex((word, index) => words[index + 1] === "mcp" && isBrain(word, words.slice(index + 2)));
  const [program = "", brain] = [words[0], words[at]];
  if (!brain) return null;
  const runsClone = nameOf(program) === "node" && isAbsolute(brain);
  const isPlain = runsClone ? program === "node" && at === 1 : program === "brain";
  if (isPlain) return [...wayToBrain(), ...words.slice(at + 1)];
  return runsClone && !existsSync(brain) ? words.with(at, launcherPath()) : words;
}

/** Other programs are called `brain` too, so that name counts only with our flag, or where it leads to a launcher. */
function isBrain(word: string, flags: string[]): boolean {
  if (LAUNCHER.test(resolved(word))) return true;
  return PROGRAM_NAMES.includes(nameOf(word)) && /--tools[ =](?:agent|all)\b/.test(flags.join(" "));
}

/** Plain `brain` where that is this program, so that a project's file also works for teammates. */
function wayToBrain(): string[] {
  // npx puts a folder on the PATH that the client will not have.
  const isThis = !onPath("brain")?.includes("node_modules") && resolved("brain") === realpathSync(launcherPath());
  return isThis ? ["brain"] : ["node", launcherPath()];
}

/** Without its folder, a package's version and Windows's extension. */
function nameOf(word: string): string {
  return win32.basename(word.toLowerCase()).replace(/@.*|\.(?:cmd|exe)$/, "");
}

function onPath(name: string): string | undefined {
  const folders = (process.env.PATH ?? "").split(delimiter);
  return folders.map((folder) => join(folder, name)).find(existsSync);
}

/** The file that a word runs, or the word itself if there is none. */
function resolved(word: string): string {
  const path = isAbsolute(word) ? word : onPath(word);
  return path && existsSync(path) ? realpathSync(path) : word;
}
