import type { MapFile, MapReply } from "../protocol/relations.ts";
import { counted, oneLine, Style, type TextOptions } from "./rows.ts";
import { fitSections, raiseBudget } from "./sections.ts";

/** What the title and a warning may cost. The server chooses the rest to fit. */
export const MAP_FRAME_TOKENS = 80;

export function renderMap(reply: MapReply, options: TextOptions = {}): string {
  const style = new Style(options);
  const { files, topic, total_files: total } = reply;
  const about = topic === null ? "" : ` around "${oneLine(topic, 40)}"`;
  const title = total
    ? `${files.length} of ${counted(total, "source file")}${about}, the most central first`
    : `No source files${about}. ${style.forTool ? "`search` covers documents too" : "`brain structure` lists what is indexed"}.`;
  const entries = files.flatMap((file) => mapLines(file, style));
  return fitSections(
    [...style.warnings(reply), style.paint.dim(title)],
    [{ entries, leftOut: raiseBudget }],
    style.budget,
  );
}

export function mapLines(file: MapFile, style = new Style()): string[] {
  return [style.file(file), ...file.symbols.map((row, position) => style.outlined(row, file.symbols[position - 1]))];
}
