import { groupBy } from "../platform/group-by.ts";
import type { RouteRow, RoutesReply } from "../protocol/routes.ts";
import { counted, oneLine, Style, type TextOptions } from "./rows.ts";
import { fitSections } from "./sections.ts";

/** Beside the route that serves a request. */
const MAX_OTHERS_SHOWN = 5;

export function renderRoutes(reply: RoutesReply, options: TextOptions = {}): string {
  const style = new Style(options);
  const { request, routes, total_routes: total, truncated } = reply;
  const leftOut = (count: number): string => `… ${count} more: give words or a path, or raise the budget`;
  const [first, ...others] = routes;
  if (first && reply.is_served) {
    const declared =
      first.handler?.file === first.file && first.handler.name === null
        ? ""
        : `  declared at ${style.place(first.file, first.line)}`;
    const entries = others.map((route) => routeLine(style, route));
    return fitSections(
      [...style.warnings(reply), routeLine(style, first) + declared, ...guardLines(first)],
      [{ heading: "Also fitting:", entries, leftOut, most: MAX_OTHERS_SHOWN }],
      style.budget,
    );
  }
  const known = `Brain reads the routes of ${reply.frameworks_known.join(", ")}.`;
  const title =
    total === 0
      ? `No routes were found. ${known}`
      : request
        ? `None of the ${total} known routes serves ${oneLine(request, 200)}.${first ? " The nearest:" : ""}`
        : counted(routes.length, "route", truncated) + (routes.length < total ? ` of ${total}` : "");
  const rows = routes.map((route) => ({
    ...route,
    ...(route.handler && { file: route.handler.file, line: route.handler.line }),
  }));
  const entries = style.byFile(rows, (row) =>
    style.numbered(row.line, `${row.method} ${oneLine(row.path, 200)}  ${oneLine(row.handler?.name ?? "", 80)}`),
  );
  // A list that was narrowed by words and found something needs no caveat.
  const unread = request || routes.length === total || truncated || !first ? (reply.unread ?? []) : [];
  const remarks = unread.map(({ framework, routes }) => style.paint.dim(`Not read of ${framework}: ${routes}.`));
  const guards = first && routes.length === 1 ? guardLines(first) : [];
  return fitSections(
    [...style.warnings(reply), title, ...remarks],
    [
      { entries, leftOut },
      { entries: guards, leftOut: () => "" },
    ],
    style.budget,
  );
}

/** The routes of one handler. Guards that they share are said once. */
export function servingLines(routes: RouteRow[]): string[] {
  return [...groupBy(routes, (route) => guardLines(route).join())].flatMap(([guards, alike]) => [
    ...alike.map(({ method, path }) => `serves ${method} ${oneLine(path, 200)}`),
    ...(guards ? [guards] : []),
  ]);
}

function guardLines({ guards = [], unread_guards: unread }: RouteRow): string[] {
  if (guards.length === 0 && !unread) return [];
  return [
    `  behind ${oneLine(guards.join(" → ") || "no known guard", 1000)}${unread ? `  (not read: ${unread})` : ""}`,
  ];
}

export function routeLine(style: Style, { method, path, file, line, handler }: RouteRow): string {
  const place = handler ? style.place(handler.file, handler.line) : style.place(file, line);
  return [style.paint.bold(`${method} ${oneLine(path, 200)}`), handler?.name && oneLine(handler.name, 120), place]
    .filter(Boolean)
    .join("  ");
}
