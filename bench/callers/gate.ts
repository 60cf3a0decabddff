import { KINDS } from "./oracle.ts";

/** The figures of one kind of definition in one repository, by the names of their columns. */
export type Cell = Record<string, string | undefined>;

export const FALSE_POSSIBLE = "False `possible`, median";

const SHARES = ["Precision", "Recall", "Listed"];
const LARGEST_FALL_IN_THOUSANDTHS = 10;
/** The manual gives one bound for all cells. */
const PUBLISHED_LISTED = "0.970";

/** Reads the table of an earlier run, or the manual's, which has a `precision / recall` for each kind. */
export function earlierCell(markdown: string, repository: string, kind: (typeof KINDS)[number]): Cell | undefined {
  const rows = markdown
    .split("\n")
    .filter((line) => line.startsWith("|"))
    .map((line) => line.split("|").map((cell) => cell.trim()))
    .map((cells) => cells.slice(1, -1));
  const [header = []] = rows;
  for (const cells of rows) {
    const [title = "", second] = cells;
    if (!title.split(/[\s,/`]+/).includes(repository)) continue;
    if (second === kind) return Object.fromEntries(header.map((name, column) => [name, cells[column]]));
    const [, Precision, Recall] = /^([\d.]+) \/ ([\d.]+)$/.exec(cells[2 + KINDS.indexOf(kind)] ?? "") ?? [];
    if (Precision) return { Precision, Recall, Listed: PUBLISHED_LISTED };
  }
  return undefined;
}

export function regressions(earlier: Cell, now: Cell): string[] {
  const fallOf = (column: string): number => Math.round(1000 * (Number(earlier[column]) - Number(now[column])));
  const columns = SHARES.filter((column) => now[column] === "NaN" || fallOf(column) > LARGEST_FALL_IN_THOUSANDTHS);
  if (Number(now[FALSE_POSSIBLE]) > 2 * Number(earlier[FALSE_POSSIBLE])) columns.push(FALSE_POSSIBLE);
  return columns
    .filter((column) => now[column] !== earlier[column])
    .map((column) => `${column} was ${earlier[column]} and is ${now[column]}`);
}
