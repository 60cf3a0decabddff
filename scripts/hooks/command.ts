import { spawnSync } from "node:child_process";
import { messageOf } from "../../server/platform/errors.ts";
import { launcherPath } from "../../server/platform/installation.ts";
import { clip } from "../../server/render/budget.ts";
import { connect } from "../daemon/client.ts";
import type { Hook } from "./context.ts";
import { addContext, folderOf, MAX_CONTEXT_LENGTH, rootInUse } from "./context.ts";
import { help, parseTyped, type Run } from "./typed-command.ts";

/** Less than the hook's own limit in hooks.json, so that there is an answer. */
const TIMEOUT_MS = 300_000;
const CUT = "\n… the rest did not fit: ask for less.";

/** Runs a typed `/brain` command. Only a hook gets the text exactly as typed: a command file would hand it to a shell. */
export const run: Hook["run"] = async (input) => {
  const { command_name, command_args } = input;
  if (command_name !== "brain" && command_name !== "brain:brain") return undefined;
  const typed = typeof command_args === "string" ? command_args : "";
  const parsed = parseTyped(typed);
  const output = parsed
    ? await outputOf(parsed, folderOf(input)).catch((error) => `Error: ${messageOf(error)}`)
    : `Usage:\n${help()}`;
  const text = `Brain ran /brain ${clip(typed, 1000)}\n\n${output}`;
  const fitted = text.length > MAX_CONTEXT_LENGTH ? clip(text, MAX_CONTEXT_LENGTH - CUT.length) + CUT : text;
  return addContext("UserPromptExpansion", fitted);
};

async function outputOf({ args, input = "", needs }: Run, cwd: string): Promise<string> {
  if (needs === "project" && !rootInUse({ cwd })) await outputOf({ args: ["init"] }, cwd);
  if (needs === "daemon") await connect("always", { cwd });
  const env = { ...process.env, NO_COLOR: "1" };
  const options = { cwd, env, input, encoding: "utf8", timeout: TIMEOUT_MS, windowsHide: true } as const;
  const { stdout, stderr, error } = spawnSync(process.execPath, [launcherPath(), ...args], options);
  const failure = error && `Error: the command did not finish (${error.message}). Run it in a terminal.`;
  return [stderr, stdout, failure].flatMap((part) => part?.trimEnd() || []).join("\n");
}
