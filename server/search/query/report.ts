import { parseStackTraces, type StackFrame, type StackTraces } from "./stack-trace.ts";

/** A bug report, a failing test's output or any other long text, by its parts. */
export interface Report {
  /** Its first sentence or, if it starts with a trace, the error. */
  title: string;
  prose: string;
  /** Code, output and traces. */
  code: string;
  frames: StackFrame[];
}

const FENCE = /^\s*(?:`{3,}[^`]*|~{3,}[^~]*)$/;
const CODE_LINE =
  /^(?: {4}|\t|[>E] {3})|^\s*(?:>>>|\.\.\.|\$|In ?\[\d+\]:|Out ?\[\d+\]:) |^(?:from \S+ )?import |^[\w.]+ = |[;{}]$|^\[?\d{4}-\d\d-\d\d[ T]\d/;
const ERROR_LINE =
  /^(?:E +|Caused by: |Uncaught |Unhandled exception\. )?[\w.$:]*(?:Error|Exception|Warning)\b(?::|$)|^panic: /;
const TRACE_HEADER = /^(?:Traceback \(|goroutine \d+ \[|stack backtrace:|thread '.*' panicked|Exception in thread)/;

const HEADING = /^\s*(?:#{1,6} .{0,120}|\*\*.{0,80}\*\*:?)\s*$/;
/** The section that lists what the reporter has installed. */
const ENVIRONMENT_HEADING = /^[\s#*]*(?:your )?(?:environment|system|versions?)\b|versions?\W*$|\w_versions?\b/i;
/** A reporter may go on below that list without a new heading. */
const SENTENCE = /(?:\b[a-z]{1,20},? ){6}/i;
/** What an issue's template and its list of versions add. */
const BOILERPLATE = [
  HEADING,
  /^\s*(?:_No response_|<\/?(?:details|summary)>.{0,80})\s*$/,
  /^\s*[-*] \[[ xX]\] /,
  /^[\s*|-]*[\w .()/-]{1,40}(?::|==| {2}|\|)[\s*`[]*(?:v?\d+\.\d[\w.+-]*|None|not installed)(?:[\s`\]|].{0,80})?$/,
  /^[\s*-]*(?:OS|platform|machine|processor|byteorder|LANG|LC_ALL|LOCALE|commit|python-bits)[\w -]{0,20}:/i,
];
const HTML_COMMENT = /<!--[\s\S]{0,2000}?-->/g;
/** Of a link, only the path of a source file and the anchor say anything about the code. */
const LINK = /https?:\/\/[^\s)>\]]+/g;
const LINKED_FILE = /\/(?:blob|tree)\/[^/]+\/(.+)/;
/** The folders above a project, on the machine that a trace comes from. */
const FOREIGN_FOLDERS = /(?<![\w.])(?:[A-Z]:|~)?(?:[/\\][\w.@+-]+){1,30}(?=(?:[/\\][\w.-]+){2})/g;
const MAX_TITLE_LENGTH = 200;
// biome-ignore lint/suspicious/noControlCharactersInRegex: a terminal's colours, and its links
const TERMINAL_CODE = /\u001b(?:\[[\d;?]{0,40}[A-Za-z]|\]8;[^\u0007\u001b]{0,2000}(?:\u0007|\u001b\\))/g;
const NO_BREAK_SPACE = /[\u00a0\u202f]/g;
/** What a reply's quoting, a CI or hosting service, syslog, Docker Compose and kubectl put before every line. */
const LINE_PREFIX =
  /^(?:>>? (?:> (?! ))*|(?:[^\t]{1,100}\t[^\t]{1,100}\t)?\[?\d{4}-\d\d-\d\d[ T][\d:.,]{8,}(?:Z|[+-][\d:]+)?\]?(?: \w+\[[\w.]+\]:)? |\w{3} [ \d]\d [\d:]{8} \S+ \S+: |[\w.-]+[-_]\d+ +\| |\[pod\/\S+\] )/;
/** A string in JSON with a line break, as a structured log holds a trace. */
const ESCAPED_LINES = /^[^{]{0,200}\{\s*".*\\n|^\s*"\w+": *".*\\n/;
const ESCAPES: Record<string, string> = { n: "\n", r: "", t: "\t" };

/** A trace reads the same in a log as in a terminal. Text that holds none stays as it was written. */
function readLines(text: string): { lines: string[]; traces: StackTraces } {
  const written = text
    .replace(TERMINAL_CODE, "")
    .replace(NO_BREAK_SPACE, " ")
    .replace(HTML_COMMENT, "")
    .trim()
    .split(/\r\n?|\n/);
  const unwrapped = written.map((line) => unescaped(line.replace(LINE_PREFIX, "")));
  const bare = unwrapped.flatMap((line) => line.split("\n"));
  const traces = tracesIn(bare);
  if (unwrapped.every((line, position) => line === written[position])) return { lines: written, traces };
  const asWritten = new Set(written);
  const wasWrapped = [...traces.lines].some((position) => !asWritten.has(bare[position] ?? ""));
  return wasWrapped ? { lines: bare, traces } : { lines: written, traces: tracesIn(written) };
}

/** The end of a string ends a line too, or the last frame would run on into the next field. */
function unescaped(line: string): string {
  if (!ESCAPED_LINES.test(line)) return line;
  return line.replace(/\\([nrt"\\/])|"(?=[,}])|: ?"/g, (_, code?: string) => (code ? (ESCAPES[code] ?? code) : "\n"));
}

function tracesIn(lines: string[]): StackTraces {
  return parseStackTraces(lines.map((line) => line.replace(LINK, (link) => LINKED_FILE.exec(link)?.[1] ?? link)));
}

export function parseReport(text: string): Report {
  const { lines, traces } = readLines(text);
  const prose: string[] = [];
  const code: string[] = [];
  let isFenced = false;
  let isEnvironment = false;
  lines.forEach((written, position) => {
    const line = written.replace(LINK, (link) => LINKED_FILE.exec(link)?.[1] ?? /#(.*)/.exec(link)?.[1] ?? "");
    if (!isFenced && position > 0 && HEADING.test(line)) isEnvironment = ENVIRONMENT_HEADING.test(line);
    if (FENCE.test(line)) isFenced = !isFenced;
    else if (traces.lines.has(position)) code.push(line.replace(FOREIGN_FOLDERS, ""));
    else if (isEnvironment && !ERROR_LINE.test(line) && !SENTENCE.test(line)) return;
    else if (position > 0 && BOILERPLATE.some((pattern) => pattern.test(line))) return;
    else if (isFenced || TRACE_HEADER.test(line)) code.push(line);
    else if (position > 0 && (CODE_LINE.test(line) || ERROR_LINE.test(line))) code.push(line);
    else if (/[\p{L}\p{N}]/u.test(line)) prose.push(line);
  });

  const [first = "", ...rest] = prose;
  const end = first.length > MAX_TITLE_LENGTH ? first.slice(0, MAX_TITLE_LENGTH).search(/[.!?] |\s\S*$/) : -1;
  const title = end > 0 ? first.slice(0, end) : first;
  return {
    title: title || (code.findLast((line) => ERROR_LINE.test(line.trim())) ?? ""),
    prose: [first.slice(title.length), ...rest].join("\n"),
    code: code.join("\n"),
    frames: traces.frames,
  };
}
