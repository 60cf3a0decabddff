import { existsSync } from "node:fs";
import { join } from "node:path";
import { VARIABLES_IN_USE } from "../../server/config/config.ts";
import { isJsonObject } from "../../server/platform/json.ts";
import { userHome } from "../../server/platform/paths.ts";
import { applicationSettingsFolder } from "../../server/platform/system.ts";
import type { Entry } from "./edit.ts";

export type Scope = "project" | "user";

/** Where and how an MCP client is told of a server. */
interface Client {
  projectFile(root: string): string;
  userFile(): string;
  /** The key that holds the servers. */
  section: string;
  /** The entry that runs `words`. Whatever the user chose in `current` stays. */
  entry(words: string[], current: Entry, scope: Scope): Entry;
  next: string;
}

/** An editor fills this in only in a project's own file. Elsewhere the server asks the editor for its folders. */
const WORKSPACE = `\${workspaceFolder}`;

/** The first start after an update installs dependencies. */
const CODEX_STARTUP_SECONDS = 120;

/**
 * Gemini CLI withholds a variable whose name or address may hold a secret, unless the entry names it. It passes an
 * unset one as empty, so proxies are left out: an empty `https_proxy` would hide `HTTPS_PROXY`.
 */
const WITHHELD_BY_GEMINI = /TOKEN|KEY|PASSWORD|CERT|_URL$|^OLLAMA_HOST$/;

export const CLIENTS = {
  cursor: {
    projectFile: (root) => join(root, ".cursor", "mcp.json"),
    userFile: () => join(userHome(), ".cursor", "mcp.json"),
    section: "mcpServers",
    // Cursor does not promise to start a server in the project.
    entry: (words, current, scope) => ({
      type: "stdio",
      ...current,
      ...commandAndArgs(scope === "project" && !current.command ? [...words, "--path", WORKSPACE] : words),
    }),
    next: "Restart Cursor, and switch brain on in its list of MCP servers.",
  },
  vscode: {
    projectFile: (root) => join(root, ".vscode", "mcp.json"),
    userFile: () => join(applicationSettingsFolder(userHome()), "Code", "User", "mcp.json"),
    section: "servers",
    entry: (words, { cwd = WORKSPACE, ...current }, scope) => ({
      type: "stdio",
      ...current,
      ...commandAndArgs(words),
      ...((scope === "project" || cwd !== WORKSPACE) && { cwd }),
    }),
    next: "VS Code asks whether you trust the server when it first starts it.",
  },
  codex: {
    projectFile: (root) => join(root, ".codex", "config.toml"),
    userFile: () => join(process.env.CODEX_HOME || join(userHome(), ".codex"), "config.toml"),
    section: "mcp_servers",
    entry: (words, { env_vars, ...current }) => ({
      ...current,
      ...commandAndArgs(words),
      // Codex gives any other server one second, and then asks the model without its tools.
      required: current.required ?? true,
      ...(!current.startup_timeout_ms && { startup_timeout_sec: current.startup_timeout_sec ?? CODEX_STARTUP_SECONDS }),
      env_vars: [...new Set([...(Array.isArray(env_vars) ? env_vars : []), ...VARIABLES_IN_USE])],
    }),
    next:
      "`codex mcp list` shows it. Codex reads a project's file only once you trust the project.\n" +
      "With `required = true`, Codex waits for Brain's tools, and does not start where Brain is missing.",
  },
  gemini: {
    projectFile: (root) => join(root, ".gemini", "settings.json"),
    userFile: () => join(process.env.GEMINI_CLI_HOME || userHome(), ".gemini", "settings.json"),
    section: "mcpServers",
    entry: (words, { env, ...current }) => {
      const withheld = VARIABLES_IN_USE.filter((name) => WITHHELD_BY_GEMINI.test(name));
      const references = Object.fromEntries(withheld.map((name) => [name, `$${name}`]));
      return { ...current, ...commandAndArgs(words), env: { ...references, ...(isJsonObject(env) && env) } };
    },
    next: "`gemini mcp list` shows it, in a folder that you trust.",
  },
  opencode: {
    projectFile: openCodeFileIn,
    userFile: () => openCodeFileIn(join(process.env.XDG_CONFIG_HOME || join(userHome(), ".config"), "opencode")),
    section: "mcp",
    entry: (words, current) => ({ type: "local", ...current, command: words }),
    next: "`opencode mcp list` shows it.",
  },
} satisfies Record<string, Client>;

function commandAndArgs([command, ...args]: string[]): Entry {
  return { command, args };
}

function openCodeFileIn(folder: string): string {
  const withComments = join(folder, "opencode.jsonc");
  return existsSync(withComments) ? withComments : join(folder, "opencode.json");
}
