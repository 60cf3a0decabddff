import { execFileSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { join } from "node:path";
import { Repository } from "../support/repository.ts";
import { type ModelApi, type Move, type ToolUse, withModel } from "./model.ts";
import { downloaded, runClient } from "./program.ts";

// The cache is keyed by the address that filled it.
const registry = execFileSync("npm", ["config", "get", "registry"], { encoding: "utf8" }).trim();
const NPMRC = `offline=true\ncache=${downloaded("npm-cache")}\nregistry=${registry}\n`;

const MESSAGES_API: ModelApi = {
  serves: (path, { stream }) => path === "/v1/messages" && stream,
  conversation: "messages",
  events: eventsOf,
};

/** The real Claude Code, for a user with an empty home folder and no account. */
export class Claude {
  readonly home = new Repository({ ".npmrc": NPMRC }, { git: false });

  run(args: string[], cwd = this.home.root, modelUrl = "http://127.0.0.1:1"): Promise<string> {
    return runClient(executable(), args, cwd, {
      HOME: this.home.root,
      CLAUDE_CONFIG_DIR: this.home.path(".claude"),
      ANTHROPIC_API_KEY: "dummy",
      ANTHROPIC_BASE_URL: modelUrl,
      CLAUDE_CODE_DISABLE_NONESSENTIAL_TRAFFIC: "1",
      DISABLE_AUTOUPDATER: "1",
      DISABLE_TELEMETRY: "1",
    });
  }

  /** With the shell, skills and Brain's tools approved beforehand. */
  converse(cwd: string, prompt: string, moves: Move[] = [], flags: string[] = []) {
    const allowed = "Bash,Skill,mcp__plugin_brain_brain";
    return this.converseUnapproved(cwd, prompt, moves, ["--allowedTools", allowed, ...flags]);
  }

  /** As a new user has it. Nobody is there to ask, so a tool is refused unless a settings file allows it. */
  converseUnapproved(cwd: string, prompt: string, moves: Move[] = [], flags: string[] = []) {
    const args = ["-p", prompt, "--permission-mode", "default", ...flags];
    return withModel(MESSAGES_API, moves, (url) => this.run(args, cwd, url));
  }
}

/** In the package for this platform, which npm chose. */
function executable(): string {
  const scope = downloaded("claude", "node_modules", "@anthropic-ai");
  return join(
    scope,
    readdirSync(scope)
      .sort()
      .find((name) => name.startsWith("claude-code-")),
    "claude",
  );
}

function eventsOf(turn: number, use: ToolUse | undefined, { model }) {
  const usage = { input_tokens: 1, output_tokens: 1 };
  const [content_block, delta] = use
    ? [
        { type: "tool_use", id: `toolu_${turn}`, name: use.name, input: {} },
        { type: "input_json_delta", partial_json: JSON.stringify(use.input) },
      ]
    : [
        { type: "text", text: "" },
        { type: "text_delta", text: "Done." },
      ];
  const message = { id: `msg_${turn}`, type: "message", role: "assistant", model, content: [], usage };
  return [
    { type: "message_start", message },
    { type: "content_block_start", index: 0, content_block },
    { type: "content_block_delta", index: 0, delta },
    { type: "content_block_stop", index: 0 },
    { type: "message_delta", delta: { stop_reason: use ? "tool_use" : "end_turn" }, usage },
    { type: "message_stop" },
  ];
}
