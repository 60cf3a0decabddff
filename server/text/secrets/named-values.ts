// Finds a name and its value in text that no grammar reads: settings, prose, comments and the insides of strings.
import type { Suspect } from "./formats.ts";
import { isSecret, type Place, SECRET_STEM, suggestsSecret } from "./judge.ts";

/** One way to write a name and its value. */
interface Form {
  name?: RegExp;
  before?: RegExp;
  /** Has a group `value`, and a group `quote` unless the value is bare. */
  after: RegExp;
  /** Where a file of any kind has this form, it is a setting. */
  isSetting?: boolean;
  /** It counts only in this kind of file. */
  onlyIn?: Place;
  /** The value goes on over the lines that are indented more than its name. */
  isBlock?: boolean;
}

const MAX_NAME_LENGTH = 100;
const STEM = new RegExp(`(?:${SECRET_STEM.source})[\\w.-]{0,${MAX_NAME_LENGTH}}`, "gi");
const NAME_BEFORE_STEM = new RegExp(String.raw`(?<=((?:(?!(?<=\\)[nrt])[\w.-]){0,${MAX_NAME_LENGTH}}))`, "y");

const CLOSE = /(?:\\?["'`]|\*\*)?\]?[ \t]*/.source;
/** A declared type or an array's brackets, then the sign that binds. */
const BINDS = /(?:(?::|as )(?:[\w &<>[\]?|.]|'static){1,40}? =|\[\w*\] *=|=>|:=|<-|[?+]?=|:(?:\*\*)?|\|\||\?[?:])/
  .source;
/** A name and its value side by side, as in Kubernetes, Terraform and XML. */
const BESIDE =
  /[,:{]?\s{1,40}(?:(?:type|description|sensitive)\b.*\r?\n\s{0,40}){0,3}["']?(?:value|default)["']?[ \t]*[:=]/.source;
/** YAML's anchor, and its tag for a string. */
const PROPERTIES = /(?:(?:&[\w-]+|!!\w+)[ \t]+){0,2}/.source;
/** YAML's collections, aliases and other tags. */
const NO_SCALAR = /(?![[{]|[*&][\w-]+[ \t]*(?:#|$)|![\w/]+[ \t]+\S|&[\w-]+[ \t])/.source;
/** What a default follows: `$ENV{K} ||`. */
const OVERRIDE = /[^\n=]{1,60}?(?:\|\||\?[?:]) ?/.source;
const QUOTED =
  /[a-z@]{0,2}(?<quote>"""|'''|\\?["'`])(?:(?<="""|''')\s+)?(?<value>(?:(?<=\w)''(?!')|(?!\k<quote>)(?:[^\\\r\n]|\\.)){1,4000})(?:\s+(?="""|'''))?\k<quote>/
    .source;
/** Up to a comment or the end of the line. */
const REST_OF_LINE = /(?<value>[^\s"'#](?:\S|[ \t]+(?=[^\s#])){0,4000})/.source;
const LINE_START = /^[ \t]*(?:[#;-][ \t]*){0,2}["']?/.source;
const UPPER_CASE = /^[A-Z\d_]+$/;
const CONNECTION_KEY = /(?:server|host|source|database|catalog|user|id|uid|port|\w*name) ?=/.source;
/** What stands between the two strings of `"password=" + hash + "&v=2"`. */
const CONCATENATED = /^\s*([+.&~,|]).*\1\s*$/;

const word = (ends: string): string => String.raw`(?![=|])(?<value>[^\s"'\x60\\${ends}]{1,4000})`;
const before = (source: string): RegExp => new RegExp(`(?<=${source})`, "imy");
const after = (source: string): RegExp => new RegExp(source, "dimy");

/** The first that fits is taken. */
const FORMS: Form[] = [
  { name: UPPER_CASE, after: after(`=${QUOTED}`), isSetting: true },
  { after: after(String.raw`${CLOSE}(?:${BESIDE}|${BINDS})[ \t]*${PROPERTIES}${QUOTED}`) },
  { after: after(`${CLOSE}=${OVERRIDE}${QUOTED}`), onlyIn: "code" },
  { after: after(String.raw`${CLOSE}[:=][ \t]*\r?\n[ \t]+${QUOTED}(?!\s*:)`) },
  {
    before: before(String.raw`^[ \t]*(?:(?:#[ \t]*define|ENV)[ \t]+)?`),
    after: after(String.raw`[ \t]+(?:\\\s+)?\(?${QUOTED}`),
  },
  // `setPassword("…")`, `getenv("PASSWORD", "…")`, `fetch("PASSWORD") { "…" }` and `["--password", "…"]`.
  { name: /(?:^|\.)(?:set|with)/i, after: after(String.raw`\(${QUOTED}\)`), onlyIn: "code" },
  { before: before(String.raw`\(["']`), after: after(String.raw`["'](?:, ?|\) \{ )${QUOTED}`) },
  { name: /^--/, after: after(`["'], ?${QUOTED}`) },
  // An element of XML, and a key of a property list.
  {
    before: before(String.raw`<(?:\w+:)?|<key>|<\w+ (?:name|key)="`),
    after: after(
      String.raw`(?<quote>"?>|</key>\s*<string>)(?:<!\[CDATA\[)?\s{0,80}(?<value>[^<\s][^<\n]{0,500}?)\s{0,80}(?:\]\]>|</)`,
    ),
  },
  // The default of a variable, in a shell, Compose or Spring.
  { before: before(String.raw`\$\{`), after: after(String.raw`:[-=]?(?![-=?+]|\d:)${word("}")}\}`) },
  // A connection string, as ADO.NET, Azure and libpq write one.
  {
    before: before(String.raw`\b${CONNECTION_KEY}[^=\n]{0,100}; ?`),
    after: after(String.raw` ?= ?(?<value>[^\s;"'\x60\\<=][^;"'\x60\\<\r\n]{0,500})`),
    isSetting: true,
  },
  { before: before(String.raw`\b${CONNECTION_KEY}[^\s,]{1,100} `), after: after(`=${word(";<")}`), isSetting: true },
  { after: after(`=${word(";")}(?=; ?(?:\\w+ )?${CONNECTION_KEY})`), isSetting: true },
  // A parameter of an address, and an option of a command.
  { name: /^(?:password|pwd)$/i, before: before("[?&;]"), after: after(`=${word(";&<")}`), isSetting: true },
  { before: before("[?&;]"), after: after(`=${word(";&<)")}`) },
  { name: /^--/, after: after(`=["']?${word(";")}`), isSetting: true },
  // YAML, in which a value may stand below its key.
  {
    before: before(LINE_START),
    after: after(
      String.raw`["']?:[ \t]*${PROPERTIES}(?:[|>][\d+-]{0,2}[ \t]*(?:#.*)?\r?\n|\r?\n(?!\s*(?:[-#[{]|.*:(?:\s|$))))\s*(?<value>\S.*)`,
    ),
    isBlock: true,
  },
  { after: after(String.raw`${CLOSE}${BESIDE}[ \t]*${PROPERTIES}${NO_SCALAR}${REST_OF_LINE}`), onlyIn: "setting" },
  {
    before: before(LINE_START),
    after: after(String.raw`${CLOSE}(?:[?:+]?=(?![ \t]*[=[{])[ \t]*|:[ \t]*${PROPERTIES}${NO_SCALAR})${REST_OF_LINE}`),
    onlyIn: "setting",
  },
  { before: before("[{,] ?"), after: after(`: ${NO_SCALAR}${word(",}")}(?= ?[,}])`), onlyIn: "setting" },
  { before: before(String.raw`^[ \t]*ENV[ \t]+`), after: after(String.raw`[ \t]+${REST_OF_LINE}`), isSetting: true },
  { before: before(String.raw`^[ \t]*`), after: after(String.raw`[ \t]+${word(";=:{")};?$`), onlyIn: "setting" },
  // A variable of the environment, or of a shell.
  { name: UPPER_CASE, after: after(`=${word("")}(?<![;,)])`), isSetting: true },
  { before: before(String.raw`\b(?:export|local|readonly) `), after: after(`=${word(";")}`), isSetting: true },
  { after: after(String.raw`=${word(";,()")}(?![^\s"'\x60\\;])`) },
  { name: /^--/, after: after(` ["']?(?!-)${word(";")}`), onlyIn: "code" },
  // A line of settings inside prose.
  { after: after(String.raw`(?:\*\*)?(?::(?:\*\*)?| [?:]?=) ${word(";,()")}[ \t]*$`), onlyIn: "code" },
];

/** `place` is what the file holds as a whole. */
export function namedValuesIn(text: string, place: Place): Suspect[] {
  const forms = FORMS.filter(({ onlyIn = place }) => onlyIn === place);
  const suspects: Suspect[] = [];
  for (const { 0: rest, index } of text.matchAll(STEM)) {
    if (index < (suspects.at(-1)?.end ?? 0)) continue;
    const name = (matchAt(NAME_BEFORE_STEM, text, index)?.[1] ?? "") + rest;
    if (!suggestsSecret(name)) continue;
    const from = index + rest.length - name.length;
    for (const form of forms) {
      if (form.name?.test(name) === false || (form.before && !matchAt(form.before, text, from))) continue;
      const match = matchAt(form.after, text, from + name.length);
      const [start, end] = match?.indices?.groups?.value ?? [];
      if (start === undefined || end === undefined) continue;
      const value = text.slice(start, end);
      if (!CONCATENATED.test(value) && isSecret(name, value, form.isSetting ? "setting" : place)) {
        const isBare = match?.groups?.quote === undefined;
        suspects.push({ from, start, end: form.isBlock ? blockEnd(text, from, start) : end, isBare });
      }
      break;
    }
  }
  return suspects;
}

function matchAt(pattern: RegExp, text: string, offset: number): RegExpExecArray | null {
  pattern.lastIndex = offset;
  return pattern.exec(text);
}

/** `start` itself if its line is no deeper than the name. */
function blockEnd(text: string, nameStart: number, start: number): number {
  const depth = nameStart - text.lastIndexOf("\n", nameStart);
  const deeperLines = new RegExp(String.raw`(?:(?:\n[ \t\r]*)*?\n[ \t]{${depth},}\S[^\r\n]*\r?)*`, "y");
  const lineStart = text.lastIndexOf("\n", start);
  return Math.max(start, lineStart + (matchAt(deeperLines, text, lineStart)?.[0].length ?? 0));
}
