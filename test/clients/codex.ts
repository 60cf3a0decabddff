import * as toml from "smol-toml";
import { createRepository } from "../support/repository.ts";
import { type ModelApi, type Move, withModel } from "./model.ts";
import { downloaded, runClient } from "./program.ts";

const RESPONSES_API: ModelApi = {
  serves: (path) => path === "/v1/responses",
  conversation: "input",
  events(turn, use) {
    const response = { id: `resp_${turn}` };
    const call = use && { namespace: "mcp__brain", name: use.name, arguments: JSON.stringify(use.input) };
    const item = call
      ? { type: "function_call", call_id: `call_${turn}`, ...call }
      : { type: "message", role: "assistant", content: [{ type: "output_text", text: "Done." }] };
    return [
      { type: "response.created", response },
      { type: "response.output_item.done", output_index: 0, item },
      { type: "response.completed", response },
    ];
  },
};

/** Whatever would reach beyond loopback, or outlive the conversation. */
const SWITCHED_OFF = {
  check_for_update_on_startup: false,
  web_search: "disabled",
  analytics: { enabled: false },
  feedback: { enabled: false },
  otel: { metrics_exporter: "none" },
  features: { apps: false, plugins: false, daemon_auto_start: false, shell_snapshot: false },
};

/** The real Codex, for a user with an empty home folder and no account, who trusts the project. */
export function createCodex(project: string) {
  const settings = { ...SWITCHED_OFF, projects: { [project]: { trust_level: "trusted" } } };
  const home = createRepository({ ".codex/config.toml": toml.stringify(settings) }, { git: false });
  const homeVariables = { HOME: home.root };

  function converse(moves: Move[], env: NodeJS.ProcessEnv) {
    return withModel(RESPONSES_API, moves, (url) => {
      const provider = { name: "Stand-in", base_url: `${url}/v1`, env_key: "STAND_IN_KEY" };
      const profile = { model: "stand-in", model_provider: "stand-in", model_providers: { "stand-in": provider } };
      home.write(".codex/test.config.toml", toml.stringify(profile));
      const args = ["exec", "--strict-config", "--profile", "test", "Look around."];
      const program = downloaded("codex", "node_modules", ".bin", "codex");
      return runClient(program, args, project, { ...homeVariables, STAND_IN_KEY: "dummy", ...env });
    });
  }
  return { homeVariables, converse };
}
