import { Command, CommanderError } from "commander";
import { BrainError, messageOf } from "../../server/platform/errors.ts";
import { VERSION } from "../../server/platform/installation.ts";
import { COMMAND_FAMILIES, type CommandFamily } from "./commands.ts";
import { printFailure } from "./output.ts";

async function main(args: string[]): Promise<void> {
  const program = new Command("brain")
    .description("Search, code navigation and memory for coding agents")
    .version(VERSION)
    .enablePositionalOptions()
    .exitOverride()
    // Usage errors are printed below like any other, so that they too obey --json.
    .configureOutput({ outputError: () => {} });
  for (const { load } of familiesFor(args[0])) (await load()).register(program);
  await program.parseAsync(args.length ? args : ["--help"], { from: "user" });
}

/** Only the help, and the hint for a misspelt command, need them all. */
function familiesFor(name = ""): CommandFamily[] {
  const named = COMMAND_FAMILIES.filter(({ names }) => names.includes(name));
  return named.length > 0 || ["-V", "--version"].includes(name) ? named : COMMAND_FAMILIES;
}

function report(error: unknown, args: string[]): void {
  if (error instanceof CommanderError && error.exitCode === 0) return;
  const message =
    error instanceof CommanderError
      ? `${error.message.replace(/^error: /, "").replace("(outputHelp)", "a command is missing")}\nAdd --help for the usage.`
      : messageOf(error);
  const flags = args.includes("--") ? args.slice(0, args.indexOf("--")) : args;
  printFailure(message, flags.includes("--json"), error instanceof BrainError ? error.options.details : undefined);
  process.exitCode = 1;
}

const args = process.argv.slice(2);
main(args).catch((error) => report(error, args));
