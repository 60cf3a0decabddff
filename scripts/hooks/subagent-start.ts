import type { Hook } from "./context.ts";
import { addContext, HINT, rootInUse } from "./context.ts";

/** A subagent sees neither the start of the conversation nor an MCP server's instructions. */
export const run: Hook["run"] = async (input) => (rootInUse(input) ? addContext("SubagentStart", HINT) : undefined);
