import { runGit } from "../platform/programs.ts";

const COMMITS_READ = 200;
/** A commit this far back counts half. */
const HALF_LIFE = 30;
/** A larger commit reformats, renames or imports, and says nothing of where people are working. */
const MAX_FILES = 30;
/** Spares a run of searches a call of git each. */
const HEAD_TRUSTED_MS = 2000;

/** By path from `folder`, from 0 to 1: how much of the latest commits is about a file. Empty where git has none. */
export async function recentChanges(folder: string, revision: string): Promise<Map<string, number>> {
  const flags = [
    "--no-merges",
    "--no-renames",
    "--no-show-signature",
    "--name-only",
    "--relative",
    "-z",
    "--format=%x01",
  ];
  // A partial clone would otherwise fetch what it lacks.
  const offline = ["-c", "protocol.allow=never"];
  const { stdout } = await runGit(folder, [...offline, "log", ...flags, `-${COMMITS_READ}`, revision, "--"]);
  const sums = new Map<string, number>();
  for (const [age, commit] of stdout.split("\x01").slice(1).entries()) {
    const paths = commit
      .replace(/^\0\n?/, "")
      .split("\0")
      .filter(Boolean);
    if (paths.length > MAX_FILES) continue;
    for (const path of paths) sums.set(path, (sums.get(path) ?? 0) + 1 / (1 + age / HALF_LIFE));
  }
  return new Map([...sums].map(([path, sum]) => [path, sum / (1 + sum)]));
}

/** A checkout's `recentChanges`, which are read again when it has moved to another commit. */
export class RecentChanges {
  private head: string | undefined;
  private changes = new Map<string, number>();
  private check: { at: number; done: Promise<void> } | undefined;

  constructor(private readonly root: string) {}

  /** The same map for as long as the commit is the same. */
  async current(): Promise<ReadonlyMap<string, number>> {
    if (!this.check || performance.now() - this.check.at > HEAD_TRUSTED_MS) {
      this.check = { at: performance.now(), done: this.refresh() };
    }
    await this.check.done;
    return this.changes;
  }

  private async refresh(): Promise<void> {
    const head = (await runGit(this.root, ["rev-parse", "--verify", "--quiet", "HEAD"])).stdout.trim();
    if (head === this.head) return;
    this.changes = head ? await recentChanges(this.root, head) : new Map();
    this.head = head;
  }
}
