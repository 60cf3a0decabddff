import { resolve } from "node:path";
import { Option } from "commander";
import { launcherPath } from "../../server/platform/installation.ts";

export function launcherOption(): Option {
  return new Option("--launcher <file>", "measure another version of Brain, by its scripts/brain.cjs")
    .argParser((file) => resolve(file))
    .default(launcherPath(), "this one");
}
