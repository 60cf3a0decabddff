import { BrainError } from "../../platform/errors.ts";
import { runGit, splitAtNul } from "../../platform/programs.ts";
import { clip } from "../../render/budget.ts";

export interface Hunk {
  /** The new lines, from `line` on. With none, the removed ones stood after `line`. */
  line: number;
  added: number;
  removed: string[];
}

export interface ChangedFile {
  /** Relative to the root. A renamed file counts as one removed and one added. */
  path: string;
  hunks: Hunk[];
}

export interface Diff {
  description: string;
  files: ChangedFile[];
}

// Whatever the user's configuration says, the output has this one form, and no other program is run for it.
const DIFF = [
  ...["-c", "core.quotePath=false", "diff", "--unified=0", "--inter-hunk-context=0", "--relative", "--no-renames"],
  ...["--no-color", "--no-ext-diff", "--no-textconv", "--ignore-submodules", "--src-prefix=a/", "--dst-prefix=b/"],
];
export const WHOLE_FILE: Hunk = { line: 1, added: Number.MAX_SAFE_INTEGER - 1, removed: [] };
const ESCAPES: Record<string, string> = { a: "\x07", b: "\b", f: "\f", n: "\n", r: "\r", t: "\t", v: "\v" };

/** What the working copy has changed since it parted from `base`, or else since the last commit. Untracked files count. */
export async function readDiff(root: string | null, base?: string): Promise<Diff> {
  if (!root || (await runGit(root, ["rev-parse", "--is-inside-work-tree"])).stdout.trim() !== "true") {
    throw new BrainError("invalid", "The project is not a git repository, so it has no diff. Name a symbol instead.");
  }
  const commit = await commitFor(root, base);
  const [diff, untracked] = await Promise.all([
    commit && runGit(root, [...DIFF, commit, "--"]),
    runGit(root, ["ls-files", "-z", "--others", "--exclude-standard", ...(commit ? [] : ["--cached"])]),
  ]);
  if (diff && diff.code !== 0) throw new BrainError("unavailable", `git diff failed: ${clip(diff.stderr, 500)}`);
  const added = splitAtNul(untracked.stdout).map((path) => ({ path, hunks: [WHOLE_FILE] }));
  return {
    description: base ? `the changes since ${base}` : "the uncommitted changes",
    files: [...(diff ? parseDiff(diff.stdout) : []), ...added],
  };
}

/** Null in a repository with no commit yet. */
async function commitFor(root: string, base?: string): Promise<string | null> {
  const idOf = async (args: string[]): Promise<string | null> => (await runGit(root, args)).stdout.trim() || null;
  const verify = ["rev-parse", "--verify", "--quiet"];
  if (base === undefined) return idOf([...verify, "HEAD"]);
  const commit = /^-|\0/.test(base) ? null : await idOf([...verify, `${base}^{commit}`]);
  if (!commit) {
    throw new BrainError("invalid", `git knows no commit '${clip(base, 100)}'. Give a branch, a tag or a commit.`);
  }
  return (await idOf(["merge-base", commit, "HEAD"])) ?? commit;
}

function parseDiff(patch: string): ChangedFile[] {
  // Every line of content starts with a sign, so none can pass for a header.
  const sections = `\n${patch}`.split("\ndiff --git ").slice(1);
  return sections.map((section) => {
    const [header = "", ...bodies] = section.split("\n@@ ");
    const isBinary = header.includes("\nBinary files ");
    // git takes UTF-16 for binary.
    return { path: pathIn(header), hunks: isBinary ? [WHOLE_FILE] : bodies.map(parseHunk) };
  });
}

/** Without renames, the first line is `a/PATH b/PATH`, and both are quoted or neither. */
function pathIn(header: string): string {
  const [names = ""] = header.split("\n", 1);
  const name = names.slice(0, (names.length - 1) / 2);
  if (!name.startsWith('"')) return name.slice(2);
  return name
    .slice(3, -1)
    .replace(/\\([0-7]{3}|.)/g, (_, code: string) =>
      code.length === 3 ? String.fromCharCode(Number.parseInt(code, 8)) : (ESCAPES[code] ?? code),
    );
}

function parseHunk(body: string): Hunk {
  const [range = "", ...lines] = body.split("\n");
  const [, line, added = "1"] = /\+(\d+)(?:,(\d+))?/.exec(range) ?? [];
  const removed = lines.flatMap((text) => (text.startsWith("-") ? text.slice(1) : []));
  return { line: Number(line), added: Number(added), removed };
}
