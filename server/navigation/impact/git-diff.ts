import { existsSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { type ChangedFile, DIFF, type Hunk, parseDiff, WHOLE_FILE } from "../../history/patch.ts";
import { isBinaryDocument, skipReasonOfPath } from "../../indexing/classify.ts";
import { isDirectory } from "../../indexing/walk/stamps.ts";
import { BrainError } from "../../platform/errors.ts";
import { refuseIfUntrusted, runGit, splitAtNul } from "../../platform/programs.ts";
import { isWithin, type ProjectPaths } from "../../platform/project-paths.ts";
import { clip } from "../../render/budget.ts";
import { GitFilters } from "./git-filters.ts";

export { type ChangedFile, type Hunk, WHOLE_FILE };

export interface Diff {
  description: string;
  files: ChangedFile[];
  /** The repositories that lack the base, and were compared with their last commit. */
  withoutBase?: string[];
}

const VERIFY = ["rev-parse", "--verify", "--quiet"];
/** So many paths fit on any command line. The rest count as changed throughout. */
const MAX_SECOND_LOOKS = 100;

/**
 * What the working copies have changed since they parted from `base`, or else since the last commit. Untracked files count.
 * `folders` are those that are indexed, and may lie in other repositories than the root's.
 */
export async function readDiff(paths: ProjectPaths, folders: string[], base?: string): Promise<Diff> {
  const checkouts = await checkoutsOf(paths.root, folders);
  if (checkouts.length === 0) {
    throw new BrainError("invalid", "The project is not a git repository, so it has no diff. Name a symbol instead.");
  }
  // Repositories name their branches as they like, so the base need not be in each.
  const withBase: string[] = [];
  for (const folder of checkouts) if (base !== undefined && (await commitNamed(folder, base))) withBase.push(folder);
  if (base !== undefined && withBase.length === 0) {
    throw new BrainError("invalid", `git knows no commit '${clip(base, 100)}'. Give a branch, a tag or a commit.`);
  }
  const files = new Map<string, ChangedFile>();
  for (const folder of checkouts) {
    const commit = await commitFor(folder, withBase.includes(folder) ? base : undefined);
    for (const file of await changedSince(folder, commit)) {
      const absolute = `${folder}/${file.path}`;
      // git lists an untracked repository as its folder, and a submodule has been compared by the outer one.
      const isKnown = checkouts.includes(absolute.replace(/\/$/, "")) || files.has(paths.stored(absolute));
      if (!isKnown) files.set(paths.stored(absolute), { ...file, path: paths.stored(absolute) });
    }
  }
  const withoutBase = base === undefined ? [] : checkouts.filter((folder) => !withBase.includes(folder));
  return {
    description: base ? `the changes since ${base}` : "the uncommitted changes",
    files: [...files.values()],
    withoutBase: withoutBase.map((folder) => paths.stored(folder) || "."),
  };
}

/** The folders that git has to be asked in, the outermost first. A root that is no repository may hold some. */
async function checkoutsOf(root: string | null, folders: string[]): Promise<string[]> {
  const tops = new Map<string, string>();
  const consider = async (folder: string): Promise<void> => {
    const result = await runGit(folder, ["rev-parse", "--show-toplevel"]);
    refuseIfUntrusted(result);
    const top = result.stdout.trim();
    const isCovered = [...tops].some(([outer, outerTop]) => outerTop === top && isWithin(outer, folder));
    if (result.code === 0 && top && !isCovered) tops.set(folder, top);
  };
  if (root) await consider(root);
  const inRoot = root && tops.size === 0 ? readdirSync(root).map((name) => `${root}/${name}`) : [];
  const clones = inRoot.filter((path) => isDirectory(path) && existsSync(`${path}/.git`));
  for (const folder of [...folders, ...clones].sort()) if (folder !== root) await consider(folder);
  return [...tops.keys()];
}

/** Without a commit, every file is new. */
async function changedSince(folder: string, commit: string | null): Promise<ChangedFile[]> {
  const [edited, untracked, inSubmodules] = await Promise.all([
    commit ? editedSince(folder, commit) : [],
    runGit(folder, ["ls-files", "-z", "--others", "--exclude-standard", ...(commit ? [] : ["--cached"])]),
    changedInSubmodules(folder, commit),
  ]);
  const added = splitAtNul(untracked.stdout).map((path) => ({ path, hunks: [WHOLE_FILE], isNew: true }));
  return [...edited, ...added, ...inSubmodules];
}

async function editedSince(folder: string, commit: string): Promise<ChangedFile[]> {
  const filters = await GitFilters.of(folder);
  const diff = async (...args: string[]): Promise<ChangedFile[]> => {
    const { code, stdout, stderr } = await runGit(folder, [...filters.switchedOff, ...DIFF, ...args]);
    if (code !== 0) throw new BrainError("unavailable", `git diff failed: ${clip(stderr, 500)}`);
    const files = parseDiff(stdout);
    const filtered = await filters.appliedAmong(files.map(({ path }) => path));
    return files.map((file) => (filtered.has(file.path) ? { ...file, skippedFilter: true } : file));
  };
  const files = await diff(commit, "--");
  // An attribute such as `-diff` makes git call a file of text binary.
  const doubtful = files
    .filter(({ path, hunks }) => hunks[0] === WHOLE_FILE && !skipReasonOfPath(path) && !isBinaryDocument(path))
    .slice(0, MAX_SECOND_LOOKS);
  if (doubtful.length === 0) return files;
  const asText = await diff("--text", commit, "--", ...doubtful.map(({ path }) => path));
  return [...files.filter((file) => !doubtful.includes(file)), ...asText];
}

/** Each is compared with the commit that the outer one recorded for it. */
async function changedInSubmodules(folder: string, commit: string | null): Promise<ChangedFile[]> {
  if (!existsSync(join(folder, ".gitmodules"))) return [];
  const paths = splitAtNul((await runGit(folder, ["ls-files", "-z", "--stage"])).stdout)
    .flatMap((line) => /^160000 \w+ \d\t(.+)/s.exec(line)?.[1] ?? [])
    .filter((path) => existsSync(join(folder, path, ".git")));
  const lists = paths.map(async (path) => {
    const recorded = commit && (await idOf(folder, [...VERIFY, `${commit}:./${path}`]));
    if (recorded && !(await idOf(join(folder, path), [...VERIFY, `${recorded}^{commit}`]))) {
      throw new BrainError(
        "unavailable",
        `The submodule ${path} lacks the commit ${recorded}, so its changes are unknown. Run \`git fetch\` in it.`,
      );
    }
    const files = await changedSince(join(folder, path), recorded);
    return files.map((file) => ({ ...file, path: `${path}/${file.path}` }));
  });
  return (await Promise.all(lists)).flat();
}

async function idOf(folder: string, args: string[]): Promise<string | null> {
  return (await runGit(folder, args)).stdout.trim() || null;
}

async function commitNamed(folder: string, name: string): Promise<string | null> {
  return /^-|\0/.test(name) ? null : idOf(folder, [...VERIFY, `${name}^{commit}`]);
}

/** Null in a repository with no commit yet. */
async function commitFor(root: string, base?: string): Promise<string | null> {
  const commit = await commitNamed(root, base ?? "HEAD");
  if (base === undefined || !commit) return commit;
  const parting = await idOf(root, ["merge-base", commit, "HEAD"]);
  if (parting || (await idOf(root, ["rev-parse", "--is-shallow-repository"])) !== "true") return parting ?? commit;
  throw new BrainError(
    "unavailable",
    `This clone is too shallow to tell where it parted from ${clip(base, 100)}. Run \`git fetch --unshallow\`.`,
  );
}
