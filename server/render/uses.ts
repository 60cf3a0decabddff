import type { SymbolRow } from "../protocol/navigation.ts";
import type {
  CalleeRow,
  CalleesReply,
  CallersReply,
  Confidence,
  TestRow,
  TestsReply,
  Use,
} from "../protocol/relations.ts";
import { counted, MAX_LINE_LENGTH, nameOf, oneLine, Style, type TextOptions } from "./rows.ts";
import { fitSections, raiseBudget } from "./sections.ts";

export function renderCallers(reply: CallersReply, options: TextOptions = {}): string {
  const style = new Style(options);
  const { callers, references } = reply;
  const more = reply.truncated ? [style.paint.dim("There are more: raise --limit.")] : [];
  return fitSections(
    [...style.warnings(reply), `${counted(callers.length, "call")} of ${subjectOf(style, reply.symbol)}`, ...more],
    [
      { entries: useEntries(style, callers), leftOut: raiseBudget, share: 3 },
      {
        heading: `${counted(references.length, "other use")}, as a type or a value:`,
        entries: useEntries(style, references),
        leftOut: raiseBudget,
      },
    ],
    style.budget,
  );
}

export function renderCallees(reply: CalleesReply, options: TextOptions = {}): string {
  const style = new Style(options);
  const title = `${counted(reply.count, "callee", reply.truncated)} of ${subjectOf(style, reply.symbol)}`;
  const entries = calleeEntries(style, reply.callees);
  return fitSections([...style.warnings(reply), title], [{ entries, leftOut: raiseBudget }], style.budget);
}

export function renderTests(reply: TestsReply, options: TextOptions = {}): string {
  const style = new Style(options);
  const title = `${counted(reply.count, "test", reply.truncated)} of ${subjectOf(style, reply.symbol)}`;
  const advice = reply.count
    ? []
    : [style.paint.dim("`brain impact` finds the tests that reach it through its callers.")];
  const entries = testEntries(style, reply.tests);
  return fitSections([...style.warnings(reply), title, ...advice], [{ entries, leftOut: raiseBudget }], style.budget);
}

export function subjectOf(style: Style, row: SymbolRow): string {
  return `${style.paint.bold(nameOf(row))}  ${style.place(row.file, row.line)}${style.note(row)}`;
}

export function useEntries(style: Style, uses: Use[]): string[] {
  const noted = new Set<string>();
  return byConfidence(style, uses, ({ file, line, text, enclosing, test }) => {
    const code = oneLine(text, MAX_LINE_LENGTH);
    if (test !== null && test !== enclosing?.name) return style.numbered(line, `"${oneLine(test, 60)}": ${code}`);
    if (!enclosing) return style.numbered(line, code);
    const key = `${enclosing.line}:${file}`;
    const note = noted.has(key) ? "" : style.note(enclosing);
    noted.add(key);
    return style.numbered(line, `${style.paint.bold(nameOf(enclosing))}: ${code}${note}`);
  });
}

export function calleeEntries(style: Style, callees: CalleeRow[]): string[] {
  return byConfidence(style, callees, (row) => style.numbered(row.line, style.signature(row)));
}

export function testEntries(style: Style, tests: TestRow[]): string[] {
  return byConfidence(style, tests, ({ line, name, via }) =>
    style.numbered(line, oneLine(name, MAX_LINE_LENGTH) + (via ? style.paint.dim(`  via ${oneLine(via, 80)}`) : "")),
  );
}

/** Grouped by file, with the possible ones last, under a line that says what they are. */
export function byConfidence<Item extends { file: string; confidence: Confidence }>(
  style: Style,
  items: Item[],
  entryOf: (item: Item) => string,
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
