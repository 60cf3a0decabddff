import {
  checkSetting,
  configPathOf,
  loadConfiguration,
  projectMaySet,
  SETTING_NAMES,
} from "../../server/config/config.ts";
import { readConfigFile } from "../../server/config/config-file.ts";
import { BrainError } from "../../server/platform/errors.ts";
import { mainRootOf } from "../../server/platform/git.ts";
import { cannotWrite, ensureStateFolder, refuseLinkedStateFolder, stateFolderOf } from "../../server/platform/paths.ts";
import { isInitialised } from "../../server/platform/project-root.ts";
import { toJsonText, writeStateFile } from "../../server/platform/state-file.ts";
import { findDaemon } from "./discover.ts";
import { stopDaemon } from "./stop.ts";

type Values = Record<string, unknown>;

/**
 * Writes a project's config.json, or for null the user's, and creates its folder.
 * The file holds only what was chosen, so that the user's settings and new defaults still reach the project.
 */
export function writeConfig(root: string | null, values: Values): void {
  const folder = stateFolderOf(root);
  ensureStateFolder(folder);
  try {
    writeStateFile(configPathOf(root), toJsonText(root ? { ...values, project_root: root } : values));
  } catch (error) {
    throw cannotWrite(folder, error);
  }
}

/** What a config.json holds. A worktree that has none starts with its main checkout's, less the port, which is taken. */
export function currentConfig(root: string | null): Values {
  refuseLinkedStateFolder(stateFolderOf(root));
  const mainRoot = root && !isInitialised(root) ? mainRootOf(root) : root;
  if (mainRoot === root) return readConfigFile(configPathOf(root)).values;
  const { settings, origins } = loadConfiguration(mainRoot);
  const names = SETTING_NAMES.filter((name) => origins[name]?.source === "project" && name !== "port");
  return Object.fromEntries(names.map((name) => [name, settings[name]]));
}

/** Checks `changes` and writes them over `kept`; undefined removes a setting. A project that changes mode leaves its daemon. */
export async function configure(
  root: string | null,
  kept: Values,
  changes: Values,
  notify: (message: string) => void,
): Promise<void> {
  for (const name of SETTING_NAMES.filter((name) => changes[name] !== undefined)) {
    checkSetting(name, changes[name], "the command line");
    if (root && !projectMaySet(name, changes[name])) {
      const what = name === "bind_host" ? "an address other than loopback" : `"${name}"`;
      throw new BrainError(
        "invalid",
        `A project's config.json may not set ${what}. Use \`brain config set --user ${name} <value>\`.`,
      );
    }
  }
  writeConfig(root, { ...kept, ...changes });

  const running = root && (await findDaemon(root));
  if (!root || !running) return;
  if (running.mode === loadConfiguration(root).settings.mode) {
    return notify("The running daemon has its old settings until you run `brain stop`.");
  }
  await stopDaemon(root);
  notify(`Left the ${running.mode} daemon. The next command starts in the new mode, with the same notes and tasks.`);
}
