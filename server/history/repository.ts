import { resolve } from "node:path";
import { checkoutOf } from "../platform/git.ts";
import { runGit } from "../platform/programs.ts";
import { toPosix } from "../platform/project-paths.ts";
import { clip } from "../render/budget.ts";

const MAX_OUTPUT_BYTES = 32 * 2 ** 20;
/** A partial clone would otherwise fetch what it lacks. This outranks any `protocol.allow` in its configuration. */
const OFFLINE = { GIT_ALLOW_PROTOCOL: "none", GIT_NO_LAZY_FETCH: "1" };

/** Whatever the configuration says, a log has one form, and no other program is run for it. */
export const LOG = [
  ...["--literal-pathspecs", "-c", "core.quotePath=false", "-c", "log.follow=false", "-c", "diff.relative=false"],
  ...["log", "--root", "--no-show-signature", "--no-notes", "--no-color", "--no-ext-diff", "--no-textconv"],
  ...["--encoding=UTF-8", "--src-prefix=a/", "--dst-prefix=b/"],
];

/** The repository that holds a folder, for one question. All of its runs of git share one time limit. */
export class Repository {
  /** Empty if there is no commit to read, and `failure` then says why. */
  head = "";
  isShallow = false;
  /** Why the first run that failed did so. What git had printed by then still counts. */
  failure: string | undefined;
  private readonly deadline: number;

  static async of(folder: string, timeLimit: number): Promise<Repository> {
    // git itself would take a folder of the project that looks like a bare repository for one, and read its configuration.
    const { gitFolder, subfolder } = checkoutOf(folder);
    const top = toPosix(resolve(folder, subfolder.replace(/[^/]+/g, "..")));
    const repository = new Repository(top, subfolder && `${subfolder}/`, timeLimit);
    if (gitFolder) await repository.readHead();
    else repository.failure = "it is not in a git repository";
    return repository;
  }

  private constructor(
    readonly top: string,
    /** The folder's path from the top, with a final slash unless it is empty. */
    readonly prefix: string,
    timeLimit: number,
  ) {
    this.deadline = performance.now() + timeLimit;
  }

  async git(...args: string[]): Promise<string> {
    const timeout = Math.max(1, Math.ceil(this.deadline - performance.now()));
    const limits = { timeout, maxBytes: MAX_OUTPUT_BYTES, env: OFFLINE };
    const { code, stdout, stderr } = await runGit(this.top, args, "", limits);
    if (code === 0) return stdout;
    const isStopped = code === null && stderr === "";
    this.failure ??= isStopped
      ? "git took too long or printed too much"
      : `git failed (${clip(stderr.replace(/\s+/g, " "), 300)})`;
    return stdout;
  }

  private async readHead(): Promise<void> {
    const printed = await this.git("rev-parse", "--is-shallow-repository", "--revs-only", "HEAD");
    const [shallow, head = ""] = printed.split("\n");
    this.isShallow = shallow === "true";
    this.head = head;
    if (!head) this.failure ??= "the repository has no commits";
  }
}
