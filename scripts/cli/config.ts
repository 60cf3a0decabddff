import type { Command } from "commander";
import {
  configPathOf,
  describeUnknownSetting,
  isSettingName,
  loadConfiguration,
  parseSettingText,
  projectMaySet,
  SECRET_SETTINGS,
  SETTING_NAMES,
  type SettingName,
} from "../../server/config/config.ts";
import { BrainError } from "../../server/platform/errors.ts";
import { hideUrlPasswords } from "../../server/platform/urls.ts";
import { printable } from "../../server/render/terminal.ts";
import { configure, currentConfig } from "../daemon/configure.ts";
import { type ProjectFlags, projectCommand, rootIfAny, rootOf } from "./options.ts";
import { notify, print, table } from "./output.ts";

interface ChangeFlags extends ProjectFlags {
  user?: boolean;
}

const USER_FLAG = ["--user", "in your own config.json, for all projects"] as const;

export function register(program: Command): void {
  const config = program.command("config").description("show and change settings");
  projectCommand(config, "show [name]", "show settings, with where each came from", { isDefault: true })
    .alias("get")
    .action(showSettings);
  projectCommand(config, "set <name> <value>", "change a setting")
    .option(...USER_FLAG)
    .action((name: string, text: string, flags: ChangeFlags) =>
      change(settingNamed(name), parseSettingText(settingNamed(name), text), flags),
    );
  projectCommand(config, "unset <name>", "remove a setting")
    .option(...USER_FLAG)
    .action((name: string, flags: ChangeFlags) => change(settingNamed(name), undefined, flags));
}

function showSettings(name: string | undefined, flags: ProjectFlags): void {
  const { settings, origins, warnings } = loadConfiguration(rootIfAny(flags));
  const shown = (name === undefined ? SETTING_NAMES : [settingNamed(name)]).map((name) => ({
    name,
    value: withoutSecrets(name, settings[name]),
    source: origins[name]?.source ?? "default",
    place: origins[name]?.place ?? null,
  }));
  for (const warning of warnings) notify(`Warning: ${warning}`);
  print(flags, { settings: Object.fromEntries(shown.map(({ name, ...setting }) => [name, setting])), warnings }, () =>
    table(
      shown.map(({ name, value, source, place }) => [
        name,
        JSON.stringify(value),
        place ? `${source} (${place})` : source,
      ]),
    ),
  );
}

async function change(name: SettingName, value: unknown, flags: ChangeFlags): Promise<void> {
  // What no project may set can only be meant for the user's file.
  const root = flags.user || !projectMaySet(name, undefined) ? null : rootOf(flags);
  const path = configPathOf(root);
  await configure(root, currentConfig(root), { [name]: value }, notify);
  if (!root) notify("Running daemons have their old settings until you run `brain stop`.");

  const variable = `BRAIN_${name.toUpperCase()}`;
  if (process.env[variable]) notify(`${variable} is set, and wins over this file.`);
  const shown = withoutSecrets(name, value ?? null);
  print(flags, { name, value: shown, config_path: path }, () =>
    printable(
      value === undefined ? `Removed ${name} from ${path}` : `Set ${name} to ${JSON.stringify(shown)} in ${path}`,
    ),
  );
}

function settingNamed(name: string): SettingName {
  if (isSettingName(name)) return name;
  throw new BrainError("invalid", describeUnknownSetting(name));
}

function withoutSecrets(name: SettingName, value: unknown): unknown {
  if (typeof value !== "string") return value;
  return SECRET_SETTINGS.some((secret) => secret === name) ? "[hidden]" : hideUrlPasswords(value);
}
