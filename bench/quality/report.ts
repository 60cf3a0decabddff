import { groupBy } from "../../server/platform/group-by.ts";
import { markdownTable, mean, percentile } from "../support/statistics.ts";
import type { Repository } from "./labels.ts";
import type { Measurement, Scored } from "./measure.ts";

export function report(measurements: Measurement[], repositories: Repository[]): string {
  const hybrid = measurements.filter(({ mode }) => mode === "hybrid");
  const questions = hybrid.filter(isPublished);
  const byLanguage = hybrid.filter(({ set, scope }) => set === "lines" || (set === "questions" && scope === "root"));
  return [
    scoreTable("Mode", measurements, ({ mode }) => mode),
    scoreTable("Language", byLanguage, ({ language }) => language),
    scoreTable("Category", questions, ({ category }) => category ?? "none"),
    scoreTable(
      "Project",
      hybrid.filter(({ scope }) => scope === "history"),
      ({ repository }) => repository,
    ),
    questions.length > 0 && publishedTable(repositories),
    costTable(hybrid),
  ]
    .filter(Boolean)
    .join("\n\n");
}

/** A row for each key, and a column for each measure of each set. */
export function scoreTable<Item extends Scored>(title: string, items: Item[], keyOf: (item: Item) => string): string {
  if (items.length === 0) return "";
  const columns = [...summarise(items).keys()];
  const rows = [...groupBy(items, keyOf)].map(([key, group]) => {
    const summary = summarise(group);
    return [key, ...columns.map((column) => summary.get(column)?.toFixed(3) ?? "")];
  });
  return markdownTable([title, ...columns], rows);
}

/** Each repository counts the same, except in the sets of which some repositories have only a few queries. */
function summarise(items: Scored[]): Map<string, number> {
  const values = items.flatMap((item) =>
    Object.entries(item.scores).map(([measure, value]) => ({
      column: `${nameOfSet(item)}: ${measure}`,
      group: item.scope === "history" || item.set === "messages" ? "" : item.repository,
      value,
    })),
  );
  const meanOf = (column: typeof values): number =>
    mean([...groupBy(column, ({ group }) => group).values()].map((group) => mean(group.map(({ value }) => value))));
  return new Map([...groupBy(values, ({ column }) => column)].map(([name, column]) => [name, meanOf(column)]));
}

function nameOfSet({ set, scope, isGuessed }: Scored): string {
  if (set === "questions" || set === "commits") return `${set}, ${scope}`;
  return isGuessed ? `${set}, with guesses` : set;
}

/** The published figures are for these alone. */
function isPublished({ scope, set }: Measurement): boolean {
  return scope === "root" && set === "questions";
}

function publishedMeans(repositories: Repository[]): [tool: string, score: number][] {
  const scores = repositories.flatMap(({ published }) => Object.entries(published));
  return [...groupBy(scores, ([tool]) => tool)].map(([tool, own]) => [tool, mean(own.map(([, score]) => score))]);
}

function publishedTable(repositories: Repository[]): string {
  const rows = publishedMeans(repositories).map(([tool, score]) => [tool, score.toFixed(3)]);
  return markdownTable(["Published", "questions, root: NDCG@10"], rows);
}

function costTable(measurements: Measurement[]): string {
  const rows = [...groupBy(measurements, nameOfSet)].map(([key, group]) => {
    const lengths = group.map(({ characters }) => characters);
    const lines = group.flatMap(({ hitLines }) => hitLines);
    const times = group.map(({ ms }) => ms);
    const figures = [group.length, percentile(lines, 0.5), percentile(lengths, 0.5), Math.max(...lengths)];
    return [key, ...figures.map(String), percentile(times, 0.5).toFixed(1)];
  });
  return markdownTable(
    ["Default answer", "queries", "median hit, lines", "median characters", "most characters", "p50 ms"],
    rows,
  );
}
