import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import {
  readHelp,
  setUp,
  useLifecycle,
  useNavigation,
  useNotes,
  useScratchpad,
  useSearch,
  useTasks,
  useTeam,
} from "./commands.ts";
import type { Facts } from "./facts.ts";
import { useHistory } from "./history.ts";
import { changeCode, fillNotes, useLinks, useSearchApi, useSessionApi } from "./routes.ts";
import { useTools } from "./tools.ts";
import { User } from "./user.ts";

/** A step's words are its name in the records, and its replies depend on the steps before: add steps, change none. */
const PARTS = [
  readHelp,
  setUp,
  useNotes,
  useSearch,
  useNavigation,
  useTasks,
  useScratchpad,
  useSearchApi,
  useSessionApi,
  useTools,
  changeCode,
  fillNotes,
  useLinks,
  useHistory,
  useLifecycle,
  useTeam,
];

/** Uses the Brain in `folder` through every door, as a program outside it would. */
export async function observe(folder: string): Promise<Facts> {
  const { bin } = JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
  const user = new User(join(folder, bin.brain));
  try {
    const version = (path: string) => spawnSync(process.execPath, [join(folder, path), "--version"]).stdout.toString();
    const launchers = readdirSync(join(folder, "scripts"))
      .filter((name) => name.startsWith("brain."))
      .map((name) => `scripts/${name}`);
    for (const [name, target] of Object.entries(bin)) {
      const same = launchers.filter((path) => /^\d/.test(version(path)) && version(path) === version(target));
      for (const path of same) user.facts.add(`program ${name}`, "is at", path);
    }
    for (const part of PARTS) await part(user);
    return user.facts;
  } finally {
    await user.dispose();
  }
}
