// What the fit is told, rather than learns.

import type { Signal } from "../../server/search/rank/signals.ts";
import type { Bounds } from "./regression.ts";
import type { QuerySet } from "./score.ts";

/** Commits are noisy and many. Issues and requests are few, and are what an agent starts from. */
export const IMPORTANCE: Record<QuerySet, number> = {
  questions: 2.5,
  commits: 0.3,
  lines: 0.6,
  messages: 0.3,
  issues: 7,
  polyglot: 3,
  apps: 6,
  own: 6,
};

/** What the labels cannot teach. They name only source files, for questions not even a function, have no notes, and seldom quote a message. */
const BOUNDS: Record<string, Bounds> = {
  note: [12, 12],
  "beyond the code": [16, 16],
  "named after topic": [1.2, 10],
  "stack frame": [1, 10],
  "exact text": [14, 14],
  phrase: [6, 10],
  quoted: [1, 10],
  definition: [6, 12],
  "exact identifier": [10, 10],
  document: [-4, -2],
  test: [-4, -2],
  data: [-2.5, -1.5],
  generated: [-5, -5],
  "kind asked for": [3, 3],
};
const ANY_WEIGHT = 10;

export function boundsOf({ name, side }: Pick<Signal, "name" | "side">): Bounds {
  return BOUNDS[name] ?? [side === "prior" ? -ANY_WEIGHT : 0, ANY_WEIGHT];
}
