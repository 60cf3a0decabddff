import { Command, CommanderError } from "commander";
import { BrainError, messageOf, NotReady } from "../../server/platform/errors.ts";
import { VERSION } from "../../server/platform/installation.ts";
import { COMMAND_GROUPS, type CommandGroup } from "../../server/protocol/catalogue.ts";
import { readCatalogue } from "../catalogue.ts";
import { addOperation } from "./operation.ts";
import { printFailure } from "./output.ts";

interface CommandModule {
  names: string[];
  group: CommandGroup;
  load(): Promise<{ register(program: Command): void }>;
}

/** The commands that do more than ask the daemon: they start or stop it, or talk to the terminal meanwhile. */
const MODULES: CommandModule[] = [
  { names: ["index", "reset"], group: "index", load: () => import("./indexing.ts") },
  { names: ["status"], group: "index", load: () => import("./status.ts") },
  { names: ["ui"], group: "daemon", load: () => import("./ui.ts") },
  { names: ["setup"], group: "daemon", load: () => import("./setup.ts") },
  { names: ["doctor"], group: "daemon", load: () => import("./doctor.ts") },
  { names: ["init"], group: "daemon", load: () => import("./init.ts") },
  { names: ["start", "stop", "list", "serve"], group: "daemon", load: () => import("./lifecycle.ts") },
  { names: ["mcp"], group: "daemon", load: () => import("./mcp.ts") },
  { names: ["config"], group: "daemon", load: () => import("./config.ts") },
  { names: ["logs"], group: "daemon", load: () => import("./logs.ts") },
];

const INTRODUCTION = `Search, code navigation and memory for coding agents. There is no set-up; in a project, try:

  brain search where are refunds paid
  brain search - < bug-report.txt
  brain symbol Cart.total`;

async function main(args: string[]): Promise<void> {
  const program = new Command("brain")
    .usage("<command> [options]")
    .description(INTRODUCTION)
    .version(VERSION)
    .enablePositionalOptions()
    .exitOverride()
    .configureHelp({ subcommandTerm: termOf, visibleCommands: ({ commands }) => [...commands] })
    // Usage errors are printed below like any other, so that they too obey --json.
    .configureOutput({ outputError: () => {} })
    .addHelpText("after", "\n`brain <command> --help` gives a command's flags. All take --json.");
  const [name = ""] = args;
  // Only the help, and the hint for a misspelt command, need them all.
  await addCommands(program, (each) => each === name);
  if (program.commands.length === 0 && name !== "-V" && name !== "--version") await addCommands(program, () => true);
  await program.parseAsync(args.length ? args : ["--help"], { from: "user" });
}

async function addCommands(program: Command, isWanted: (name: string) => boolean): Promise<void> {
  const { commands, families } = readCatalogue();
  for (const [group, heading] of Object.entries(COMMAND_GROUPS)) {
    program.commandsGroup(heading);
    for (const { names, load } of MODULES.filter((module) => module.group === group)) {
      if (names.some(isWanted)) (await load()).register(program);
    }
    for (const description of commands.filter((command) => command.group === group)) {
      const [name = "", verb] = description.name.split(" ");
      if (!isWanted(name) || MODULES.some(({ names }) => names.includes(name))) continue;
      const family = program.commands.find((command) => command.name() === name);
      addOperation(verb ? (family ?? program.command(name).description(families[name] ?? "")) : program, description);
    }
  }
}

/** A command's name and arguments, without the `[options]` that all of them have. */
function termOf(command: Command): string {
  return `${command.name()} ${command.usage().replace("[options]", "").trim()}`.trim();
}

function report(error: unknown, args: string[]): void {
  if (error instanceof CommanderError && error.exitCode === 0) return;
  const message =
    error instanceof CommanderError
      ? `${error.message.replace(/^error: /, "").replace("(outputHelp)", "a command is missing")}\nAdd --help for the usage.`
      : messageOf(error) + (error instanceof NotReady ? `\nTo go on: ${shellLine([...error.steps, args])}` : "");
  const flags = args.includes("--") ? args.slice(0, args.indexOf("--")) : args;
  printFailure(message, flags.includes("--json"), error instanceof BrainError ? error.options.details : undefined);
  process.exitCode = 1;
}

function shellLine(commands: string[][]): string {
  const quoted = (word: string): string => (/^[\w./:=,@-]+$/.test(word) ? word : `'${word.replaceAll("'", "'\\''")}'`);
  return commands.map((words) => ["brain", ...words.map(quoted)].join(" ")).join(" && ");
}

const args = process.argv.slice(2);
main(args).catch((error) => report(error, args));
