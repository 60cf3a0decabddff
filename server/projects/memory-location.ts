import { accessSync, constants, existsSync, mkdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { NoteCache } from "../memory/notes/note-cache.ts";
import { BrainError } from "../platform/errors.ts";
import { FileLock } from "../platform/file-lock.ts";
import { type Checkout, checkoutOf, shipsDatabases } from "../platform/git.ts";
import { ensureStateFolder, pooledFolderOf, projectIdOf, stateFolderOf } from "../platform/paths.ts";
import { MemoryFile } from "../store/memory/memory-file.ts";
import { moveMemory } from "../store/memory/memory-move.ts";
import { NoteTable } from "../store/memory/note-table.ts";

const MEMORY_FILE = "memory.db";
const MOVE_WAIT_MS = 30_000;

export interface OpenMemory {
  file: MemoryFile;
  /** The repository's notes as this checkout has them. */
  notes: NoteCache;
  warnings: string[];
}

/**
 * Opens the memory.db of the repository that `root` is in. It is kept in git's own folder, which `git clean` leaves
 * alone and all worktrees share. One that is found in a checkout, where earlier releases kept it, is moved there.
 */
export async function openMemory(root: string, options: { recover: boolean }): Promise<OpenMemory> {
  const checkout = checkoutOf(root);
  const { mainRoot, gitFolder, brokenLink } = checkout;
  const inGit = gitFolder && folderInGit(gitFolder, checkout.subfolder);
  const usesGit = inGit !== null && !isSettledUnderHome(mainRoot, inGit) && tryToCreate(inGit);
  const file = await openFile(join(usesGit ? inGit : ensureSharedStateFolder(mainRoot), MEMORY_FILE), options);
  const warnings = [
    file.recovery,
    brokenLink &&
      `Git's link from this worktree to ${brokenLink} is broken, so the repository's notes and tasks are out of reach. ` +
        `Run \`git worktree repair ${root}\` in the main checkout, then \`brain stop\` here. What you add meanwhile joins them.`,
    inGit &&
      !usesGit &&
      existsSync(join(inGit, MEMORY_FILE)) &&
      `${inGit} cannot be written, so the notes and tasks in it are not shown. Make it writable, then run \`brain stop\`.`,
  ];
  try {
    if (usesGit) warnings.push(...(await gatherInto(file, root, checkout, options)));
    return { file, notes: noteCacheOf(file, root, mainRoot), warnings: warnings.flatMap((warning) => warning || []) };
  } catch (error) {
    file.close();
    throw error;
  }
}

/** For a project that is only a list of folders. */
export async function openMemoryIn(folder: string): Promise<OpenMemory> {
  const file = await MemoryFile.open(join(folder, MEMORY_FILE));
  return { file, notes: noteCacheOf(file, "", ""), warnings: file.recovery ? [file.recovery] : [] };
}

/** A state folder that all worktrees share: the main checkout's, or one under the home folder if that is unfit. */
export function ensureSharedStateFolder(mainRoot: string): string {
  const inCheckout = stateFolderOf(mainRoot);
  const isFit = !isSettledUnderHome(mainRoot) && existsSync(mainRoot) && !shipsDatabases(mainRoot);
  if (isFit && tryToUse(inCheckout)) return inCheckout;
  const underHome = pooledFolderOf(projectIdOf(mainRoot));
  ensureStateFolder(underHome);
  return underHome;
}

async function openFile(path: string, { recover }: { recover: boolean }): Promise<MemoryFile> {
  return recover ? MemoryFile.open(path) : new MemoryFile(path);
}

function folderInGit(gitFolder: string, subfolder: string): string {
  return subfolder ? join(gitFolder, "brain", projectIdOf(subfolder)) : join(gitFolder, "brain");
}

/** Notes that were written while the checkout was read-only stay in use when it no longer is. */
function isSettledUnderHome(mainRoot: string, ...otherFolders: string[]): boolean {
  const holdsMemory = (folder: string): boolean => existsSync(join(folder, MEMORY_FILE));
  return (
    holdsMemory(pooledFolderOf(projectIdOf(mainRoot))) && ![stateFolderOf(mainRoot), ...otherFolders].some(holdsMemory)
  );
}

/** Moves into `file` what this project has elsewhere. Returns what the user should know about it. */
async function gatherInto(
  file: MemoryFile,
  root: string,
  checkout: Checkout,
  options: { recover: boolean },
): Promise<(string | null)[]> {
  const { mainRoot } = checkout;
  // A worktree has one of its own after its link was broken.
  const inCheckouts = [...new Set([mainRoot, root])].map((owner) => ({ owner, folder: stateFolderOf(owner) }));
  const strays = [...inCheckouts, ...beforeRename(checkout)]
    .map(({ owner, folder }) => ({ owner, path: join(folder, MEMORY_FILE) }))
    .filter(({ owner, path }) => existsSync(path) && !shipsDatabases(owner) && tryToUse(stateFolderOf(owner)));
  const warnings: (string | null)[] = [];
  for (const { owner, path } of strays) {
    const lock = await FileLock.acquire(join(dirname(file.path), "move.lock"), MOVE_WAIT_MS);
    if (!lock) throw new BrainError("unavailable", `Another Brain is still moving ${path}. Try again.`);
    try {
      if (!existsSync(path)) continue;
      const source = await openFile(path, options);
      warnings.push(source.recovery);
      await moveMemory(source, file, owner === mainRoot ? "" : owner);
    } finally {
      lock.release();
    }
  }
  if (checkout.subfolder && tryToUse(stateFolderOf(mainRoot))) writeFileSync(lastPlaceOf(mainRoot), checkout.subfolder);
  return warnings;
}

/** A project below the top of its repository is known by its path there. This file goes along when it is renamed. */
function lastPlaceOf(mainRoot: string): string {
  return join(stateFolderOf(mainRoot), "place-in-repository");
}

function beforeRename({ mainRoot, gitFolder, subfolder }: Checkout): { owner: string; folder: string }[] {
  const record = lastPlaceOf(mainRoot);
  if (!gitFolder || !subfolder || !statSync(record, { throwIfNoEntry: false })?.isFile()) return [];
  const earlier = readFileSync(record, "utf8");
  // If the earlier folder is still there, this one is a copy.
  const isRenamed = earlier !== "" && !existsSync(join(mainRoot.slice(0, -subfolder.length), earlier));
  return isRenamed ? [{ owner: mainRoot, folder: folderInGit(gitFolder, earlier) }] : [];
}

function tryToCreate(folder: string): boolean {
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    accessSync(folder, constants.W_OK);
    return true;
  } catch {
    return false;
  }
}

function tryToUse(stateFolder: string): boolean {
  try {
    ensureStateFolder(stateFolder);
    accessSync(stateFolder, constants.W_OK);
    return true;
  } catch (error) {
    if (error instanceof BrainError && error.kind === "forbidden") throw error;
    return false;
  }
}

function noteCacheOf(file: MemoryFile, root: string, mainRoot: string): NoteCache {
  if (root === mainRoot) return new NoteCache(file, new NoteTable(file.db, { id: "", birth: "" }));
  const { ino, birthtimeNs } = statSync(root, { bigint: true });
  return new NoteCache(file, new NoteTable(file.db, { id: root, birth: `${ino} ${birthtimeNs}` }));
}
