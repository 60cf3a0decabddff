import type { Hook } from "./context.ts";
import { addContext, HINT, rootInUse } from "./context.ts";

const NOTES_HINT = "Keep what you learn with `annotate`, and unfinished work with `create_task`.";

export const run: Hook["run"] = async (input) => {
  const root = rootInUse(input);
  if (!root) return undefined;
  const { brief } = await import("./briefing.ts");
  return addContext("SessionStart", [`${HINT} ${NOTES_HINT}`, ...(await brief(root))].join("\n"));
};
