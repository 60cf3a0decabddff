import { groupBy } from "../../server/platform/group-by.ts";
import type { SearchMode } from "../../server/protocol/search.ts";
import { markdownTable, mean, percentile } from "../support/statistics.ts";
import { barChart } from "./chart.ts";
import type { QuerySet, Repository, Scope } from "./labels.ts";
import { meanOverRepositories } from "./score.ts";

export interface Judgement {
  category: string | undefined;
  ndcg: number;
  /** Of the default answer. */
  tokens: number;
  /** Null if the default answer has no right hit. */
  tokensBeforeRightHit: number | null;
}

export interface Measurement extends Judgement {
  repository: string;
  language: string;
  scope: Scope;
  set: QuerySet;
  mode: SearchMode;
}

export function report(measurements: Measurement[], repositories: Repository[]): string {
  const questions = measurements.filter(isComparable);
  const publishedFor = (language?: string): Record<string, number> =>
    publishedMeans(repositories.filter((repository) => !language || repository.language === language));
  return [
    scoresBy("NDCG@10", measurements, ({ set, scope }) => `${set}, ${scope}`),
    scoresBy(
      "Questions",
      questions,
      () => "all",
      () => publishedFor(),
    ),
    scoresBy("Language", questions, ({ language }) => language, publishedFor),
    scoresBy("Category", questions, ({ category }) => category ?? "none"),
    tokenTable(measurements),
  ]
    .filter(Boolean)
    .join("\n\n");
}

export function chart(measurements: Measurement[], repositories: Repository[]): string {
  const questions = measurements.filter(isComparable);
  return barChart(`NDCG@10 on questions about ${repositories.length} repositories`, [
    ...[...groupBy(questions, ({ mode }) => mode)].map(([mode, scores]) => ({
      label: `Brain, ${mode}`,
      value: meanOverRepositories(scores),
      isOwn: true,
    })),
    ...Object.entries(publishedMeans(repositories)).map(([tool, value]) => ({
      label: `${tool} (published)`,
      value,
      isOwn: false,
    })),
  ]);
}

/** The published figures are for these alone. */
function isComparable({ scope, set }: Measurement): boolean {
  return scope === "root" && set === "questions";
}

function scoresBy(
  title: string,
  measurements: Measurement[],
  keyOf: (measurement: Measurement) => string,
  publishedFor: (key: string) => Record<string, number> = () => ({}),
): string {
  if (measurements.length === 0) return "";
  const rows = [...groupBy(measurements, keyOf)].map(([key, group]) => {
    const own = [...groupBy(group, ({ mode }) => mode)].map(
      ([mode, scores]) => [mode, meanOverRepositories(scores)] as const,
    );
    const published = Object.entries(publishedFor(key)).map(([tool, score]) => [`${tool} (published)`, score] as const);
    return { key, cells: [...own, ...published] };
  });
  return markdownTable(
    [title, ...(rows[0]?.cells.map(([name]) => name) ?? [])],
    rows.map(({ key, cells }) => [key, ...cells.map(([, score]) => score.toFixed(3))]),
  );
}

function publishedMeans(repositories: Repository[]): Record<string, number> {
  const byTool = groupBy(
    repositories.flatMap(({ published }) => Object.entries(published)),
    ([tool]) => tool,
  );
  return Object.fromEntries([...byTool].map(([tool, scores]) => [tool, mean(scores.map(([, score]) => score))]));
}

function tokenTable(measurements: Measurement[]): string {
  const groups = groupBy(
    measurements.filter(({ mode }) => mode === "hybrid"),
    ({ set, scope }) => `${set}, ${scope}`,
  );
  const rows = [...groups].map(([key, group]) => {
    const before = group.flatMap(({ tokensBeforeRightHit }) => tokensBeforeRightHit ?? []);
    const tokens = group.map((measurement) => measurement.tokens);
    const figures = [(100 * before.length) / group.length, mean(before), percentile(tokens, 0.5), Math.max(...tokens)];
    return [key, ...figures.map((figure) => figure.toFixed(0))];
  });
  return markdownTable(
    ["Default answer", "% with a right hit", "mean tokens before it", "median tokens", "most tokens"],
    rows,
  );
}
