// `brain hook NAME`. A hook never fails a turn: whatever happens, it exits with 0 and prints no error.
// Most runs have nothing to do, so what does the work is loaded only when there is some.

import { existsSync, readFileSync } from "node:fs";
import { isJsonObject, parseJsonObject } from "../../server/platform/json.ts";
import { unsavedMarkerOf } from "../../server/platform/paths.ts";
import { findProjectRoot, isInitialised } from "../../server/platform/project-root.ts";
import { clip } from "../../server/render/budget.ts";
import { CHECKOUT_ARGUMENT, checkoutToFollow } from "../mcp/checkout.ts";

/** Resolves with the text to add to what the model sees, or with other output for Claude Code, if there is any. */
type Hook = (cwd: string, input: Record<string, unknown>) => Promise<string | object | undefined>;

/** Claude Code's limit. */
const MAX_CONTEXT_LENGTH = 10_000;
const CUT = "\n… the rest did not fit: ask for less.";

const HINT =
  "This project has Brain, an index that is always current: prefer its `search` tool to grep (send the request " +
  "with your guesses as `terms` and `pattern`), and its `symbol` tool for a definition with its callers and tests.";
const NOTES_HINT = "Keep what you learn with `annotate`, and unfinished work with `create_task`.";

/** By the name in hooks/hooks.json. */
const HOOKS: Record<string, { event?: string; run: Hook }> = {
  "session-start": {
    event: "SessionStart",
    async run(cwd) {
      const root = findProjectRoot(cwd);
      // Until its first question, a project gets no state folder and no daemon.
      const briefing = isInitialised(root) ? await (await import("./briefing.ts")).brief(root) : [];
      return [`${HINT} ${NOTES_HINT}`, ...briefing].join("\n");
    },
  },
  // A subagent sees neither the start of the conversation nor an MCP server's instructions.
  "subagent-start": {
    event: "SubagentStart",
    run: async (cwd) => (attempt(findProjectRoot, cwd) ? HINT : undefined),
  },
  command: {
    event: "UserPromptExpansion",
    async run(cwd, { command_name: name, command_args: typed }) {
      if (name !== "brain" && name !== "brain:brain") return undefined;
      return (await import("./typed-command.ts")).runTyped(typeof typed === "string" ? typed : "", cwd);
    },
  },
  // The MCP server stays in the folder where the conversation began, and only a hook is told where the agent is now.
  tool: {
    event: "PreToolUse",
    async run(cwd, { tool_input: input }) {
      const checkout = checkoutToFollow(cwd, process.env.CLAUDE_PROJECT_DIR ?? cwd);
      return checkout && isJsonObject(input)
        ? { updatedInput: { ...input, [CHECKOUT_ARGUMENT]: checkout } }
        : undefined;
    },
  },
  "after-tool": {
    event: "PostToolUse",
    async run(cwd, input) {
      if (/^(?:0|false|off|no)$/i.test(process.env.BRAIN_REMARKS ?? "")) return undefined;
      return (await import("./after-tool.ts")).remarksAfter(cwd, input);
    },
  },
  // After every turn, where any output would cost a model request.
  stop: {
    async run(cwd) {
      // The agent may have moved into a worktree since it wrote a note where the conversation began.
      const roots = [cwd, process.env.CLAUDE_PROJECT_DIR].flatMap(
        (folder) => (folder && attempt(findProjectRoot, folder)) || [],
      );
      for (const root of new Set(roots)) {
        if (existsSync(unsavedMarkerOf(root))) await (await import("./save-notes.ts")).saveNotes(root);
      }
      return undefined;
    },
  },
  // Not an event: session-start runs it in the background. A daemon that is started so exits when it is idle.
  warm: { run: async () => void (await (await import("../daemon/client.ts")).connect("always")) },
};

async function main(name = ""): Promise<void> {
  // By descriptor: setting up `process.stdin` would take longer than the rest of a hook.
  const input = parseJsonObject(attempt((descriptor) => readFileSync(descriptor, "utf8"), 0) ?? "") ?? {};
  const hook = HOOKS[name];
  const result = await hook?.run(typeof input.cwd === "string" ? input.cwd : process.cwd(), input);
  if (!result) return;
  const output = typeof result === "string" ? { additionalContext: fitted(result) } : result;
  process.stdout.write(JSON.stringify({ hookSpecificOutput: { hookEventName: hook?.event, ...output } }));
}

function fitted(text: string): string {
  return text.length > MAX_CONTEXT_LENGTH ? clip(text, MAX_CONTEXT_LENGTH - CUT.length) + CUT : text;
}

function attempt<Argument, Result>(step: (argument: Argument) => Result, argument: Argument): Result | undefined {
  try {
    return step(argument);
  } catch {
    return undefined;
  }
}

main(process.argv[3]).catch(() => {});
