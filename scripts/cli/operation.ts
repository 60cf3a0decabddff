// An operation as a command: its flags come from the catalogue, and the daemon does the rest.

import { type Command, Option } from "commander";
import type { CommandDescription, CommandReply, ParameterDescription } from "../../server/protocol/catalogue.ts";
import { flagsOf, positionalsOf } from "../catalogue.ts";
import { askBrain } from "../daemon/client.ts";
import { isPipedIn, localValue } from "./local-values.ts";
import { integer, list, number, repeated, type ServerFlags, serverFlags } from "./options.ts";
import { hasColour, notify, print } from "./output.ts";
import { followIndexing } from "./progress.ts";

export type Input = Record<string, unknown>;

type Action<Flags> = (input: Input, flags: Flags) => Promise<void>;

/** Adds the command. A flag that is left out is not sent, so that defaults stand in one place. */
export function addOperation<Flags extends ServerFlags>(
  parent: Command,
  description: CommandDescription,
  action: Action<Flags> = (input, flags) => show(description, input, flags),
): Command {
  const { name, summary, isDefault, instead = [] } = description;
  const command = parent.command(name.slice(name.indexOf(" ") + 1), { isDefault }).description(summary);
  const positionals = positionalsOf(description);
  for (const { parameter, required, variadic } of positionals) {
    const term = parameter.name + (variadic ? "..." : "");
    const isOptional = !required || instead.length > 0 || (variadic && parameter.stdin && isPipedIn());
    command.argument(isOptional ? `[${term}]` : `<${term}>`, helpOf(parameter));
  }
  const flags = flagsOf(description).map(({ parameter, names }) => ({
    parameter,
    options: optionsOf(parameter, names),
  }));
  for (const option of flags.flatMap(({ options }) => options)) command.addOption(option);

  return serverFlags(command).action(async () => {
    const input: Input = {};
    for (const [position, { parameter, required, variadic }] of positionals.entries()) {
      const words: string[] = [command.processedArgs[position] ?? []].flat();
      if (words.length === 0) {
        if (!required || instead.some((flag) => command.getOptionValue(flag) !== undefined)) continue;
        if (!isPipedIn()) command.error(`error: missing required argument '${parameter.name}'`);
      }
      const typed = words.length > 0 ? words.join(" ") : "-";
      const pieces = parameter.several ? words : [typed];
      const values = await Promise.all(pieces.map((piece) => localValue(piece, parameter)));
      const value = values.length > 1 ? values.join(", ") : values[0];
      // Free text from a pipe ends in a line break that is no part of it.
      input[parameter.name] = variadic && parameter.stdin ? String(value).trim() || value : value;
    }
    for (const { parameter, options } of flags) {
      const typed = options
        .map((option) => command.getOptionValue(option.attributeName()))
        .find((each) => each !== undefined);
      if (typed !== undefined)
        input[parameter.name] = typeof typed === "string" ? await localValue(typed, parameter) : typed;
    }
    await action(input, command.opts<Flags>());
  });
}

/** Runs the operation, and prints its reply as JSON or as text. */
export async function show(description: CommandDescription, input: Input, flags: ServerFlags): Promise<void> {
  const terminal = flags.json ? null : { cwd: process.cwd(), colour: hasColour() };
  const { name, manual, repeatable } = description;
  const request = { path: `/commands/${encodeURIComponent(name)}`, body: { input, terminal }, repeatable };
  let stopFollowing: (() => void) | undefined;
  const answer = await askBrain<CommandReply>(request, {
    url: flags.url,
    policy: manual ? "recover" : "always",
    notify,
    // A first index may hold up the answer.
    onConnect(connection) {
      stopFollowing?.();
      stopFollowing = followIndexing(connection);
    },
  }).finally(() => stopFollowing?.());
  if (answer.failed) process.exitCode = 1;
  if ("reply" in answer) return print({ json: true }, answer.reply, () => "");
  for (const remark of answer.remarks) notify(`Warning: ${remark}`);
  print(flags, null, () => answer.text);
}

/** Only the first is listed in the help. */
function optionsOf(parameter: ParameterDescription, names: string[]): Option[] {
  const { type, commas, minimum, maximum } = parameter;
  if (type === "boolean") {
    const isOn = parameter.default === true;
    const off = isOn ? [new Option(`${names[0]}`.replace("--", "--no-"), `leave out ${parameter.description}`)] : [];
    return [
      ...names.map((name, position) => new Option(name, parameter.description).hideHelp(isOn || position > 0)),
      ...off,
    ];
  }
  return names.map((name, position) => {
    const option = new Option(`${name} <${placeholderOf(parameter)}>`, helpOf(parameter)).hideHelp(position > 0);
    if (parameter.required) option.makeOptionMandatory(names.length === 1);
    if (parameter.enum) return option.choices(parameter.enum);
    if (type === "array") return option.argParser(commas ? list : repeated);
    if (type === "integer") return option.argParser(integer(minimum ?? 0, maximum));
    return type === "number" ? option.argParser(number(minimum, maximum)) : option;
  });
}

function placeholderOf({ type, commas, local, enum: choices }: ParameterDescription): string {
  if (type === "integer" || type === "number") return "number";
  return commas ? "list" : (local ?? (choices ? "choice" : "text"));
}

function helpOf({ description, type, commas, stdin, default: usual }: ParameterDescription): string {
  const remarks = [description, stdin && "- reads it from stdin", type === "array" && !commas && "may be repeated"];
  const hasDefault = usual !== undefined && type !== "array";
  return remarks.filter(Boolean).join("; ") + (hasDefault ? ` (default: ${usual})` : "");
}
