import { LRUCache } from "lru-cache";
import { gitOutputSync } from "../platform/git.ts";

const TIMEOUT_MS = 5000;
const MOVES_READ = 2000;
const MOVES_IN_A_SECOND = 100;
/** The most that are looked into for one question. */
const MAX_COMMITS = 10;
/** A partial clone would otherwise fetch what it lacks. */
const OPTIONS = ["-c", "protocol.allow=never", "-c", "log.showSignature=false", "--literal-pathspecs"];

/** A file, or with `names` a definition in it. Git knows only text, so that is known by its names as words. */
export interface NamedCode {
  path: string;
  names: string[];
}

/** An entry of a reflog. */
interface Move {
  commit: string;
  /** Its second in milliseconds, plus one for each earlier move in that second. */
  time: number;
  subject: string;
}

/** A no takes a walk through the whole history, and holds for as long as the commit does. */
const everHad = new LRUCache<string, boolean>({ max: 10_000 });

/** Tells code that was deleted or renamed here from code that belongs to another branch. It is for one moment. */
export class LineOfHistory {
  private readonly answers = new Map<string, string>();

  constructor(private readonly root: string | null) {}

  /** Whether the commit that is checked out, or one before it, has the code. Without commits, there is no other line. */
  hasHad(code: NamedCode): boolean {
    const head = this.git("rev-parse", "--verify", "--quiet", "HEAD").trim();
    if (!head) return true;
    return wordsOf(code).every((word) => {
      const question = [this.root, head, code.path, word].join("\0");
      const answer =
        everHad.get(question) ?? (this.linesWith(head, code.path, word) > 0 || this.isChangedIn(head, code.path, word));
      everHad.set(question, answer);
      return answer;
    });
  }

  /** The time of the last commit or switch. Any later one has a later time, even within a second. */
  get lastMove(): number {
    return this.reflog("HEAD", MOVES_IN_A_SECOND).at(-1)?.time ?? 0;
  }

  /** Whether code that was here at the move `seenAt` is only on a branch, or in a stash, that has been left since. */
  hasLeftBehind(code: NamedCode, seenAt: number): boolean {
    const { path } = code;
    return this.commitsLeftSince(seenAt).some((left) => {
      const changed = this.git("diff", "--name-only", "--no-renames", "--relative", "-z", `HEAD...${left}`);
      if (!changed.split("\0").includes(path)) return false;
      return wordsOf(code).some((word) => {
        // The other branch may lack the word too, if the code was renamed there.
        const here = this.linesWith("HEAD", path, word);
        if (here > 0 && here >= this.linesWith(left, path, word)) return false;
        // After a squash or a rebase, this line has had the same code in commits of its own.
        return !this.isChangedIn(`${left}..HEAD`, path, word);
      });
    });
  }

  /** Worktrees share their stashes, so one counts only if its branch was left here. */
  private commitsLeftSince(time: number): string[] {
    const moves = this.reflog("HEAD", MOVES_READ);
    const left = moves.flatMap((move, position) => {
      const branch = /^checkout: moving from (\S+)/.exec(move.subject)?.[1];
      const before = moves[position - 1];
      if (move.time <= time || !branch || !before) return [];
      const stash = this.reflog("refs/stash", MOVES_READ).findLast(({ subject }) => subject.includes(` ${branch}: `));
      return stash && stash.time > time - MOVES_IN_A_SECOND ? [before.commit, stash.commit] : before.commit;
    });
    // Code that a switch took away went with one of the first.
    return [...new Set(left)].slice(0, MAX_COMMITS);
  }

  /** The oldest first. */
  private reflog(ref: string, count: number): Move[] {
    const entries = this.git("log", "-g", `-${count}`, "--date=unix", "--format=%H %gd %gs", ref, "--");
    let time = 0;
    return [...entries.matchAll(/^(\w+) \S+@\{(\d+)\} (.*)$/gm)]
      .reverse()
      .map(([, commit = "", second, subject = ""]) => {
        time = Math.max(time + 1, Number(second) * 1000);
        return { commit, time, subject };
      });
  }

  private linesWith(commit: string, path: string, word: string): number {
    const counted = this.git("grep", "--count", "--no-color", word ? "-wFe" : "-e", word, commit, "--", path);
    return Number(/\d+(?=\n$)/.exec(counted)?.[0] ?? 0);
  }

  /** Git finds a string over ten times as fast as a pattern, so whole words are checked afterwards. */
  private isChangedIn(range: string, path: string, word: string): boolean {
    const byWord = word ? ["--no-textconv", `-S${word}`] : [];
    const commits = this.git("log", `-${MAX_COMMITS}`, "--format=%H", ...byWord, range, "--", path).match(/\w+/g) ?? [];
    return commits.some((commit) => this.linesWith(commit, path, word) !== this.linesWith(`${commit}^`, path, word));
  }

  private git(...args: string[]): string {
    if (this.root === null) return "";
    const question = args.join("\0");
    const answer = this.answers.get(question) ?? gitOutputSync(this.root, [...OPTIONS, ...args], TIMEOUT_MS);
    this.answers.set(question, answer);
    return answer;
  }
}

/** The empty word stands for the file itself. */
function wordsOf({ names }: NamedCode): string[] {
  return names.join(" ").match(/[\p{L}\p{N}\p{M}_]+/gu) ?? [""];
}
