import { cpSync } from "node:fs";
import { join } from "node:path";
import { $ } from "zx/core";
import { packageRoot } from "../../server/platform/installation.ts";

/** This work tree as a plugin's user has it, with no development package. Returns its launcher. */
export async function installCopy(folder: string): Promise<string> {
  for (const part of ["scripts", "server", "models", "package.json", "package-lock.json"]) {
    cpSync(join(packageRoot(), part), join(folder, part), { recursive: true });
  }
  const launcher = join(folder, "scripts", "brain.cjs");
  await $({ quiet: true })`${process.execPath} ${launcher} --bundle`;
  return launcher;
}
