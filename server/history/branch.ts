import { runGit } from "../platform/programs.ts";

const USUAL_BASES = ["refs/heads/main", "refs/heads/master", "refs/remotes/origin/main", "refs/remotes/origin/master"];

/** The branch that is checked out, and the repository's main branch if that is another. */
export async function branchOf(root: string): Promise<{ branch: string | null; base: string | null }> {
  const answer = async (...args: string[]): Promise<string> => (await runGit(root, args)).stdout.trim();
  const [branch, remote, existing] = await Promise.all([
    answer("symbolic-ref", "--quiet", "--short", "HEAD"),
    answer("symbolic-ref", "--quiet", "--short", "refs/remotes/origin/HEAD"),
    answer("for-each-ref", "--format=%(refname:short)", ...USUAL_BASES),
  ]);
  const [base = ""] = remote ? [remote] : existing.split("\n");
  // A commit that is checked out by itself may be far from any branch.
  const isApart = branch !== "" && base !== "" && base.replace(/^origin\//, "") !== branch;
  return { branch: branch || null, base: isApart ? base : null };
}
