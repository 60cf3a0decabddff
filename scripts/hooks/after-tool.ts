import { realpathSync } from "node:fs";
import { dirname, resolve } from "node:path";
import { isJsonObject } from "../../server/platform/json.ts";
import { findProjectRoot, isInitialised } from "../../server/platform/project-root.ts";
import { REMARKS_WAIT_MS } from "../../server/protocol/remarks.ts";
import { Connection } from "../daemon/connection.ts";
import { findDaemon } from "../daemon/discover.ts";
import { checkoutToFollow } from "../mcp/checkout.ts";

const MAX_TEXT_LENGTH = 500_000;

/** What the daemon has to say of the file that a tool has read or edited. It never waits for one to start. */
export async function remarksAfter(cwd: string, input: Record<string, unknown>): Promise<string | undefined> {
  const { tool_input: given, tool_response: response, session_id: session, agent_id: agent } = input;
  if (!isJsonObject(given) || typeof given.file_path !== "string") return undefined;
  const file = realpathSync(resolve(cwd, given.file_path));
  const root = checkoutToFollow(dirname(file), cwd) ?? findProjectRoot(cwd);
  const runtime = await findDaemon(root);
  if (!runtime) {
    // A new worktree has no daemon yet, and one that was idle has left.
    const home = process.env.CLAUDE_PROJECT_DIR ?? cwd;
    const usesBrain = isInitialised(root) || (isInitialised(findProjectRoot(home)) && checkoutToFollow(root, home));
    if (usesBrain) (await import("./briefing.ts")).warm(root);
    return undefined;
  }
  const earlier = isJsonObject(response) ? response.originalFile : undefined;
  const before = typeof earlier === "string" && earlier.length <= MAX_TEXT_LENGTH ? earlier : undefined;
  const wait_ms = Number.parseInt(process.env.BRAIN_REMARKS_WAIT_MS ?? "", 10) || REMARKS_WAIT_MS;
  // A subagent has seen nothing of its parent's conversation.
  const body = { file, before, conversation: `${session} ${agent}`, wait_ms };
  const request = { path: "/api/v1/remarks", body, timeoutMs: wait_ms };
  return (await Connection.to(runtime).request<{ text: string }>(request)).text;
}
