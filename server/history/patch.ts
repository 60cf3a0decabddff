export interface Hunk {
  /** The new lines, from `line` on. With none, the removed ones stood after `line`. */
  line: number;
  added: number;
  removed: string[];
}

export interface ChangedFile {
  /** As the index has it. A renamed file counts as one removed and one added. */
  path: string;
  hunks: Hunk[];
  isNew?: boolean;
  /** git would have passed it through a filter first, so it may differ in more than its author changed. */
  skippedFilter?: true;
}

// Whatever the user's configuration says, the output has this one form, and no other program is run for it.
export const DIFF = [
  // With autoRefreshIndex, a diff writes git's index.
  ...["--literal-pathspecs", "-c", "core.quotePath=false", "-c", "diff.autoRefreshIndex=false"],
  ...["diff", "--unified=0", "--inter-hunk-context=0", "--relative", "--no-renames"],
  ...["--no-color", "--no-ext-diff", "--no-textconv", "--ignore-submodules", "--src-prefix=a/", "--dst-prefix=b/"],
  ...["--diff-algorithm=myers", "--indent-heuristic"],
];
export const WHOLE_FILE: Hunk = { line: 1, added: Number.MAX_SAFE_INTEGER - 1, removed: [] };
const ESCAPES: Record<string, string> = { a: "\x07", b: "\b", f: "\f", n: "\n", r: "\r", t: "\t", v: "\v" };

export function parseDiff(patch: string): ChangedFile[] {
  // Every line of content starts with a sign, so none can pass for a header.
  const sections = `\n${patch}`.split("\ndiff --git ").slice(1);
  return sections.map((section) => {
    const [header = "", ...bodies] = section.split("\n@@ ");
    const isBinary = header.includes("\nBinary files ") || section.includes("\0");
    // git takes UTF-16 for binary. It counts no line at a lone CR, where the index does.
    const linesDiffer = isBinary || /\r[^\n]/.test(section);
    const hunks = linesDiffer ? [WHOLE_FILE] : bodies.map(parseHunk);
    return { path: pathIn(header), hunks, ...(header.includes("\nnew file mode ") && { isNew: true }) };
  });
}

/** Without renames, the first line is `a/PATH b/PATH`, and both are quoted or neither. */
function pathIn(header: string): string {
  const [names = ""] = header.split("\n", 1);
  return pathOf(names.slice(0, (names.length - 1) / 2));
}

/** From `a/PATH` or `b/PATH`, which git may have quoted. */
export function pathOf(name: string): string {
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
