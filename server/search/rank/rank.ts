import { groupBy } from "../../platform/group-by.ts";
import type { SearchStore } from "../../store/search-store.ts";
import type { PreparedQuery } from "../query/prepared-query.ts";
import { type ByKind, blended, type Query } from "../query/query.ts";
import type { Candidate } from "../retrieve/candidate.ts";
import { arrange, placeOf } from "./arrange.ts";
import { weighLinks } from "./links.ts";
import { CLOSER_SIGNALS, FIRST_SIGNALS, SIGNALS, type Signal } from "./signals.ts";
import fitted from "./weights.json" with { type: "json" };
import { weighWording } from "./wording.ts";

/** What each signal added to the sum behind a score. It is worked out only for hits that are explained. */
export type Contributions = () => [name: string, value: number][];

export interface Ranked {
  candidate: Candidate;
  /** 0–1. */
  score: number;
  contributions: Contributions;
}

/** A candidate's value for each of `SIGNALS`, and their weighted sum, which is the logarithm of its odds. */
export interface Measured {
  candidate: Candidate;
  values: number[];
  sum: number;
}

const WEIGHTS: Readonly<Record<string, ByKind>> = fitted.signals;

/** Keeps a signal on which every candidate is weak from being blown up. */
const LEAST_SCALE = 0.02;
/** In terms: about as many as a hit's 80 lines hold. */
const LONG_DEFINITION = 500;
/** A typical best hit scores 85%, and one whose sum is 5 lower scores 50%. */
const SCORE_CURVE = { shift: 1.7, spread: 3 };
/** In `vector` mode. */
const COSINE_SHARES = { chunk: 0.65, file: 0.1, path: 0.25, sameFile: -0.1 };

/** Orders candidates by the weighted sum of the signals. */
export async function rankBySignals(
  candidates: Candidate[],
  prepared: PreparedQuery,
  alpha: number,
  store: SearchStore,
): Promise<Ranked[]> {
  const weights = weightsFor(prepared, alpha);
  const rows = await measureAll(candidates, prepared, weights, store);
  const placed = rows.map((row) => ({ row, sum: row.sum, ...placeOf(row.candidate) }));
  const typicalBest = blended(fitted.typicalBest, prepared.query.blend);
  return arrange(placed, prepared.query).map(({ item: { row }, sum, reason }) => ({
    candidate: row.candidate,
    score: 1 / (1 + Math.exp((typicalBest - sum) / SCORE_CURVE.spread - SCORE_CURVE.shift)),
    contributions: () => [
      ...SIGNALS.map(({ name }, at): [string, number] => [name, (row.values[at] ?? 0) * (weights[at] ?? 0)]),
      [reason, sum - row.sum],
    ],
  }));
}

/** Orders candidates by their vectors alone. */
export function rankByMeaning(candidates: Candidate[], { vector }: PreparedQuery): Ranked[] {
  const nearestFirst = candidates.toSorted((a, b) => b.chunk.cosine - a.chunk.cosine);
  const ranked = [...groupBy(nearestFirst, ({ file }) => file)].flatMap(([{ evidence }, own]) =>
    own.flatMap((candidate, repeats): Ranked[] => {
      if (!vector || !evidence.cosines) return [];
      const parts: ReturnType<Contributions> = [
        ["meaning", COSINE_SHARES.chunk * candidate.chunk.cosine],
        ["file meaning", COSINE_SHARES.file * evidence.cosines.whole],
        ["path meaning", COSINE_SHARES.path * evidence.cosines.path],
        ["same file", COSINE_SHARES.sameFile * Math.sqrt(repeats)],
      ];
      const cosine = parts.reduce((sum, [, value]) => sum + value, 0);
      return [{ candidate, score: vector.calibrate(cosine), contributions: () => parts }];
    }),
  );
  return ranked.sort((a, b) => b.score - a.score);
}

/** The weight of each of `SIGNALS` for this query. */
export function weightsFor({ query, vector }: PreparedQuery, alpha: number): number[] {
  const vectorShare = vector ? alpha : 0;
  const sides = { keywords: Math.min(1, 2 * (1 - vectorShare)), vectors: 2 * vectorShare, prior: 1 };
  return SIGNALS.map(({ name, side }) => blended(WEIGHTS[name] ?? [], query.blend) * sides[side]);
}

/** Measures in two passes: what the index tells of every candidate, then a closer look around the best so far. */
export async function measureAll(
  candidates: Candidate[],
  prepared: PreparedQuery,
  weights: number[],
  store: SearchStore,
): Promise<Measured[]> {
  const { query } = prepared;
  let rows = candidates.map((candidate): Measured => ({ candidate, values: [], sum: 0 }));
  measure(rows, FIRST_SIGNALS, query, weights);
  rows.sort((a, b) => b.sum - a.sum);
  // A hit shows a whole definition, so only a long one needs more than its best piece.
  rows = [...groupBy(rows, ({ candidate }) => candidate.definition)].flatMap(([{ shape }, pieces]) => {
    const inTrace = pieces.find(({ candidate }) => candidate.frame > 0);
    return inTrace ?? (shape.definitionLength > LONG_DEFINITION ? pieces : pieces.slice(0, 1));
  });
  rows.sort((a, b) => b.sum - a.sum);
  const bestFirst = rows.map(({ candidate }) => candidate);
  await weighWording(bestFirst, prepared, store);
  weighLinks(bestFirst);
  measure(rows, CLOSER_SIGNALS, query, weights);
  return rows;
}

function measure(rows: Measured[], signals: readonly Signal[], query: Query, weights: number[]): void {
  for (const signal of signals) {
    const column = SIGNALS.indexOf(signal);
    const weight = weights[column] ?? 0;
    let largest = LEAST_SCALE;
    for (const { candidate, values } of rows) {
      const value = Number(signal.measure(candidate, query));
      values.push(value);
      if (value > largest) largest = value;
    }
    const scale = signal.isRelative ? largest : 1;
    for (const row of rows) {
      const value = (row.values[column] ?? 0) / scale;
      row.values[column] = value;
      row.sum += weight * value;
    }
  }
}
