import type { CodeHistory, CommitRow, Companions, HistoryReply } from "../protocol/history.ts";
import { counted, MAX_LINE_LENGTH, oneLine, rangeOf, Style, type TextOptions } from "./rows.ts";
import { fitSections, raiseBudget, type Section } from "./sections.ts";

const ID_LENGTH = 8;
const MAX_BODY_LINE_LENGTH = 1000;

export function renderHistory(reply: HistoryReply, options: TextOptions = {}): string {
  const style = new Style(options);
  const place = style.place(reply.file, reply.line_range ? rangeOf(...reply.line_range) : undefined);
  const title = reply.symbol === null ? place : `${style.paint.bold(oneLine(reply.symbol, 120))}  ${place}`;
  return fitSections([...style.warnings(reply), title], historySections(style, reply), style.budget);
}

export function historySections(style: Style, history: CodeHistory | undefined): Section[] {
  if (!history) return [];
  const { paint } = style;
  const { commits, uncommitted, left_out: leftOut } = history;
  const reason = commits.find(({ commit }) => commit === history.reason_commit);
  return [
    {
      heading: paint.bold(`History (${counted(commits.length, "commit", leftOut !== null && commits.length > 0)})`),
      entries: [
        ...(uncommitted ? [paint.yellow(`Not committed yet: it was ${uncommitted}.`)] : []),
        ...commits.map((row) => commitLine(style, row)),
      ],
      leftOut: raiseBudget,
    },
    { entries: leftOut ? [paint.yellow(oneLine(leftOut, 500))] : [], leftOut: () => "… more may be missing" },
    ...(reason ? [reasonSection(style, reason)] : []),
  ];
}

function commitLine(style: Style, { commit, date, subject, change, file, moved_from: from }: CommitRow): string {
  const source = from === file ? "within the file" : `from ${style.path(from ?? "")}`;
  const move = `${change === "moved" ? "moved" : "edited and moved"} ${source}`;
  const remark = from === undefined ? change : move;
  const shown = remark === "edited" ? "" : style.paint.dim(`  (${remark})`);
  return `${commit.slice(0, ID_LENGTH)} ${date.slice(0, 10)} ${oneLine(subject, MAX_LINE_LENGTH)}${shown}`;
}

/** The message is quoted, so that no line of it can pass for Brain's own. */
function reasonSection({ paint }: Style, { commit, author, subject, body }: CommitRow): Section {
  const lines = [subject, ...body.split("\n")].filter((line) => line.trim());
  return {
    heading: paint.bold(`Reason given in ${commit.slice(0, ID_LENGTH)}, by ${oneLine(author, 60)}`),
    entries: lines.map((line) => `> ${oneLine(line, MAX_BODY_LINE_LENGTH)}`),
    leftOut: raiseBudget,
  };
}

export function companionSections(style: Style, reply: Companions): Section[] {
  const { usually_changed: companions = [], usually_changed_limit: limit } = reply;
  const entries = companions.map(({ file, changes_with: other, together, commits }) => {
    const evidence = style.paint.dim(`in ${together} of the last ${commits} commits of ${style.path(other)}`);
    return `${file.endsWith("/") ? "a new file in " : ""}${style.place(file)}  ${evidence}`;
  });
  const remarks = limit
    ? [
        `Files that usually change together are known from only ${counted(limit.commits, "commit")}, since ${limit.reason}.`,
      ]
    : [];
  return [
    { heading: style.paint.bold("Usually changed with these, but not yet"), entries, leftOut: raiseBudget, share: 3 },
    { entries: remarks.map((remark) => `\n${style.paint.dim(oneLine(remark, 500))}`), leftOut: () => "" },
  ];
}
