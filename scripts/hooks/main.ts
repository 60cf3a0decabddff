import { readFileSync } from "node:fs";
import { parseJsonObject } from "../../server/platform/json.ts";
import type { Hook } from "./context.ts";

// `brain hook NAME`. A hook never fails a turn: whatever happens, it exits with 0 and prints no error.

/** By the name in hooks/hooks.json. Each is loaded only when it runs. */
const HOOKS = new Map<string, () => Promise<Hook>>([
  ["session-start", () => import("./session-start.ts")],
  ["subagent-start", () => import("./subagent-start.ts")],
  ["command", () => import("./command.ts")],
  ["stop", () => import("./stop.ts")],
  // Not an event: session-start runs it in the background.
  ["warm", () => import("./warm.ts")],
]);

async function main(name = ""): Promise<void> {
  const hook = await HOOKS.get(name)?.();
  const output = await hook?.run(parseJsonObject(readStdin()) ?? {});
  if (output) process.stdout.write(output);
}

/** By descriptor: setting up `process.stdin` would take longer than the rest of a hook. */
function readStdin(): string {
  try {
    return readFileSync(0, "utf8");
  } catch {
    return "";
  }
}

main(process.argv[3]).catch(() => {});
