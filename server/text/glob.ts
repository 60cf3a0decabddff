// Glob libraries compile to regular expressions, and `*a*a*a*a*a*a*a*b` then backtracks for hours on one long name.
// This follows every way of matching at once, so its time is at most the glob's length times the path's.

const ANYTHING = Symbol("*");

/** Literal text, one character of a set, any text, or a choice among sequences. */
type Part = string | RegExp | typeof ANYTHING | Part[][];

/** Double stars and a slash, stars, an escape, a set, plain text, or any other character. */
const TOKEN = /(?<![^/{,])\*\*\/|\*+|\\.|\[[!^]?\]?(?:\[:[a-z]+:\]|[^[\]])*\]|[^*?\\[{},]+|./gsu;
const ONE_CHARACTER = /[^/]/uy;
const ANY_FOLDERS: Part = [[], [ANYTHING, "/"]];
const MAX_BRACE_DEPTH = 10;
const NAMED_SETS: Record<string, string> = {
  alnum: "a-zA-Z0-9",
  alpha: "a-zA-Z",
  digit: "0-9",
  lower: "a-z",
  upper: "A-Z",
};

/** `*` crosses `/`. Also `?`, `[a-z]`, `[!a-z]`, `{a,b}` and `\`. What is malformed is plain text. */
export function compileGlob(glob: string): (path: string) => boolean {
  const parts = parse(glob);
  // Most paths fail this far cheaper test.
  const texts = parts.filter((part) => typeof part === "string");
  return (path) => texts.every((text) => path.includes(text)) && endsOf(parts, path, [0]).at(-1) === path.length;
}

function parse(glob: string): Part[] {
  const open: { before: Part[]; choices: Part[][] }[] = [];
  let parts: Part[] = [];
  for (const [token] of glob.matchAll(TOKEN)) {
    const group = open.at(-1);
    if (token === "{" && open.length < MAX_BRACE_DEPTH) {
      open.push({ before: parts, choices: [] });
      parts = [];
    } else if (group && token === ",") {
      group.choices.push(parts);
      parts = [];
    } else if (group && token === "}") {
      open.pop();
      group.before.push(group.choices.length ? [...group.choices, parts] : [["{", ...parts, "}"]]);
      parts = group.before;
    } else parts.push(partOf(token));
  }
  return [
    ...open.flatMap(({ before, choices }) => [...before, "{", ...choices.flatMap((one) => [...one, ","])]),
    ...parts,
  ];
}

function partOf(token: string): Part {
  if (token === "**/") return ANY_FOLDERS;
  if (token.startsWith("*")) return ANYTHING;
  if (token === "?") return ONE_CHARACTER;
  if (token.length === 1) return token;
  if (token.startsWith("\\")) return token.slice(1);
  return token.startsWith("[") ? setOrText(token) : token;
}

/** `[id]` is a set, and in many web frameworks also a folder's name. */
function setOrText(token: string): Part {
  const members = token
    .slice(1, -1)
    .replace(/^!/, "^")
    .replace(/\[:([a-z]+):\]|[\\\]]/g, (found, name?: string) => (name ? (NAMED_SETS[name] ?? "") : `\\${found}`));
  try {
    return [[new RegExp(`(?!/)[${members}]`, "uy")], [token]];
  } catch {
    return token;
  }
}

/** Each offset at which `parts` can end, having begun at one of `starts`. Both lists ascend. */
function endsOf(parts: Part[], path: string, starts: number[]): number[] {
  let offsets = starts;
  for (const part of parts) {
    if (offsets.length === 0) break;
    offsets = step(part, path, offsets);
  }
  return offsets;
}

function step(part: Part, path: string, starts: number[]): number[] {
  if (typeof part === "string") return starts.filter((at) => path.startsWith(part, at)).map((at) => at + part.length);
  const ends: number[] = [];
  if (part === ANYTHING) {
    for (let at = starts[0] ?? 0; at <= path.length; at++) ends.push(at);
    return ends;
  }
  if (Array.isArray(part)) {
    return [...new Set(part.flatMap((choice) => endsOf(choice, path, starts)))].sort((a, b) => a - b);
  }
  for (const at of starts) {
    part.lastIndex = at;
    if (part.test(path)) ends.push(part.lastIndex);
  }
  return ends;
}
