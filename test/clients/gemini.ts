import { createFolder, createRepository } from "../support/repository.ts";
import { type ModelApi, type Move, withModel } from "./model.ts";
import { downloaded, runClient } from "./program.ts";

const GEMINI_API: ModelApi = {
  serves: (path) => path.endsWith(":streamGenerateContent"),
  conversation: "contents",
  events(_, use) {
    const part = use ? { functionCall: { name: `mcp_brain_${use.name}`, args: use.input } } : { text: "Done." };
    return [{ candidates: [{ content: { role: "model", parts: [part] }, finishReason: "STOP" }] }];
  },
};

const SETTINGS = {
  general: { enableAutoUpdate: false, enableAutoUpdateNotification: false },
  privacy: { usageStatisticsEnabled: false },
  telemetry: { enabled: false },
  security: { auth: { selectedType: "gemini-api-key" } },
};

/** The real Gemini CLI, for a user with an empty home folder and no account, who trusts the project. */
export function createGemini(project: string) {
  const settings = createRepository({ ".gemini/settings.json": JSON.stringify(SETTINGS) }, { git: false });
  const homeVariables = { HOME: createFolder(), GEMINI_CLI_HOME: settings.root };

  function converse(moves: Move[], env: NodeJS.ProcessEnv) {
    // With no model named, it first asks one which to use. With nobody to ask, it hides tools that are not allowed.
    const args = ["--model", "gemini-2.5-flash", "--allowed-mcp-server-names", "brain", "--prompt", "Look around."];
    return withModel(GEMINI_API, moves, (url) =>
      runClient(downloaded("gemini", "node_modules", ".bin", "gemini"), args, project, {
        ...homeVariables,
        GEMINI_API_KEY: "dummy",
        GOOGLE_GEMINI_BASE_URL: url,
        GEMINI_CLI_TRUST_WORKSPACE: "true",
        ...env,
      }),
    );
  }
  return { homeVariables, converse };
}
