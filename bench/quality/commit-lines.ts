import { sourceTypeOf } from "../../server/indexing/classify.ts";
import { detectLanguage } from "../../server/languages/detect.ts";
import { languageById } from "../../server/languages/registry.ts";
import type { Clone } from "./clone.ts";
import type { Label } from "./score.ts";

/** A commit as a labelled query: its subject should find the lines that it added. */
export interface LabelledCommit {
  subject: string;
  body: string;
  /** One for each line. */
  lines: Label[];
}

const MAX_COMMITS_READ = 4000;
const MAX_FILES = 2;
const MAX_ADDED_LINES = 40;
const MIN_SUBJECT_WORDS = 5;
/** Shorter lines, such as `} else {`, are unique only by chance. */
const MIN_LINE_LENGTH = 12;

const CHORE =
  /^(?:chore|docs?|style|ci|build|tests?|release|revert|merge|bump|wip)\b|\b(?:typos?|lint\w*|spelling|whitespace|formatting|changelog|copyright|javadoc|comments?|docs|documentation|docstrings?|version)\b/i;
/** `fix(tree): `, `[12.x] ` and ` (#123)`. */
const DECORATION = /^(?:fix|feat|perf|refactor)(?:\([^)]*\))?!?: *|^\[[^\]]*\] *| *\(#\d+\)/gi;
const TRAILER = /^[A-Z][\w-]+(?:-[bB]y|-Id|RevId): .*$/gm;
const COMMENT = /^(?:\/[/*]|\*|#(?:\s|$)|--|"""|<!--)/;

/** The latest `count` commits up to `head` that make a small change to source code, of which some still stands. */
export function mineCommits(clone: Clone, head: string, count: number): LabelledCommit[] {
  const format = "--format=%x01%H%x00%s%x00%b%x00";
  const log = clone.read("log", head, "--no-merges", "--no-renames", "--name-only", `-${MAX_COMMITS_READ}`, format);
  const standing = new Map<string, string[]>();
  const linesAtHead = (path: string): string[] => {
    const lines = standing.get(path) ?? (clone.read("show", `${head}:${path}`) ?? "").split("\n").map(trimmed);
    standing.set(path, lines);
    return lines;
  };

  const found = new Map<string, LabelledCommit>();
  for (const entry of log?.split("\x01") ?? []) {
    if (found.size === count) break;
    const [commit = "", written = "", body = "", changed = ""] = entry.split("\0");
    const subject = written.replace(DECORATION, "");
    const paths = changed.split("\n").filter(isSource);
    if (CHORE.test(written) || subject.split(/\s+/).length < MIN_SUBJECT_WORDS || found.has(subject)) continue;
    if (paths.length === 0 || paths.length > MAX_FILES) continue;
    const added = paths.flatMap((path) => addedLines(clone, commit, path).map((text) => ({ path, text })));
    if (added.length > MAX_ADDED_LINES) continue;
    const lines = added.flatMap(({ path, text }): Label[] => {
      if (text.length < MIN_LINE_LENGTH || COMMENT.test(text)) return [];
      const line = linesAtHead(path).indexOf(text) + 1;
      return line > 0 && !linesAtHead(path).includes(text, line) ? [{ path, start_line: line, end_line: line }] : [];
    });
    if (lines.length > 0) found.set(subject, { subject, body: body.replace(TRAILER, "").trim(), lines });
  }
  return [...found.values()];
}

function addedLines(clone: Clone, commit: string, path: string): string[] {
  const patch = clone.read("diff-tree", "--root", "--patch", "--unified=0", commit, "--", `:(literal)${path}`) ?? "";
  return (patch.match(/^\+(?!\+\+ ).*/gm) ?? []).map((line) => trimmed(line.slice(1)));
}

function isSource(path: string): boolean {
  const language = detectLanguage(path, "");
  return languageById(language) !== undefined && sourceTypeOf(path, language) === "code";
}

function trimmed(line: string): string {
  return line.trim();
}
