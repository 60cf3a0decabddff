import { type Command, Option } from "commander";
import { configPathOf, loadConfiguration } from "../../server/config/config.ts";
import { projectSettingsSchema, type Settings, settingsSchema } from "../../server/config/settings.ts";
import { BrainError } from "../../server/platform/errors.ts";
import { stateFolderOf } from "../../server/platform/paths.ts";
import { isInitialised } from "../../server/platform/project-root.ts";
import { printable } from "../../server/render/terminal.ts";
import { configure, currentConfig } from "../daemon/configure.ts";
import { type ProjectFlags, portNumber, projectCommand, rootOf } from "./options.ts";
import { notify, print } from "./output.ts";

interface InitFlags extends ProjectFlags {
  host?: string;
  port?: number;
  autoPort?: boolean;
  mode?: Settings["mode"];
  force?: boolean;
}

export function register(program: Command): void {
  projectCommand(program, "init", "set a project up, or change its address or mode")
    .option("--host <address>", "the loopback address to listen on (default: 127.0.0.1)")
    .option("--port <port>", "a fixed port (default: any free one)", portNumber)
    .option("--auto-port", "take a free port if --port is in use")
    .addOption(
      new Option("--mode <mode>", "a daemon of its own, or the shared one").choices(
        settingsSchema.shape.mode.unwrap().options,
      ),
    )
    .option("-f, --force", "start again from an empty config.json")
    .action(init);
}

async function init(flags: InitFlags): Promise<void> {
  const root = rootOf(flags);
  const configPath = configPathOf(root);
  const { host, port, mode, autoPort = port === undefined ? undefined : false } = flags;
  const chosen = Object.entries({ bind_host: host, port, auto_port: autoPort, mode }).filter(
    ([, value]) => value !== undefined,
  );
  if (isInitialised(root) && !flags.force && chosen.length === 0) {
    throw new BrainError("conflict", `Already initialized: ${configPath} exists. Use --force to overwrite it.`);
  }
  await configure(root, flags.force ? {} : currentConfig(root), Object.fromEntries(chosen), notify);

  const { settings, warnings } = loadConfiguration(root);
  for (const warning of warnings) notify(`Warning: ${warning}`);
  const config = { ...projectSettingsSchema.parse(settings), project_root: root };
  print(
    flags,
    { status: "initialized", project_root: root, state_dir: stateFolderOf(root), config_path: configPath, config },
    () =>
      printable(
        `Initialized Brain in ${root} (${settings.mode} mode)\nConfig: ${configPath}\nNext: brain search <words>`,
      ),
  );
}
