import type { OverviewReply } from "../protocol/relations.ts";
import { counted, oneLine, type Style } from "./rows.ts";

const MAX_NAMES = 2;

/** A line of what `impact` and `trace` would add to an overview, or none if that is nothing. */
export function reachLines(style: Style, { reach, routes: served, tests }: OverviewReply): string[] {
  if (!reach) return [];
  const { indirect_dependents: dependents, routes, test_files: testFiles, truncated } = reach;
  const hasOtherRoutes = routes.length > served.length;
  const hasOtherTests = testFiles.some((path) => !tests.some(({ file }) => file === path));
  const named = (noun: string, names: string[]): string => {
    const shown = names.slice(0, MAX_NAMES).map((name) => oneLine(name, 80));
    return `${counted(names.length, noun, truncated)} (${shown.join(", ")}${names.length > MAX_NAMES ? ", …" : ""})`;
  };
  const requests = routes.map(({ method, path }) => `${method} ${path}`);
  const testPaths = testFiles.map((path) => style.path(path));
  const found = [
    dependents > 0 && counted(dependents, "indirect dependent", truncated),
    hasOtherRoutes && named("route", requests),
    hasOtherTests && `${named("test file", testPaths)} to run`,
  ].filter(Boolean);
  if (found.length === 0 && !truncated) return [];

  const brain = style.forTool ? "" : "brain ";
  const adds =
    found.length > 0
      ? `lists ${found.join(", ")}${truncated ? ", and may find more" : ""}`
      : "follows its uses further than this, and may find routes and tests";
  const trace = hasOtherRoutes || dependents > 0 ? ` \`${brain}trace\` shows how it is reached.` : "";
  return [`\n${style.paint.dim(`\`${brain}impact\` ${adds}.${trace}`)}`];
}
