import { readFileSync } from "node:fs";
import { entryPoint } from "../server/platform/installation.ts";
import type { Catalogue, CommandDescription, ParameterDescription } from "../server/protocol/catalogue.ts";

export interface Positional {
  parameter: ParameterDescription;
  required: boolean;
  /** Takes all the remaining words, as one text. */
  variadic: boolean;
}

let catalogue: Catalogue | undefined;

export function readCatalogue(): Catalogue {
  const read: Catalogue = catalogue ?? JSON.parse(readFileSync(entryPoint("catalogue"), "utf8"));
  catalogue = read;
  return read;
}

export function commandNamed(name: string): CommandDescription {
  const found = readCatalogue().commands.find((command) => command.name === name);
  if (!found) throw new Error(`No operation has the command ${name}`);
  return found;
}

export function positionalsOf({ usage = "", parameters }: CommandDescription): Positional[] {
  return [...usage.matchAll(/([<[])(\w+)(\.\.\.)?/g)].flatMap(([, bracket, name, dots]) => {
    const parameter = parameters.find((each) => each.name === name);
    return parameter ? { parameter, required: bracket === "<", variadic: dots !== undefined } : [];
  });
}

/** The parameters that are flags, each with its listed spelling and then the others that work. */
export function flagsOf(command: CommandDescription): { parameter: ParameterDescription; names: string[] }[] {
  const positional = positionalsOf(command).map(({ parameter }) => parameter);
  return command.parameters.flatMap((parameter) => {
    const { name, aliases = [], flag } = parameter;
    if (!flag && positional.includes(parameter)) return [];
    const [long, ...older] = [name, ...aliases].map((each) => `--${each.replaceAll("_", "-")}`);
    const listed = flag?.startsWith("--") ? [flag, `${long}`] : [flag ? `${flag}, ${long}` : `${long}`];
    return { parameter, names: [...listed, ...older] };
  });
}
