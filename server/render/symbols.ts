import type { ImplementationReply, SymbolRow, SymbolsReply, VariablesReply } from "../protocol/navigation.ts";
import type { FileOutlineReply, OverviewPart, OverviewReply, OverviewsReply } from "../protocol/relations.ts";
import { fitLines, tokensIn, tokensInLine } from "./budget.ts";
import { readOn, sourceLine } from "./files.ts";
import { historySections } from "./history.ts";
import { reachLines } from "./reach.ts";
import { servingLines } from "./routes.ts";
import { counted, dedented, fileRemark, nameOf, noteText, oneLine, rangeOf, Style, type TextOptions } from "./rows.ts";
import { fitSections, raiseBudget, type Section } from "./sections.ts";
import { spellingSection } from "./spellings.ts";
import { printable } from "./terminal.ts";
import { calleeEntries, isPossible, mayBeUse, mentionSection, subjectOf, testEntries, useEntries } from "./uses.ts";

const MAX_NOTE_LENGTH = 2000;
/** How much of the budget a doc comment may take when the source needs the room. */
const LEAD_SHARE = 0.15;
/** An overview lists one test or callee, and two callers, for so much budget. Their own commands give the rest. */
const TOKENS_PER_LISTED = 200;
/** The parts that are passed over in silence when empty, unless they were asked for by name. */
const LISTS = ["members", "bases", "derived", "callees", "mentions"] as const;

export function renderSymbols(reply: SymbolsReply, options: TextOptions = {}): string {
  const style = new Style(options);
  const title = reply.count
    ? counted(reply.count, "symbol", reply.truncated) + (reply.truncated ? " (--limit gives more)" : "")
    : "No symbols found. `brain search` finds code by what it does, and `brain grep` by its text.";
  const entries = style.byFile(reply.symbols, (row, previous) => style.outlined(row, previous));
  return fitSections(
    [...style.warnings(reply), style.paint.dim(title)],
    [{ entries, leftOut: raiseBudget }],
    style.budget,
  );
}

export function renderImplementation(reply: ImplementationReply, options: TextOptions = {}): string {
  const style = new Style(options);
  return fitSections(headOf(style, reply), [sourceSection(style, reply)], style.budget);
}

export function renderVariables(reply: VariablesReply, options: TextOptions = {}): string {
  const style = new Style(options);
  const entries = reply.variables.map(({ name, type }) => `  ${oneLine(type ? `${name}: ${type}` : name, 160)}`);
  const title = `${counted(reply.count, "variable")} in ${subjectOf(style, reply.symbol)}`;
  return fitSections([...style.warnings(reply), title], [{ entries, leftOut: raiseBudget }], style.budget);
}

/** Source, notes, relatives, callers, callees and tests. A type too long to show whole is shown by its members. */
export function renderOverview(reply: OverviewReply, options: TextOptions = {}): string {
  // The commands that give the rest of a list or a source know only the project's files.
  const style = new Style(reply.package ? { ...options, forTool: true } : options);
  const wants = (part: OverviewPart): boolean =>
    !(reply.package && part === "tests") && (reply.parts?.includes(part) ?? true);
  const { paint, budget } = style;
  const isOutlined = reply.members.length > 0 && tokensIn(reply.source) > budget * 0.4;
  const [first, last] = reply.line_range;
  const isElsewhere = ({ file, line }: SymbolRow): boolean => file !== reply.file || line < first || line > last;
  const members = reply.members.filter((row) => !wants("source") || isOutlined || isElsewhere(row) || row.definition);
  const rows = (list: SymbolRow[], parent: string | null = null): string[] =>
    style.byFile(list, (row) => style.numbered(row.line, style.signature(row, parent)));
  const listed = (title: string, entries: string[], command?: string, share = 1): Section => ({
    heading: paint.bold(`${title} (${entries.length}${reply.cut.includes(title.toLowerCase()) ? "+" : ""})`),
    entries,
    leftOut: (count) => (command && !style.forTool ? `… ${count} more: brain ${command}` : raiseBudget(count)),
    share,
    most: title === "Members" || reply.parts ? undefined : Math.ceil((share * budget) / TOKENS_PER_LISTED),
  });
  const source = sourceSection(
    style,
    reply,
    isOutlined ? Math.min(...reply.members.flatMap((row) => (isElsewhere(row) ? [] : row.line))) : undefined,
  );
  const isUnused =
    wants("callers") && reply.routes.length === 0 && reply.callers.length + reply.references.length === 0;
  const mentionsWanted = reply.parts?.includes("mentions") ? "all" : isUnused ? "any" : "likely";
  const reach = reachLines(style, reply);
  const advice = reply.reach ? "." : `; \`${style.forTool ? "" : "brain "}impact\` follows its callers.`;
  const absent = [
    ...(isUnused ? [noUsesRemark(reply)] : []),
    ...(wants("tests") && reply.tests.every(isPossible) ? [noTestsRemark(reply) + advice] : []),
    ...LISTS.flatMap((part) => (reply.parts?.includes(part) && reply[part].length === 0 ? `Found no ${part}.` : [])),
  ];
  return fitSections(
    [...headOf(style, reply), ...packageLines(reply), ...servingLines(reply.routes)],
    [
      ...(wants("source") ? [{ ...source, share: isOutlined ? 2 : 6 }] : []),
      listed(
        "Members",
        rows(wants("members") || (wants("source") && isOutlined) ? members : [], reply.name),
        `symbols -f ${style.path(reply.file)}`,
        4,
      ),
      listed(
        "Also defined",
        (reply.other_definitions ?? []).map(
          ({ file, line, text }) => `${style.place(file, line)}  ${oneLine(text, 80)}`,
        ),
      ),
      listed("Bases", rows(reply.bases)),
      listed("Derived", rows(reply.derived)),
      listed("Callers", useEntries(style, reply.callers), `callers ${nameOf(reply)}`, 2),
      listed("References", useEntries(style, reply.references, reply.access), `callers ${nameOf(reply)}`),
      listed("Callees", calleeEntries(style, reply.callees), `callees ${nameOf(reply)}`),
      listed("Tests", testEntries(style, reply.tests), `tests ${nameOf(reply)}`),
      // Beside uses, imports and comments are not worth the room: `callers` counts them.
      ...(mentionsWanted !== "likely" || reply.mentions.some(mayBeUse)
        ? [mentionSection(style, reply, reply, mentionsWanted)]
        : []),
      ...historySections(style, reply.history),
      spellingSection(style, reply, reply.parts ? undefined : Math.ceil((2 * budget) / TOKENS_PER_LISTED)),
      { entries: [...(absent.length ? [`\n${paint.dim(absent.join(" "))}`] : []), ...reach], leftOut: () => "" },
    ],
    budget,
  );
}

/** Whatever `symbol` answers. Several answers share the budget. */
export function renderOverviews(
  reply: OverviewReply | FileOutlineReply | OverviewsReply,
  options: TextOptions = {},
): string {
  if (!("answers" in reply))
    return "outline" in reply ? renderFileOutline(reply, options) : renderOverview(reply, options);
  const style = new Style(options);
  const warnings = style.warnings(reply);
  const budget = (style.budget - tokensInLine(warnings.join("\n"))) / reply.answers.length - tokensInLine("");
  const texts = reply.answers.map((answer) =>
    "error" in answer
      ? fitLines(printable(answer.error).split("\n"), budget, () => "…")
      : renderOverviews(answer, { ...options, budget }),
  );
  return [...warnings, texts.join("\n\n")].join("\n");
}

function renderFileOutline(reply: FileOutlineReply, options: TextOptions): string {
  const style = new Style(options);
  const { outline, importers } = reply;
  const entries = outline.map((row) => {
    const [first, last] = row.line_range;
    const depth = outline.filter(({ line_range: [from, to] }) => from < first && last <= to).length;
    const lines = style.paint.dim(rangeOf(first, last));
    return `${"  ".repeat(depth)}${lines} ${style.signature(row, depth > 0 ? row.parent : null)}`;
  });
  const importing = importers?.length === 0 ? ["\nNo file is known to import it."] : [];
  return fitSections(
    [...style.warnings(reply), `${style.file(reply)}  ${style.paint.dim(counted(reply.total_lines, "line"))}`],
    [
      { entries, leftOut: raiseBudget, share: 3 },
      {
        heading: style.paint.bold(`Imported by (${importers?.length})`),
        entries: importers?.map((path) => style.place(path)) ?? [],
        leftOut: raiseBudget,
      },
      { entries: importing, leftOut: () => "" },
      ...historySections(style, reply.history),
    ],
    style.budget,
  );
}

/** "No uses" is a claim, made only where nothing is left that might be one. */
function noUsesRemark(reply: OverviewReply): string {
  const { access, cut, mentions, mentions_truncated, partial, warnings = [] } = reply;
  if (reply.package) return "No use was found through an import.";
  if (access && !cut.includes("callers")) return `No known ${access}.`;
  if (cut.includes("callers") || mentions_truncated)
    return "No use was found before the search was cut: raise the limit.";
  if (mentions.length > 0) return "No use was resolved outside tests: see the mentions.";
  return partial || warnings.length > 0 ? "No use was found, but see the warning." : "No uses outside tests.";
}

function noTestsRemark({ cut, tests, partial, warnings = [] }: OverviewReply): string {
  if (tests.length === 0 && cut.includes("tests")) return "No test was found before the search was cut";
  const isSure = tests.length === 0 && !partial && warnings.length === 0;
  return isSure ? "No test uses it directly" : "No test is known to use it directly";
}

function packageLines({ package: installed }: OverviewReply): string[] {
  return installed ? [oneLine(`From the installed package ${installed.name} ${installed.version ?? ""}`, 200)] : [];
}

function headOf(style: Style, reply: ImplementationReply): string[] {
  const { paint } = style;
  const place = style.place(reply.file, reply.line_range.join("-"));
  const remark = fileRemark(reply.file_annotations).trim();
  return [
    ...style.warnings(reply),
    `${paint.bold(`${reply.kind} ${nameOf(reply)}`)}  ${place}`,
    ...(reply.definition
      ? [paint.green(`note: ${noteText(reply, Math.min(MAX_NOTE_LENGTH, Math.floor(style.budget / 2)))}`)]
      : []),
    ...(remark ? [paint.green(`file: ${remark.replace(/^# /, "")}`)] : []),
  ];
}

/** The numbered source, up to the line `before` if given. Where room is short, the doc comment gives way to the code. */
function sourceSection(style: Style, reply: ImplementationReply, before = Infinity): Section {
  const { lead, source, file } = reply;
  const [first, last] = reply.line_range;
  const leadLength = lead.split("\n").length - 1;
  const shown = `${lead}${source}`.split(/\r?\n/).slice(0, leadLength + Math.max(1, before - first));
  const lines = dedented(shown).map((line, offset) => style.numbered(first - leadLength + offset, sourceLine(line)));
  const code = lines.splice(leadLength);
  const end = first + code.length - 1;
  const body = end < last ? [...code, readOn(style, file, end + 1, last)] : code;
  return {
    entries: [...lines, ...body],
    abridged: (room) => {
      const leadRoom = Math.max(room * LEAD_SHARE, room - tokensInLine(body.join("\n")));
      return [fitLines(lines, leadRoom, () => style.paint.dim("      …")), ...body].filter(Boolean);
    },
    leftOut: (count) => readOn(style, file, Math.max(first, first + body.length - count), last),
  };
}
