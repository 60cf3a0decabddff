import { groupBy } from "../platform/group-by.ts";
import type { SymbolRow } from "../protocol/navigation.ts";
import {
  type Access,
  type CalleeRow,
  type CalleesReply,
  type CallersReply,
  type Confidence,
  MAX_OVERVIEW_LIMIT,
  MENTION_KINDS,
  type Mention,
  type MentionKind,
  type Mentions,
  type Proof,
  type TestRow,
  type TestsReply,
  type Use,
} from "../protocol/relations.ts";
import { escapeRegex } from "../text/regex.ts";
import { counted, MAX_LINE_LENGTH, nameOf, oneLine, Style, type TextOptions } from "./rows.ts";
import { fitSections, raiseBudget, type Section } from "./sections.ts";

/** Beyond this many, possible uses are counted by file. */
const MAX_POSSIBLE_SHOWN = 10;
const MAX_TEST_NAME_LENGTH = 40;
const MAX_FILES_NAMED = 8;
/** Mentions that may be uses are shown up to this many. */
const MAX_MENTIONS_SHOWN = 8;
const MENTION_PLACES: Record<MentionKind, string> = {
  code: "in unresolved code",
  string: "in strings",
  text: "in other files",
  import: "in imports",
  comment: "in comments and documents",
};

const PROOFS: Record<Proof, string> = {
  definition: "another definition",
  local: "a local",
  binding: "imported or bound as something else",
  type: "a member of another type",
  form: "ruled out by the language",
};

export function renderCallers(reply: CallersReply, options: TextOptions = {}): string {
  const style = new Style(options);
  const { callers, references, truncated } = reply;
  const isOnlyRead =
    callers.length === 0 && (references.length > 0 || reply.access === "read" || reply.access === "write");
  const isUnsure = callers.length === 0 && (truncated || reply.mentions.length > 0 || reply.mentions_truncated);
  const count = isOnlyRead
    ? counted(references.length, reply.access ? `known ${reply.access}` : "use")
    : isUnsure
      ? "No known call"
      : counted(callers.length, "call");
  const more = truncated ? [style.paint.dim("The list was cut, so there may be more: raise the limit.")] : [];
  return fitSections(
    [...style.warnings(reply), `${count} of ${subjectOf(style, reply.symbol)}`, ...more],
    [
      { entries: useEntries(style, callers), leftOut: raiseBudget, share: 3 },
      {
        ...(!isOnlyRead && { heading: `${counted(references.length, "other use")}, as a type or a value:` }),
        entries: useEntries(style, references, reply.access),
        leftOut: raiseBudget,
        share: isOnlyRead ? 3 : 1,
      },
      mentionSection(style, reply, reply.symbol, callers.length + references.length === 0 ? "any" : "likely"),
      {
        heading: `${counted(reply.excluded?.length ?? 0, "line")} proven to mean something else:`,
        entries: reply.excluded?.map(({ file, line, proof }) => `  ${style.place(file, line)}  ${PROOFS[proof]}`) ?? [],
        leftOut: raiseBudget,
      },
    ],
    style.budget,
  );
}

export function mayBeUse({ kind }: Mention): boolean {
  return kind !== "import" && kind !== "comment";
}

/**
 * Counts them all, and shows the lines of a few `likely` uses, of a few of `any` kind, or of `all`.
 * `subject` is the symbol, or a name that no symbol has.
 */
export function mentionSection(
  style: Style,
  reply: Partial<Mentions>,
  subject: SymbolRow | string,
  wanted: "likely" | "any" | "all",
): Section {
  const { mentions = [], mention_counts: counts = {}, mention_files: files = [], mentions_truncated: isCut } = reply;
  const total = MENTION_KINDS.reduce((sum, kind) => sum + (counts[kind] ?? 0), 0);
  const places = MENTION_KINDS.flatMap((kind) => (counts[kind] ? `${counts[kind]} ${MENTION_PLACES[kind]}` : []));
  const mayBeMore = isCut ? ["maybe more"] : [];
  const summary = `\n${style.paint.bold("Mentions")}: ${[...places, ...mayBeMore].join(", ")}`;
  const candidates = wanted === "likely" ? mentions.filter(mayBeUse) : mentions;
  const shown = wanted === "all" ? mentions : candidates.slice(0, MAX_MENTIONS_SHOWN);
  const lines = style.byFile(shown, ({ line, text }) => style.numbered(line, oneLine(text, MAX_LINE_LENGTH)));
  // If no line is worth showing, neither are the files of the imports and comments.
  const hasRest = shown.length > 0 && (isCut || shown.length < total);
  const byFile = hasRest && total > MAX_MENTIONS_SHOWN ? [style.paint.dim(`In ${countsByFile(style, files)}`)] : [];
  const way = wanted === "all" ? "raise the limit" : wayToMentions(style, subject, isCut ?? false);
  const seeAll = style.paint.dim(`… to see them all: ${way}`);
  return {
    entries: total > 0 || isCut ? [summary, ...byFile, ...lines, ...(hasRest ? [seeAll] : [])] : [],
    leftOut: wanted === "all" ? raiseBudget : () => seeAll,
    share: 0.5,
  };
}

function wayToMentions(style: Style, subject: SymbolRow | string, isCut: boolean): string {
  if (typeof subject === "string") {
    const pattern = oneLine(escapeRegex(subject), 120);
    return style.forTool ? `search with the pattern ${pattern}` : `brain search --pattern ${shellWord(pattern)}`;
  }
  const name = oneLine(subject.name, 120);
  const file = `${style.path(subject.file)}:${subject.line}`;
  if (style.forTool) {
    return `symbol ${JSON.stringify({ name, file, parts: ["mentions"], ...(isCut && { limit: MAX_OVERVIEW_LIMIT }) })}`;
  }
  const limit = isCut ? ` --limit ${MAX_OVERVIEW_LIMIT}` : "";
  return `brain symbol ${shellWord(name)} --file ${shellWord(file)} --parts mentions${limit}`;
}

function shellWord(text: string): string {
  return /^[\w./:@-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}

/** `a.py (3), b.py (1) and 2 more files` */
function countsByFile(style: Style, files: Mentions["mention_files"]): string {
  const named = files.slice(0, MAX_FILES_NAMED).map(({ file, count }) => `${style.path(file)} (${count})`);
  const others = files.length - named.length;
  return named.join(", ") + (others > 0 ? ` and ${counted(others, "more file")}` : "");
}

export function renderCallees(reply: CalleesReply, options: TextOptions = {}): string {
  const style = new Style(options);
  const title = `${counted(reply.count, "callee", reply.truncated)} of ${subjectOf(style, reply.symbol)}`;
  const entries = calleeEntries(style, reply.callees);
  return fitSections([...style.warnings(reply), title], [{ entries, leftOut: raiseBudget }], style.budget);
}

export function renderTests(reply: TestsReply, options: TextOptions = {}): string {
  const style = new Style(options);
  const possible = reply.tests.filter(isPossible).length;
  const resolved = reply.count - possible;
  const subject = subjectOf(style, reply.symbol);
  const title = possible
    ? `${counted(resolved, "known test")} and ${counted(possible, "possible test", reply.truncated)} of ${subject}`
    : `${counted(resolved, "test", reply.truncated)} of ${subject}`;
  const advice = resolved ? [] : [style.paint.dim("`brain impact` finds the tests that reach it through its callers.")];
  const entries = testEntries(style, reply.tests);
  return fitSections([...style.warnings(reply), title, ...advice], [{ entries, leftOut: raiseBudget }], style.budget);
}

export function subjectOf(style: Style, row: SymbolRow): string {
  return `${style.paint.bold(nameOf(row))}  ${style.place(row.file, row.line)}${style.note(row)}`;
}

/** Those in tests come last, so that a budget cuts them first. */
export function useEntries(style: Style, uses: Use[], asked?: Access): string[] {
  const inProduction = uses.filter((use) => !use.in_test_code);
  const inTests = uses.filter((use) => use.in_test_code);
  const entries = likeliestEntries(style, inProduction, asked);
  const [first, ...rest] = likeliestEntries(style, inTests, asked);
  if (first === undefined) return entries;
  // Without a heading, they would seem to go on with the possible ones.
  const heading = inProduction.some(isPossible) ? `${style.paint.bold("In tests:")}\n` : "";
  return [...entries, heading + first, ...rest];
}

export function isPossible({ confidence }: { confidence: Confidence }): boolean {
  return confidence === "possible";
}

/** The likeliest of the possible uses are shown, and the rest counted by file. Whoever asks for writes wants each. */
function likeliestEntries(style: Style, uses: Use[], asked?: Access): string[] {
  const possible = uses.filter(isPossible);
  const tail = new Set(
    asked !== "write" && possible.length > MAX_POSSIBLE_SHOWN + 2 ? possible.slice(MAX_POSSIBLE_SHOWN) : [],
  );
  const noted = new Set<string>();
  const entries = byConfidence(
    style,
    uses.filter((use) => !tail.has(use)),
    ({ file, line, text, enclosing, test, access }, previous) => {
      const mark = access === "write" && !asked ? style.paint.yellow("(write) ") : "";
      const code = mark + oneLine(text, MAX_LINE_LENGTH);
      // What holds a run of uses is named once.
      const isSame = previous?.test === test && previous.enclosing?.line === enclosing?.line;
      if (isSame || (!enclosing && test === null)) return style.numbered(line, code);
      if (!enclosing || (test !== null && test !== enclosing.name))
        return style.numbered(line, `"${oneLine(test ?? "", MAX_TEST_NAME_LENGTH)}": ${code}`);
      const key = `${enclosing.line}:${file}`;
      const note = noted.has(key) ? "" : style.note(enclosing);
      noted.add(key);
      return style.numbered(line, `${style.paint.bold(nameOf(enclosing))}: ${code}${note}`);
    },
  );
  if (tail.size === 0) return entries;
  const files = [...groupBy(tail, ({ file }) => file)].map(([file, { length }]) => ({ file, count: length }));
  return [...entries, style.paint.dim(`… ${tail.size} less likely, in ${countsByFile(style, files)}`)];
}

export function calleeEntries(style: Style, callees: CalleeRow[]): string[] {
  return byConfidence(style, callees, (row) => style.numbered(row.line, style.signature(row)));
}

/** Each possible one is marked, since a test's name, unlike a line of code, gives no way to judge it. */
export function testEntries(style: Style, tests: TestRow[]): string[] {
  const grouped = [...groupBy(tests, ({ confidence, file }) => `${confidence} ${file}`).values()].flat();
  return style.byFile(grouped, (test) => {
    const via = test.via ? style.paint.dim(`  via ${oneLine(test.via, 80)}`) : "";
    return style.numbered(test.line, oneLine(test.name, MAX_LINE_LENGTH) + via + possibleMark(style, test));
  });
}

export function possibleMark(style: Style, item: { confidence: Confidence }): string {
  return isPossible(item) ? style.paint.yellow("  (possible)") : "";
}

/** Grouped by file, with the possible ones last, under a line that says what they are. */
export function byConfidence<Item extends { file: string; confidence: Confidence }>(
  style: Style,
  items: Item[],
  entryOf: (item: Item, previous?: Item) => string,
): string[] {
  const entriesOf = (wanted: Confidence): string[] => {
    const byFile = new Map<string, Item[]>();
    for (const item of items.filter(({ confidence }) => confidence === wanted)) {
      byFile.get(item.file)?.push(item) ?? byFile.set(item.file, [item]);
    }
    return style.byFile([...byFile.values()].flat(), entryOf);
  };
  const resolved = entriesOf("resolved");
  const [first, ...rest] = entriesOf("possible");
  if (first === undefined) return resolved;
  return [...resolved, `${style.paint.yellow("Possible (could not be resolved):")}\n${first}`, ...rest];
}
