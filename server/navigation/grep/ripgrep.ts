import { rgPath } from "@vscode/ripgrep";
import spawn from "cross-spawn";
import { BrainError } from "../../platform/errors.ts";
import { MAX_ARGUMENT_BYTES } from "../../platform/system.ts";
import { unicodeForms } from "../../text/unicode-forms.ts";

export interface Pattern {
  /** In Rust's syntax. */
  pattern: string;
  ignoreCase: boolean;
  /** The pattern is plain text. Left out where the user has no such choice. */
  fixed?: boolean;
}

const TIME_LIMIT_MS = 10_000;
type OnRecord = (path: string, rest: string) => void;

const STDIN = "<stdin>";
const NOT_FILE_NAMES = ["-", STDIN];
/** A pointer, and a terminator or quotes. */
const BYTES_PER_ARGUMENT = 12;
const MAX_ERROR_LENGTH = 2000;

/** The runs of ripgrep for one request, which share a pattern and a time limit. */
export class Ripgrep {
  private readonly deadline: number;

  constructor(
    private readonly pattern: Pattern,
    private readonly cwd: string,
    private readonly timeLimitMs = TIME_LIMIT_MS,
  ) {
    if (pattern.pattern.includes("\0"))
      throw new BrainError("invalid", "Invalid regex: it holds a NUL. Write \\x00 instead.");
    this.deadline = performance.now() + timeLimitMs;
  }

  /**
   * Naming every file spares ripgrep its walk, and leaves it nothing else to read. It also tells whether `text` matches,
   * which can spare a process: starting one costs a large daemon 10 ms.
   */
  async searchFiles(flags: string[], paths: string[], onRecord: OnRecord, text = ""): Promise<boolean> {
    let textMatches = false;
    for (const [position, batch] of [...batchesOf(paths)].entries()) {
      const input = position === 0 ? text : "";
      // A lone dash means standard input.
      const names = [
        ...(input ? ["-"] : []),
        ...batch.map((path) => (NOT_FILE_NAMES.includes(path) ? `./${path}` : path)),
      ];
      // It would read the ignore files above each named file, to no effect.
      await this.run([...flags, "--no-mmap", "--no-ignore", "--", ...names], input, (path, rest) => {
        if (path === STDIN) textMatches = true;
        else onRecord(path.replace(/^\.\//, ""), rest);
      });
    }
    return textMatches;
  }

  searchText(flags: string[], text: string, onRecord: (rest: string) => void): Promise<void> {
    return this.run([...flags, "--encoding=none", "--", "-"], text, (_, rest) => onRecord(rest));
  }

  /** Each record of the output is a path, a NUL, and the rest of a line. */
  private run(args: string[], input: string, onRecord: OnRecord): Promise<void> {
    const { pattern, ignoreCase, fixed } = this.pattern;
    const flags = [
      ...["--no-config", "--no-messages", "--text", "--crlf", "--null", "--with-filename", "--color=never"],
      ...(ignoreCase ? ["--ignore-case"] : []),
      ...(fixed ? ["--fixed-strings"] : []),
      ...(fixed ? unicodeForms(pattern) : [inAnyForm(pattern)]).map((form) => `--regexp=${form}`),
    ];
    const timeout = Math.max(1, Math.ceil(this.deadline - performance.now()));
    return new Promise((resolve, reject) => {
      const child = spawn(rgPath, [...flags, ...args], { cwd: this.cwd, timeout, windowsHide: true });
      let unread = "";
      let errors = "";
      child.stdout?.setEncoding("utf8").on("data", (data: string) => {
        try {
          unread = readRecords(unread + data, onRecord);
        } catch (error) {
          child.kill();
          reject(error);
        }
      });
      child.stderr?.setEncoding("utf8").on("data", (data: string) => {
        errors = (errors + data).slice(0, MAX_ERROR_LENGTH);
      });
      // It exits without reading its input when the pattern is wrong, and says so.
      child.stdin?.on("error", () => {}).end(input);
      child.on("error", ({ message }) => {
        reject(new BrainError("unavailable", `ripgrep cannot be started: ${message}. Run \`brain doctor\`.`));
      });
      child.on("close", (code) => {
        if (code === null) reject(this.tooSlow());
        // A file that has just been deleted also gives code 2, but no message.
        else if (code === 2 && errors) reject(badPattern(errors, this.pattern));
        else resolve();
      });
    });
  }

  private tooSlow(): BrainError {
    return new BrainError(
      "unavailable",
      `The search was stopped after ${this.timeLimitMs / 1000} s. Use a more specific pattern, or fewer files.`,
    );
  }
}

/** Returns what is left of an unfinished record. */
function readRecords(output: string, onRecord: OnRecord): string {
  for (let start = 0; ; ) {
    const separator = output.indexOf("\0", start);
    const end = separator < 0 ? -1 : output.indexOf("\n", separator);
    if (end < 0) return output.slice(start);
    onRecord(output.slice(start, separator), output.slice(separator + 1, end));
    start = end + 1;
  }
}

function* batchesOf(paths: string[]): Iterable<string[]> {
  let batch: string[] = [];
  let bytes = 0;
  for (const path of paths) {
    batch.push(path);
    bytes += Buffer.byteLength(path) + BYTES_PER_ARGUMENT;
    if (bytes < MAX_ARGUMENT_BYTES) continue;
    yield batch;
    batch = [];
    bytes = 0;
  }
  if (batch.length > 0) yield batch;
}

/** ripgrep's message, less its advice about flags that Brain does not have. */
function badPattern(stderr: string, { fixed }: Pattern): BrainError {
  const [message = ""] = stderr.replace(/^rg: /, "").split(/\n\nConsider /);
  const cause = /^error: (.*)/m.exec(message)?.[1] ?? message.trim().replace(/\.$/, "");
  const advice = fixed === undefined ? "put a backslash before each of ()[]{}.*+?|^$" : "use --fixed (fixed=true)";
  return new BrainError(
    "invalid",
    `Invalid regex: ${cause}. The syntax is Rust's, and a match lies within one line. For plain text, ${advice}.`,
  );
}

/** An escape, everything from the first class to the last, a Hangul syllable in parts, or any other character beyond ASCII. */
const PIECE = /\\.|\[.*\]|[\u1100-\u115f][\u1160-\u11ff]+|\P{M}\p{M}+|\P{ASCII}/gsu;

/**
 * A regex that matches each accented letter of `pattern` whether it is one code point or several.
 * Classes nest in Rust's syntax, so whatever might be inside one is left as it is.
 */
function inAnyForm(pattern: string): string {
  return pattern.replace(PIECE, (piece) => {
    const forms = /^\p{L}/u.test(piece) ? unicodeForms(piece) : [];
    return forms.length > 1 ? `(?:${forms.join("|")})` : piece;
  });
}
