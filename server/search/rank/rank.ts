import { groupBy } from "../../platform/group-by.ts";
import type { SearchStore } from "../../store/search-store.ts";
import type { PreparedQuery } from "../query/prepared-query.ts";
import type { Query } from "../query/query.ts";
import type { Candidate } from "../retrieve/candidate.ts";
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

/** What `arrange` needs of a candidate. Files are only compared. */
export interface Placed {
  sum: number;
  file: unknown;
  frame: number;
}

/** One number for each kind of query in `Query.blend`. */
type ByKind = readonly number[];

const WEIGHTS: Readonly<Record<string, ByKind>> = fitted.signals;

/** Keeps a signal on which every candidate is weak from being blown up. */
const LEAST_SCALE = 0.02;
/** A file's best hit stands for the file, and gets this share of what the odds of its other hits add. */
const POOLING = 0.7;
/** What a file's further hits gain. A topic wants several files, while a fault's functions tend to share one. */
const SAME_FILE: ByKind = [-3, 0, 0.7];
/** So many frames of a bare stack trace come first, each this far ahead of the next. */
const LEADING_FRAMES = 5;
const FRAME_LEAD = 1;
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
  const placed = rows.map((row) => ({ row, sum: row.sum, file: row.candidate.file, frame: row.candidate.frame }));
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
  // A report may concern several functions, so each gets one hit.
  if (query.verbosity === 1 || query.isTrace) {
    const pieces = [...groupBy(rows, ({ candidate }) => candidate.definition).values()];
    rows = pieces.flatMap((own) => own.find(({ candidate }) => candidate.frame > 0) ?? own.slice(0, 1));
  }
  const bestFirst = rows.map(({ candidate }) => candidate);
  await weighWording(bestFirst, prepared, store);
  weighLinks(bestFirst);
  measure(rows, CLOSER_SIGNALS, query, weights);
  return rows;
}

/** The final order. Each item's sum is adjusted for its place in its file or in a trace, and `reason` says which. */
export function arrange<Item extends Placed>(
  items: Item[],
  { blend, isTrace }: Pick<Query, "blend" | "isTrace">,
): { item: Item; sum: number; reason: string }[] {
  const sameFile = blended(SAME_FILE, blend);
  const byFile = groupBy(
    items.toSorted((a, b) => b.sum - a.sum),
    ({ file }) => file,
  );
  const arranged = [...byFile.values()].flatMap((own) => {
    const most = own[0]?.sum ?? 0;
    const pooled = most + POOLING * Math.log(own.reduce((odds, { sum }) => odds + Math.exp(sum - most), 0));
    return own.map((item, place) =>
      place === 0
        ? { item, sum: pooled, reason: "other hits in file" }
        : { item, sum: Math.min(pooled, item.sum + sameFile), reason: "same file" },
    );
  });
  if (isTrace) {
    const frames = arranged.filter(({ item }) => item.frame >= 1 / LEADING_FRAMES);
    let floor = Math.max(...arranged.map(({ sum }) => sum));
    for (const frame of frames.sort((a, b) => a.item.frame - b.item.frame)) {
      floor += FRAME_LEAD;
      [frame.sum, frame.reason] = [floor, "place in trace"];
    }
  }
  return arranged.sort((a, b) => b.sum - a.sum);
}

export function blended(numbers: ByKind, blend: Query["blend"]): number {
  return blend.reduce((sum, share, kind) => sum + share * (numbers[kind] ?? 0), 0);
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
