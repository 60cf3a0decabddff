/** A place that a stack trace, a compiler or a link names. It describes another machine and an older version. */
export interface StackFrame {
  /** With `/` between its parts. Null if the trace has only names, as .NET's may. */
  path: string | null;
  line: number | null;
  /** The function, then what qualifies it, innermost first: `Shop.Cart.total` gives total, Cart, Shop. */
  names: string[];
  /** The line of code that the trace quotes. */
  source: string | null;
}

export interface StackTraces {
  /** The innermost first. */
  frames: StackFrame[];
  /** The positions of the lines that they were read from. */
  lines: Set<number>;
}

interface Format {
  /** With the groups `path`, `line` and `name`, where it has them. */
  pattern: RegExp;
  /** Python prints the innermost frame last, and quotes each frame's code. */
  isPython?: boolean;
  /** Go and Rust print the function on the line before its place. */
  nameAbove?: RegExp;
}

const FORMATS: Format[] = [
  // Python, and IPython since version 8
  { pattern: /File "(?<path>[^"]+)", line (?<line>\d+)(?:,? in (?<name>\S+))?/, isPython: true },
  { pattern: /^File (?<path>.+\.py\w?):(?<line>\d+), in (?<name>[^\s(]+)/, isPython: true },
  // Older IPython, and pytest
  { pattern: /^(?<path>\S.*?\.py)c? in (?<name>[\w.<>]+)(?:\(|$)/, isPython: true },
  { pattern: /^(?<path>\S+\.py):(?<line>\d+):(?: in (?<name>\S+)| \w+)?$/, isPython: true },
  // Ruby
  { pattern: /^(?:\d+: )?(?:from |# )?(?<path>\S.*?):(?<line>\d+):in [`'](?:.* in )?(?<name>[^']+)'/ },
  // The JVM
  { pattern: /^at (?:\S*\/)?(?<name>[\w$.<>-]+) ?\((?:(?<path>[\w$-]+\.\w+)(?::(?<line>\d+))?|Unknown Source)\)/ },
  // V8, with a name and without; Firefox and Safari; Vitest
  { pattern: /^at (?:async )?(?<name>(?:new )?[^\s(]+)(?: \[as \S+\])? \((?<path>.+?):(?<line>\d+)(?::\d+)?\)/ },
  { pattern: /^at (?:async )?(?<path>[^(]+?\.[cm]?[jt]sx?):(?<line>\d+):\d+$/ },
  { pattern: /^(?:async\*)?(?<name>[\w$.<>/]*)@(?<path>\S+?\/\S+?):(?<line>\d+):\d+$/ },
  { pattern: /^❯ (?:(?<name>\S+) )?(?<path>\S+?):(?<line>\d+):\d+$/ },
  // .NET
  { pattern: /^at (?<name>[^\s(]+\.[^\s(]+) ?\([^)]*\)(?:.*? in (?<path>.+?):(?:line )?(?<line>\d+))?/ },
  // Go
  {
    pattern: /^(?<path>\S.*\.go):(?<line>\d+)(?: \+0x.*)?$/,
    nameAbove: /^(?:created by )?(?:\S*\/)?([^\s/]+?)(?:\([^()]*\)| in goroutine \d+)?$/,
  },
  // Rust
  { pattern: /^at (?<path>.+\.rs):(?<line>\d+)(?::\d+)?$/, nameAbove: /^\d+: +(?:0x\w+ - )?(.+)$/ },
  { pattern: /^\d+: +(?:0x\w+ - )?(?<name>[\w<].*::[\w{}]+)$/ },
  // A panic's own place, a compiler's message, a link to some lines
  { pattern: /(?<![\w./\\@~-])(?<path>[\w./\\@~-]+\.[a-z]{1,5})(?::|#L|\()(?<line>\d+)/ },
];

/** No frame is longer, and the patterns would be slow on a line that is. */
const MAX_LINE_LENGTH = 600;
/** As a word processor or a web page leaves Python's. */
const ALTERED_QUOTE = /[“”]|&quot;/g;
const MARKED_SOURCE = /^-*> *(\d+) (.*)/;
/** How far below its frame IPython may mark the line. */
const MAX_EXCERPT_LINES = 12;
/** How far above its place pytest may start to quote a function. */
const MAX_FUNCTION_LINES = 200;
/** The JVM prints the first cause last. */
const CAUSE = /^Caused by: /;
/** What compilers add for closures and state machines, and the hash of a Rust symbol. */
const GENERATED_NAME =
  /^(?:\d+|func\d+|gowrap\d+|h[\da-f]{16}|lambda|anonfun|closure|locals|fm|[bdg]__\w*|c(?:__\w+)?)$/;
const NAMELESS = /^<(?:module|main|top|anonymous|lambda|\w+comp|genexpr)|<anonymous>$/;

/** Reads the traces of Python, JavaScript, the JVM, .NET, Go, Rust and Ruby, and any `path:line`. */
export function parseStackTraces(written: string[]): StackTraces {
  const lines = written.map((line) =>
    line.length > MAX_LINE_LENGTH
      ? ""
      : line
          .replace(/^\s*(?:[E|] +)?/, "")
          .replace(ALTERED_QUOTE, '"')
          .trim(),
  );
  const found: StackTraces = { frames: [], lines: new Set() };
  const python: StackFrame[] = [];
  let insertAt = 0;
  for (const [position, text] of lines.entries()) {
    if (CAUSE.test(text)) insertAt = 0;
    const format = FORMATS.find(({ pattern }) => pattern.test(text));
    const groups = format?.pattern.exec(text)?.groups;
    if (!format || !groups) continue;
    const above = format.nameAbove?.exec(lines[position - 1] ?? "")?.[1];
    const names = namesIn(above ?? groups.name ?? "");
    const line = groups.line ? Number(groups.line) : null;
    const frame: StackFrame = { path: groups.path ? pathOf(groups.path, names) : null, line, names, source: null };
    // A place in a sentence leaves the sentence prose.
    if (format !== FORMATS.at(-1) || !/\s/.test(text)) found.lines.add(position);
    if (format.isPython) {
      python.push(withSource(frame, lines, position));
      continue;
    }
    // A Rust name was already taken for a frame with no place.
    const replaced = above && found.lines.has(position - 1) && found.frames[insertAt - 1]?.path === null ? 1 : 0;
    if (above) found.lines.add(position - 1);
    found.frames.splice(insertAt - replaced, replaced, frame);
    insertAt += 1 - replaced;
  }
  if (!lines.some((line) => line.includes("most recent call first"))) python.reverse();
  return { ...found, frames: [...python, ...found.frames] };
}

function withSource(frame: StackFrame, lines: string[], position: number): StackFrame {
  const [next = "", ...below] = lines.slice(position + 1, position + 1 + MAX_EXCERPT_LINES);
  if (/^(?:\d|-+>)/.test(next)) {
    const [, line, source] = [next, ...below].map((text) => MARKED_SOURCE.exec(text)).find(Boolean) ?? [];
    return source ? { ...frame, line: Number(line), source: source.trim() } : frame;
  }
  // pytest's long form gives the place after the code.
  if (frame.names.length === 0 && /:\d+:/.test(lines[position] ?? "")) {
    const above = lines.slice(Math.max(0, position - MAX_FUNCTION_LINES), position);
    const excerpt = above.slice(above.findLastIndex((text) => /^(?:_ ?){3}/.test(text)) + 1);
    const name = excerpt.map((text) => /^(?:async )?def (\w+)/.exec(text)?.[1]).find(Boolean);
    const source = excerpt.findLast((text) => text.startsWith("> "))?.slice(1);
    return { ...frame, names: name ? [name] : [], source: source?.trim() ?? null };
  }
  return next && !next.startsWith('File "') ? { ...frame, source: next } : frame;
}

function namesIn(written: string): string[] {
  if (NAMELESS.test(written)) return [];
  const bare = written
    .replace(/^<(.+) as .+>(?=::)/, "$1")
    .replace(/(?<=\w)(?:::)?<[^<>]*>|\[.*?\]|`\d+|\.MoveNext$|\.invokeSuspend$/g, "")
    // A constructor goes by its type's name.
    .replace(/^new |\.<(?:cl)?init>$|\.\.c?ctor$/, "");
  const names = bare.match(/[\p{L}\p{N}_]+[?!=]?/gu) ?? [];
  return names.filter((name) => !GENERATED_NAME.test(name)).reverse();
}

/** The JVM gives only a file's name, but its package tells the folders. */
function pathOf(written: string, names: string[]): string {
  const path = written.replaceAll("\\", "/").replace(/\?.*/, "");
  if (!/^[^/]+\.(?:java|kt|scala|groovy)$/.test(path)) return path;
  const folders = names.toReversed();
  const type = folders.findIndex((name) => /^\p{Lu}/u.test(name));
  return [...folders.slice(0, Math.max(0, type)), path].join("/");
}
