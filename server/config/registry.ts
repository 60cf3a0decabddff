import { basename, isAbsolute, join } from "node:path";
import { BrainError } from "../platform/errors.ts";
import { FileLock } from "../platform/file-lock.ts";
import { parseJsonObject } from "../platform/json.ts";
import { ensureStateFolder, homeFolder, stateFolderOf } from "../platform/paths.ts";
import { readStateFile, toJsonText, writeStateFile } from "../platform/state-file.ts";

// registry.json lists the projects that have a daemon, for `brain list`. Each project's runtime.json has the truth,
// so a damaged registry counts as empty.

export function registeredRoots(): string[] {
  return Object.keys(readRegistry()).filter((root) => isAbsolute(root));
}

export function register(root: string): Promise<void> {
  return updateRegistry((entries) => {
    entries[root] = { state_dir: stateFolderOf(root), project_name: basename(root) };
  });
}

export async function unregister(root: string): Promise<void> {
  if (!(root in readRegistry())) return;
  await updateRegistry((entries) => {
    delete entries[root];
  });
}

function registryPath(): string {
  return join(homeFolder(), "registry.json");
}

function readRegistry(): Record<string, unknown> {
  return parseJsonObject(readStateFile(registryPath())?.toString() ?? "") ?? {};
}

async function updateRegistry(change: (entries: Record<string, unknown>) => void): Promise<void> {
  ensureStateFolder(homeFolder());
  const lock = await FileLock.acquire(join(homeFolder(), "registry.lock"), 5000);
  if (!lock) throw new BrainError("unavailable", `Another process keeps ${registryPath()} locked. Try again.`);
  try {
    const entries = readRegistry();
    change(entries);
    writeStateFile(registryPath(), toJsonText(entries));
  } finally {
    lock.release();
  }
}
