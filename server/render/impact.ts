import type { Breakage, FileCount, ImpactedTestFile, ImpactNode, ImpactReply } from "../protocol/relations.ts";
import { tokensInLine } from "./budget.ts";
import { companionSections } from "./history.ts";
import { routeLine } from "./routes.ts";
import { counted, MAX_LINE_LENGTH, oneLine, Style, type TextOptions } from "./rows.ts";
import { fitSections, raiseBudget } from "./sections.ts";
import { byConfidence, isPossible, mentionSection, possibleMark } from "./uses.ts";

const MAX_TEST_NAMES = 3;
const MAX_BESIDE_BROKEN = 2;
/** Of the budget. A common name may be on thousands of lines, which must not crowd out the next definition. */
const TOKENS_PER_POSSIBLE_LINE = 150;
/** A shorter list is read at a glance, whatever share of the suite it is. */
const LEAST_SUITE_SIZE = 5;
/** Mermaid refuses a drawing with over 500 edges, and nobody reads one that large. */
const MAX_DRAWN_NODES = 80;
const MAX_DRAWN_EDGES_PER_NODE = 3;

export function renderImpact(reply: ImpactReply, options: TextOptions = {}): string {
  const style = new Style(options);
  const { paint } = style;
  const { nodes, test_files: testFiles } = reply;
  const changed = nodes.filter(({ depth }) => depth === 0);
  // Tests' helpers lead to the tests, which are listed.
  const affected = nodes.filter(({ depth, in_test_file }) => depth > 0 && !in_test_file);
  const subject = oneLine(reply.subject, 120);
  const fileCount = new Set(affected.map(({ file }) => file)).size;
  const isUnsure = affected.length === 0 && Boolean(reply.mentions?.length || reply.warnings?.length);
  const possibleFiles = testFiles.filter(isPossible).length;
  const doubt = possibleFiles > 0 ? ` (${possibleFiles} only possibly)` : "";
  const title =
    nodes.length + testFiles.length + reply.untraced_files.length === 0
      ? `No code differs in ${subject}. Name a symbol, or a base branch to compare with.`
      : `Impact of ${paint.bold(subject)}: ${counted(affected.length, isUnsure ? "known dependent" : "dependent", reply.truncated)} in ` +
        `${counted(fileCount, "file")}, ${counted(testFiles.length, "test file")}${doubt}`;
  const cut = reply.truncated ? [paint.yellow("The search stopped at a limit, so more may be affected.")] : [];

  const entryOf = ({ line, label, symbol, depth, depends_on: [source = -1] }: ImpactNode): string => {
    const isObvious = depth === 0 || (depth === 1 && changed.length === 1);
    const via = isObvious ? "" : paint.dim(`  via ${oneLine(nodes[source]?.label ?? "", 80)}`);
    return style.numbered(line, `${oneLine(label, 120)}${via}${symbol ? style.note(symbol) : ""}`);
  };
  // What broke is to be mended first, and until then the rest is only worth a glance.
  const certain = reply.broken.filter(({ uses }) => !uses.every(isPossible));
  // The fewer lines hold a name, the likelier each is to mean it.
  const doubtful = reply.broken
    .filter(({ uses }) => uses.every(isPossible))
    .sort((a, b) => a.excluded.length + a.uses.length - b.excluded.length - b.uses.length);
  const most = certain.length > 0 ? MAX_BESIDE_BROKEN : undefined;
  const leftOut = most ? (count: number): string => `… ${count} more, listed once nothing is broken` : raiseBudget;
  const section = (title: string, list: ImpactNode[], share: number) => ({
    heading: paint.bold(`${title} (${list.length})`),
    entries: byConfidence(style, list, entryOf),
    leftOut,
    share,
    most,
  });
  return fitSections(
    [...style.warnings(reply), title, ...cut],
    [
      {
        heading: paint.red(`Broken (${certain.length})`),
        entries: certain.flatMap((breakage) => breakageLines(style, breakage)),
        leftOut: raiseBudget,
        share: 8,
      },
      {
        heading: paint.yellow(`Possibly broken (${doubtful.length})`),
        entries: doubtful.flatMap((breakage) => breakageLines(style, breakage)),
        leftOut: raiseBudget,
        share: 3,
      },
      {
        heading: paint.bold("Gone, and only documents or unread files may still name it"),
        entries: reply.cleared
          .filter(({ documents, unindexed, truncated }) => truncated || documents.length + unindexed.length > 0)
          .map((breakage) => breakageLines(style, breakage).join("\n")),
        leftOut: raiseBudget,
      },
      ...companionSections(style, reply),
      section("Changed", changed, 1),
      section(
        "Direct",
        affected.filter(({ depth }) => depth === 1),
        3,
      ),
      section(
        "Indirect",
        affected.filter(({ depth }) => depth > 1),
        2,
      ),
      {
        heading: paint.bold(`Routes (${reply.routes.length})`),
        entries: reply.routes.map((route) => routeLine(style, route)),
        leftOut: raiseBudget,
      },
      {
        heading: paint.bold(`Tests to run (${counted(testFiles.length, "file")})`) + suiteRemark(reply),
        entries: testFiles.map((file) => testFileEntry(style, file)),
        leftOut,
        most,
        share: 3,
      },
      mentionSection(
        style,
        reply,
        changed[0]?.symbol ?? "",
        affected.length + testFiles.length === 0 ? "any" : "likely",
      ),
      {
        heading: paint.bold("Also changed, but not traced"),
        entries: reply.untraced_files.map((file) => style.place(file)),
        leftOut: raiseBudget,
      },
    ],
    style.budget,
  );
}

/** A flowchart with an arrow from each dependent to what it uses. It is cut between nodes, so it always parses. */
export function renderImpactMermaid(reply: ImpactReply, options: TextOptions = {}): string {
  const style = new Style({ ...options, colour: false });
  const { nodes, test_files: testFiles } = reply;
  const arrow = ({ confidence }: Pick<ImpactNode, "confidence">): string =>
    confidence === "resolved" ? "-->" : "-.->";
  const blocks = nodes.map((node, position) => {
    const edges = node.depends_on.filter((other) => other < position).slice(0, MAX_DRAWN_EDGES_PER_NODE);
    const box = `  n${position}["${escaped(node.label)}<br>${escaped(style.path(node.file))}:${node.line}"]`;
    const tests = testFiles.flatMap((file, number) =>
      file.reached_from === position
        ? `  t${number}(["${escaped(style.path(file.file))}"]) ${arrow(file)} n${position}`
        : [],
    );
    const links = edges.map((other) => `  n${position} ${arrow(node)} n${other}`);
    return [box + (node.depth === 0 ? ":::changed" : ""), ...links, ...tests.slice(0, MAX_DRAWN_EDGES_PER_NODE)].join(
      "\n",
    );
  });
  const head = [
    "flowchart RL",
    "  classDef changed stroke-width:3px",
    ...style.warnings(reply).map((line) => `  %% ${line}`),
  ];
  const leftOut = (count: number): string => `  more["${count} more"]`;
  let room = style.budget - [...head, leftOut(nodes.length)].reduce((sum, line) => sum + tokensInLine(line), 0);
  if (room < 0) return "";
  const drawn: string[] = [];
  for (const block of blocks.slice(0, MAX_DRAWN_NODES)) {
    room -= tokensInLine(block);
    if (room < 0) break;
    drawn.push(block);
  }
  return [...head, ...drawn, ...(drawn.length < nodes.length ? [leftOut(nodes.length - drawn.length)] : [])].join("\n");
}

function suiteRemark({ test_files: { length }, total_test_files: total }: ImpactReply): string {
  const isMost = length >= LEAST_SUITE_SIZE && length > total / 2;
  return isMost ? `: most of the suite of ${total}, so run it all. The likeliest come first` : "";
}

function breakageLines(style: Style, breakage: Breakage): string[] {
  const { symbol, file, line, change, now, uses, excluded, documents, unindexed } = breakage;
  const what = {
    removed: "was removed",
    renamed: `is now ${now}`,
    parameters: `is now ${now?.replace(/\s*[{:]$/, "")}`,
  }[change];
  const shown = uses.slice(
    0,
    uses.filter((use) => !isPossible(use)).length + Math.ceil(style.budget / TOKENS_PER_POSSIBLE_LINE),
  );
  const lines = shown.map((use) => {
    const doubt = isPossible(use) ? style.paint.yellow("  (possible)") : "";
    return `  ${style.place(use.file, use.line)}${doubt}  ${oneLine(use.text, MAX_LINE_LENGTH)}`;
  });
  const total = (files: FileCount[]): number => files.reduce((sum, { count }) => sum + count, 0);
  const rest = uses.slice(shown.length);
  const counts: [number, string][] = [
    [rest.length, `more possible in ${counted(new Set(rest.map((use) => use.file)).size, "file")} (raise the budget)`],
    [excluded.length, "proven to mean something else"],
    [total(documents), "in comments and documents"],
    [total(unindexed), "in files that are not indexed"],
  ];
  const others = counts.flatMap(([count, where]) => (count > 0 ? `${count} ${where}` : []));
  const remarks = [
    others.length > 0 && `Other lines with the name: ${others.join(", ")}.`,
    breakage.truncated && "Not every file that holds the name was read.",
    breakage.secret_files > 0 && `Not searched: ${counted(breakage.secret_files, "file")} of secrets.`,
  ].filter(Boolean);
  return [
    `${style.paint.bold(oneLine(symbol, 120))} ${oneLine(what, MAX_LINE_LENGTH)} (${style.place(file, line)})${uses.length > 0 ? ", but:" : "."}`,
    ...lines,
    ...(remarks.length > 0 ? [style.paint.dim(`  ${remarks.join(" ")}`)] : []),
  ];
}

function testFileEntry(style: Style, testFile: ImpactedTestFile): string {
  // In a file that surely reaches the change, the tests that only may are counted apart.
  const tests = testFile.tests.filter((test) => isPossible(testFile) || !isPossible(test));
  const possible = testFile.tests.length - tests.length;
  const names = tests.slice(0, MAX_TEST_NAMES).map(({ name }) => oneLine(name, 60));
  const more = tests.length > names.length ? ` +${tests.length - names.length}` : "";
  const doubt = possible > 0 ? style.paint.yellow(`  (+${possible} possible)`) : "";
  return `${style.place(testFile.file)}${possibleMark(style, testFile)}  ${names.join(", ")}${more}${doubt}`.trimEnd();
}

/** Mermaid reads markup even inside quotes, and has its own form of character reference. */
function escaped(text: string): string {
  return oneLine(text, 120).replace(/["#&<>`%\\]/g, (character) => `#${character.charCodeAt(0)};`);
}
