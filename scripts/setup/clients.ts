import { existsSync } from "node:fs";
import { join } from "node:path";
import { userHome } from "../../server/platform/paths.ts";
import { applicationSettingsFolder } from "../../server/platform/system.ts";

export interface Launch {
  command: string;
  args: string[];
}

/** Where and how an MCP client is told of a server. */
interface Client {
  projectFile(root: string): string;
  userFile(): string;
  /** The key that holds the servers. */
  section: string;
  entry(launch: Launch): object;
  next: string;
}

export const CLIENTS = {
  cursor: {
    projectFile: (root) => join(root, ".cursor", "mcp.json"),
    userFile: () => join(userHome(), ".cursor", "mcp.json"),
    section: "mcpServers",
    // Cursor does not promise to start a server in the project.
    entry: ({ command, args }) => ({ type: "stdio", command, args: [...args, "--path", `\${workspaceFolder}`] }),
    next: "Restart Cursor, and switch brain on in its list of MCP servers.",
  },
  vscode: {
    projectFile: (root) => join(root, ".vscode", "mcp.json"),
    userFile: () => join(applicationSettingsFolder(userHome()), "Code", "User", "mcp.json"),
    section: "servers",
    entry: (launch) => ({ type: "stdio", ...launch, cwd: `\${workspaceFolder}` }),
    next: "VS Code asks whether you trust the server when it first starts it.",
  },
  codex: {
    projectFile: (root) => join(root, ".codex", "config.toml"),
    userFile: () => join(process.env.CODEX_HOME || join(userHome(), ".codex"), "config.toml"),
    section: "mcp_servers",
    entry: (launch) => launch,
    next: "`codex mcp list` shows it. Codex reads a project's file only once you trust the project.",
  },
  gemini: {
    projectFile: (root) => join(root, ".gemini", "settings.json"),
    userFile: () => join(userHome(), ".gemini", "settings.json"),
    section: "mcpServers",
    entry: (launch) => launch,
    next: "`gemini mcp list` shows it, in a folder that you trust.",
  },
  opencode: {
    projectFile: openCodeFileIn,
    userFile: () => openCodeFileIn(join(process.env.XDG_CONFIG_HOME || join(userHome(), ".config"), "opencode")),
    section: "mcp",
    entry: ({ command, args }) => ({ type: "local", command: [command, ...args] }),
    next: "`opencode mcp list` shows it.",
  },
} satisfies Record<string, Client>;

function openCodeFileIn(folder: string): string {
  const withComments = join(folder, "opencode.jsonc");
  return existsSync(withComments) ? withComments : join(folder, "opencode.json");
}
