import { groupBy } from "../../server/platform/group-by.ts";
import { mean } from "../support/statistics.ts";
import type { Label } from "./labels.ts";

export const DEPTH = 10;

export interface Place {
  /** Absolute. */
  path: string;
  startLine: number;
  endLine: number;
}

export function matches({ path, start_line = 0, end_line = Number.POSITIVE_INFINITY }: Label, place: Place): boolean {
  return place.path.endsWith(`/${path}`) && place.startLine <= end_line && place.endLine >= start_line;
}

/** NDCG@10, from the position of each label's first match (-1 for none). Two labels met at once earn one gain. */
export function ndcg(positions: number[]): number {
  const gainAt = (position: number): number => (position < 0 || position >= DEPTH ? 0 : 1 / Math.log2(position + 2));
  const sum = (values: number[]): number => values.reduce((total, position) => total + gainAt(position), 0);
  return sum([...new Set(positions)]) / sum(positions.map((_, position) => position));
}

/** Each repository counts the same, however many queries it has. */
export function meanOverRepositories(scores: { repository: string; ndcg: number }[]): number {
  const groups = [...groupBy(scores, ({ repository }) => repository).values()];
  return mean(groups.map((group) => mean(group.map((score) => score.ndcg))));
}
