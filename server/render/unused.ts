import type { UnusedReply } from "../protocol/relations.ts";
import { counted, nameOf, Style, type TextOptions } from "./rows.ts";
import { fitSections, raiseBudget, type Section } from "./sections.ts";

export function renderUnused(reply: UnusedReply, options: TextOptions = {}): string {
  const style = new Style(options);
  const { unused, files_checked, files_left, files_not_parsed, truncated } = reply;
  const section = (rows: UnusedReply["unused"], heading: string | undefined, share: number): Section => ({
    heading: heading && style.paint.bold(`${heading} (${rows.length})`),
    entries: style.byFile(rows, (row) => style.numbered(row.line, `${row.kind} ${nameOf(row)}${style.note(row)}`)),
    leftOut: raiseBudget,
    share,
  });
  const gaps = [
    files_left > 0 && `The search stopped at its limit with ${counted(files_left, "file")} to go: name a folder.`,
    files_not_parsed > 0 &&
      `${counted(files_not_parsed, "file")} in languages that Brain does not parse went unchecked.`,
    truncated && "A list was cut: raise the limit.",
  ].flatMap((gap) => (gap ? style.paint.yellow(gap) : []));
  return fitSections(
    [
      ...style.warnings(reply),
      `${counted(unused.length, "symbol")} with no use and no mention, in ${counted(files_checked, "file")}`,
      ...gaps,
    ],
    [
      section(unused, undefined, 3),
      section(reply.only_tests, "Only tests use", 1),
      section(reply.public_api, "Unused here, but public", 1),
    ],
    style.budget,
  );
}
