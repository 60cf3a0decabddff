import type { CodeHistory, CommitRow } from "../protocol/history.ts";
import {
  keptPlace,
  type Lines,
  movedPlace,
  type OldLine,
  removedBy,
  replacedBy,
  rewrittenPlace,
} from "./earlier-place.ts";
import { type LineChange, type LogEntry, lineChangeOf, readLog } from "./log.ts";
import { type ChangedFile, DIFF, parseDiff, WHOLE_FILE } from "./patch.ts";
import type { Repository } from "./repository.ts";

/** Code in the working copy. Paths here are from the top of its repository. */
export interface Code {
  path: string;
  /** The file's lines. */
  text: string[];
  /** Null for the whole file. */
  range: [first: number, last: number] | null;
  /** Whether its reason is in the commit that last edited it, or in the one that added it. */
  explainedBy: "edit" | "addition";
}

export interface HistoryLimits {
  /** The most commits that are listed. */
  limit: number;
  /** How many of the repository's latest commits are searched. */
  depth: number;
}

/** What one change did to the code, and where the code was before. */
interface Step {
  change: CommitRow["change"];
  earlier?: Lines;
  isMove?: boolean;
}

/** `edits` are the uncommitted ones. */
export async function historyOf(
  repository: Repository,
  code: Code,
  edits: ChangedFile[],
  { limit, depth }: HistoryLimits,
): Promise<CodeHistory> {
  const { head } = repository;
  const { path, text, range } = code;
  const [listed, floor] = await Promise.all([
    repository.git("--literal-pathspecs", "ls-tree", "--name-only", head, "--", path),
    repository.git("rev-list", "--max-count=1", `--skip=${depth}`, head, "--"),
  ]);
  const walk = new Walk(repository, limit, floor.trim());
  const hunks = listed ? (edits.find((edit) => edit.path === path)?.hunks ?? []) : [WHOLE_FILE];
  let uncommitted: CodeHistory["uncommitted"] = hunks.length > 0 ? "edited" : null;
  // Where git takes a file for binary, or counts its lines otherwise, only the whole has a history.
  if (listed && (!range || hunks[0] === WHOLE_FILE)) await walk.followFile(path);
  else {
    const [first, last] = range ?? [1, text.length];
    const place = { path, first, last };
    const before = replacedBy(text, place, hunks);
    const lines = text.slice(first - 1, last);
    const step = await stepOf({ place, code: lines, before }, async () => ({ text, edits }));
    const isUntouched = before.length === lines.length && before.every(({ keptAt }) => keptAt !== undefined);
    uncommitted = listed && isUntouched ? null : step.change;
    if (step.earlier) await walk.followLines(step.earlier);
    else walk.isComplete = true;
  }
  const commits = walk.commits.slice(0, limit);
  const gives = ({ change }: CommitRow): boolean =>
    change === "added" || (change === "edited" && code.explainedBy === "edit");
  const isRewritten = code.explainedBy === "edit" && uncommitted === "edited";
  const reason = isRewritten ? undefined : commits.find(gives);
  return { commits, reason_commit: reason?.commit ?? null, uncommitted, left_out: walk.leftOut(depth) };
}

/** `elsewhere` gives the whole file after the change, and all that the change edited. Few steps need those. */
async function stepOf(
  { place, code, before }: LineChange,
  elsewhere: () => Promise<{ text: string[]; edits: ChangedFile[] }>,
): Promise<Step> {
  const stepTo = (earlier: Lines, among: OldLine[], isMove: boolean): Step => {
    const old = among.filter(
      ({ path, line }) => path === earlier.path && line >= earlier.first && line <= earlier.last,
    );
    const isSame = withoutSpace(old.map(({ text }) => text)) === withoutSpace(code);
    const unedited = isMove ? "moved" : "reformatted";
    return { change: isSame ? unedited : "edited", earlier, isMove };
  };
  const kept = keptPlace(code, before);
  if (kept) return stepTo(kept, before, false);
  const { text, edits } = await elsewhere();
  const removed = edits.flatMap(({ path, hunks }) => removedBy(path, hunks));
  const moved = movedPlace(text, place, removed);
  if (moved) {
    const isInPlace = before.some(({ path, line }) => path === moved.path && line === moved.first);
    return stepTo(moved, isInPlace ? before : removed, !isInPlace);
  }
  const rewritten = rewrittenPlace(code, before);
  return rewritten ? stepTo(rewritten, before, false) : { change: "added" };
}

function withoutSpace(lines: string[]): string {
  return lines.join("").replace(/\s/g, "");
}

/** Goes back from the last commit, and gathers one commit more than `limit` if there are so many. */
class Walk {
  readonly commits: CommitRow[] = [];
  /** It has reached the code's first version. */
  isComplete = false;
  /** The oldest commit of a shallow clone, which seems to add everything. */
  private edge: LogEntry | undefined;
  private readonly bounds: string[];

  /** `floor` is the newest commit that is not searched, or "". */
  constructor(
    private readonly repository: Repository,
    private readonly limit: number,
    private readonly floor: string,
  ) {
    this.bounds = ["-M", `-${limit + 1}`, ...(floor ? [`^${floor}`] : [])];
  }

  async followFile(path: string): Promise<void> {
    const args = ["--follow", "--name-status", "-z", ...this.bounds, this.repository.head, "--", path];
    for (const entry of await readLog(this.repository, args)) {
      const [status = "", from = path, file = from] = entry.changes
        .replace(/^[\0\n]+/, "")
        .split("\0")
        .filter(Boolean);
      if (this.isEdge(entry)) return;
      // git would go on into the file that this one is a copy of, or an earlier one of the same name.
      this.isComplete = /^[AC]/.test(status);
      const change = this.isComplete ? "added" : status === "R100" ? "moved" : "edited";
      this.commits.push({ ...entry.message, change, file, ...(status.startsWith("R") && { moved_from: from }) });
      if (this.isComplete) return;
    }
  }

  /** git follows lines through edits and renamed files. Where they came from elsewhere, it is started again from there. */
  async followLines(start: Lines, revision = this.repository.head): Promise<void> {
    const args = [`-L${start.first},${start.last}:${start.path}`, "--date-order", ...this.bounds, revision];
    const entries = await readLog(this.repository, args);
    let file = start.path;
    for (const [position, entry] of entries.entries()) {
      if (this.commits.length > this.limit || this.isEdge(entry)) return;
      const change = lineChangeOf(entry);
      if (!change) {
        this.add({ ...entry.message, change: "edited", file });
        continue;
      }
      file = change.place.path;
      const { earlier, ...step } = await stepOf(change, () => this.readCommit(entry, file));
      // Without the rest of the commit, a move would pass for an addition.
      if (!earlier && this.repository.failure) return;
      const isFromElsewhere = earlier && (step.isMove || earlier.path !== file);
      const row = { ...entry.message, change: step.change, file, ...(isFromElsewhere && { moved_from: earlier.path }) };
      if (earlier && isAllOf(change.before, earlier)) {
        this.add(row);
        continue;
      }
      await this.addBeside(entry, entries.slice(position + 1), file);
      this.add(row);
      this.isComplete = !earlier;
      if (earlier) await this.followLines(earlier, entry.parents[0]);
      return;
    }
  }

  leftOut(depth: number): string | null {
    const { failure } = this.repository;
    if (this.commits.length > this.limit) return "Older commits changed it too: raise the limit.";
    if (this.isComplete) return null;
    if (this.edge) {
      const { commit, date } = this.edge.message;
      const place = `${commit.slice(0, 8)} of ${date.slice(0, 10)}`;
      return `This clone is shallow, and ends at ${place}, which had the code already. \`git fetch --unshallow\` gets the rest.`;
    }
    if (failure) return `Older commits are missing, since ${failure}.`;
    if (!this.floor) return "git could not follow it further back.";
    return `Only the repository's latest ${depth} commits were searched. \`brain history --depth\` takes more.`;
  }

  private add(row: CommitRow): void {
    if (!this.commits.some(({ commit }) => commit === row.commit)) this.commits.push(row);
  }

  /** Those of `older` that are on a branch beside the entry's, which a new start from its parent would not find. */
  private async addBeside(entry: LogEntry, older: LogEntry[], file: string): Promise<void> {
    if (older.length === 0) return;
    const ids = older.map(({ message }) => message.commit);
    const beside = await this.repository.git("rev-list", ...ids, `^${entry.message.commit}`, "--");
    for (const other of older.filter(({ message }) => beside.includes(message.commit))) {
      this.add({ ...other.message, change: "edited", file: lineChangeOf(other)?.place.path ?? file });
    }
  }

  private isEdge(entry: LogEntry): boolean {
    if (this.repository.isShallow && entry.parents.length === 0) this.edge = entry;
    return this.edge === entry;
  }

  private async readCommit(
    { message: { commit }, parents: [parent] }: LogEntry,
    path: string,
  ): Promise<{ text: string[]; edits: ChangedFile[] }> {
    if (!parent) return { text: [], edits: [] };
    const [text, patch] = await Promise.all([
      this.repository.git("cat-file", "blob", `${commit}:${path}`),
      this.repository.git(...DIFF, "--diff-filter=DM", parent, commit, "--"),
    ]);
    return { text: text.split("\n"), edits: parseDiff(patch) };
  }
}

function isAllOf(before: OldLine[], { path, first, last }: Lines): boolean {
  return before[0]?.path === path && before[0].line === first && before.at(-1)?.line === last;
}
