import { writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import manifest from "../../package.json" with { type: "json" };

/** Defined by the launcher when it bundles; absent under vitest and tsx. */
declare const BUNDLED_AT: number | undefined;

export const VERSION: string = manifest.version;

/** When this code was bundled, in milliseconds since 1970; 0 when it runs from source. */
export const BUILD: number = typeof BUNDLED_AT === "number" ? BUNDLED_AT : 0;

const ENTRY_FILES = {
  cli: "cli.cjs",
  daemon: "daemon.cjs",
  "save-notes": "save-notes.cjs",
  briefing: "briefing.cjs",
  "indexing-worker": "indexing-worker.mjs",
  "search-helper": "search-helper.cjs",
  catalogue: "catalogue.json",
};

type EntryName = keyof typeof ENTRY_FILES;

const thisFolder = dirname(fileURLToPath(import.meta.url));
let bundleFolder = BUILD ? thisFolder : undefined;

/** The folder that holds package.json. This file and every bundle both sit two levels below it. */
export function packageRoot(): string {
  return resolve(thisFolder, "..", "..");
}

/** The script that is `brain`. */
export function launcherPath(): string {
  return join(packageRoot(), "scripts", "brain.cjs");
}

/** A file of the bundle. Code that runs from source has the launcher bundle it first. */
export function entryPoint(name: EntryName): string {
  bundleFolder ??= process
    .getBuiltinModule("node:child_process")
    .execFileSync(process.execPath, [launcherPath(), "--bundle"], { encoding: "utf8" })
    .trim();
  return join(bundleFolder, ENTRY_FILES[name]);
}

/** Keeps the launcher from tidying away this process's bundle while it runs. For processes that live for hours. */
export function claimBundle(): void {
  if (!BUILD || thisFolder.endsWith("packaged")) return;
  try {
    writeFileSync(join(thisFolder, `${process.pid}.claim`), "");
  } catch {
    // An installation that cannot be written to is never tidied either.
  }
}
