import { FAMILIES } from "../operations/list.ts";
import type { Catalogue } from "../protocol/catalogue.ts";
import { describeCommands } from "./commands.ts";
import { describeTools } from "./tools.ts";

/** The launcher calls this as it bundles, and writes the result to catalogue.json. */
export function describeOperations(): Catalogue {
  return { commands: describeCommands(), families: FAMILIES, tools: describeTools() };
}
