import { Command } from "commander";
import { expect, test } from "vitest";
import { COMMAND_FAMILIES } from "../../scripts/cli/commands.ts";
import { jsonSchemaOf } from "../../server/mcp/tool.ts";
import { ALL_TOOLS } from "../../server/mcp/tools.ts";
import { createTestApp, routesOf } from "../support/app.ts";

// After adding something, run `npx vitest run test/compatibility --update`. A line that goes breaks someone's script.
const expectLines = (name: string, lines: string[]) =>
  expect(`${lines.sort().join("\n")}\n`).toMatchFileSnapshot(`../fixtures/surface/${name}.txt`);

function linesOf(command: Command, above: string): string[] {
  return [command.name(), ...command.aliases()].flatMap((name) => {
    const path = `${above} ${name}`;
    const flags = command.options.map(({ flags }) => `${path} ${flags}`);
    return [path, ...flags, ...command.commands.flatMap((each) => linesOf(each, path))];
  });
}

test("routes", () => expectLines("routes", routesOf(createTestApp(null).app)));

test("tools and their arguments", () => {
  const lines = ALL_TOOLS.flatMap(({ name, input }) => {
    const { properties = {}, required = [] } = jsonSchemaOf(input);
    return [name, ...Object.keys(properties).map((field) => `${name} ${field}${required.includes(field) ? "" : "?"}`)];
  });
  return expectLines("tools", lines);
});

test("commands and their flags", async () => {
  const program = new Command("brain");
  for (const { load } of COMMAND_FAMILIES) (await load()).register(program);
  await expectLines(
    "commands",
    program.commands.flatMap((command) => linesOf(command, "brain")),
  );
});
