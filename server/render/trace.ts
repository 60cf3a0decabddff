import type { Hop, TraceReply, TraceStop } from "../protocol/trace.ts";
import { counted, MAX_LINE_LENGTH, oneLine, Style, type TextOptions } from "./rows.ts";
import { fitSections, raiseBudget } from "./sections.ts";

const VERBS: Record<Hop["how"], string> = {
  calls: "calls",
  passes: "hands over",
  dispatches: "may dispatch to",
  reads: "reads",
  holds: "may hold",
  writes: "writes",
};

/** What stands between the two names of a hop. */
function verbOf({ how, link, to }: Hop): string {
  if (!link) return VERBS[how];
  const key = oneLine(link.key, 200);
  const through = (verb: string, handling: string): string =>
    link.key === to.name ? verb : `${verb} ${key}, ${handling}`;
  if (link.kind === "route") return through(how === "calls" ? "requests" : "links to", "served by");
  if (link.kind === "job") return through("queues", "run by");
  if (link.kind === "event") return through("sends", "handled by");
  return link.kind === "rpc" ? "is served by" : link.kind === "template" ? "renders" : VERBS[how];
}

/** A line for each hop, at its call site. */
export function renderTrace(reply: TraceReply, options: TextOptions = {}): string {
  const style = new Style(options);
  const { from, to, paths, truncated } = reply;
  const placed = ({ name, file, line }: TraceStop): string => `${oneLine(name, 120)} (${style.place(file, line)})`;
  const lineOf = (hop: Hop): string => {
    const doubt = hop.confidence === "possible" ? style.paint.yellow("  (a guess)") : "";
    const caller = oneLine(hop.from?.name ?? "the top level", 120);
    return `  ${style.place(hop.file, hop.line)}  ${caller} ${verbOf(hop)} ${oneLine(hop.to.name, 120)}${doubt}`;
  };
  const entries = paths.map(({ entry, hops }, position) => {
    const heading = entry
      ? `From ${oneLine(entry, 200)}${hops.length > 0 ? ":" : ", directly."}`
      : position > 0
        ? "Or:"
        : [];
    return [heading, hops.map(lineOf)].flat().join("\n");
  });
  const lost = (reply.lost_at ?? []).map(
    (call) =>
      `  ${style.place(call.from.file, call.line)}  in ${oneLine(call.from.name, 120)}: ${oneLine(call.text, MAX_LINE_LENGTH)}`,
  );
  const searched =
    from && reply.from_reaches && reply.to_is_reached_by
      ? `${oneLine(from.name, 120)} reaches ${counted(reply.from_reaches.count, "symbol")}, and ${oneLine(to.name, 120)} is reached by ${reply.to_is_reached_by.count}.`
      : [];
  const isFound = paths.length > 0;
  const title = isFound
    ? `${from ? `${placed(from)} to` : "Ways to"} ${placed(to)}`
    : `No path was found ${from ? `from ${placed(from)}` : "from an entry point"} to ${placed(to)}.`;
  const cut = isFound ? "There may be more: raise the limit." : "The search stopped at a limit, so there may be one.";
  return fitSections(
    [...style.warnings(reply), title, searched].flat(),
    [
      { entries, leftOut: raiseBudget },
      { heading: "The way is lost at these calls, whose targets are not known:", entries: lost, leftOut: raiseBudget },
      { entries: truncated ? [style.paint.dim(cut)] : [], leftOut: () => "" },
    ],
    style.budget,
  );
}
