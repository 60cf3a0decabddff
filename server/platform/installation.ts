import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import manifest from "../../package.json" with { type: "json" };

/** Defined by the launcher when it bundles; absent under vitest and tsx. */
declare const BUNDLED_AT: number | undefined;

export const VERSION: string = manifest.version;

/** When this code was bundled, in milliseconds since 1970; 0 when it runs from source. */
const BUILD: number = typeof BUNDLED_AT === "number" ? BUNDLED_AT : 0;

/** What tells the later of two Brains of one version. */
export interface CodeAge {
  installation: string;
  bundled_at: number;
  /** How many commands, tools and parameters it knows by name. None is ever removed, so later code has no fewer. */
  names: number;
  /** The time of its commit or of a later edit, and without git that of its newest file. */
  changed_at: number;
}

const ENTRY_FILES = {
  cli: "cli.cjs",
  daemon: "daemon.cjs",
  "save-notes": "save-notes.cjs",
  briefing: "briefing.cjs",
  "indexing-worker": "indexing-worker.mjs",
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

/** Undefined for code that runs from source. */
export function codeAge(): CodeAge | undefined {
  if (!BUILD) return undefined;
  const measured: Pick<CodeAge, "names" | "changed_at"> = JSON.parse(
    readFileSync(join(thisFolder, "age.json"), "utf8"),
  );
  return { installation: packageRoot(), bundled_at: BUILD, ...measured };
}

/** Keeps the launcher from tidying away this process's bundle while it runs. For processes that live for hours. */
export function claimBundle(): void {
  if (!BUILD || thisFolder.endsWith("packaged")) return;
  try {
    const claim = join(thisFolder, `${process.pid}.claim`);
    writeFileSync(claim, "");
    process.once("exit", () => rmSync(claim, { force: true }));
  } catch {
    // An installation that cannot be written to is never tidied either.
  }
}
